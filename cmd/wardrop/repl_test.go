package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"
)

// needs skips a test whose outside program is missing, except in CI.
func needs(t *testing.T, program string, args ...string) {
	t.Helper()
	if err := exec.Command(program, args...).Run(); err != nil {
		if os.Getenv("CI") != "" && runtime.GOOS == "linux" {
			t.Fatalf("%s %q: %v", program, args, err)
		}
		t.Skipf("%s %q: %v", program, args, err)
	}
}

// A screen is a shell in a tmux server of its own.
type screen struct {
	*testing.T
	dir string
}

func newScreen(t *testing.T, command string) screen {
	needs(t, "tmux", "-V")
	t.Parallel()
	dir, err := os.MkdirTemp("", "repl") // t.TempDir can be too long for a socket
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { os.RemoveAll(dir) })
	s := screen{t, dir}
	s.tmux("new-session", "-d", "-x", "100", "-y", "100", "-c", dir, "env", "WARDROP_HISTORY=history", "sh", "-c", "trap : INT; "+command+"; echo status $?; cat")
	t.Cleanup(func() { s.tmux("kill-server") })
	s.await("In[1]:")
	return s
}

func (s screen) tmux(args ...string) string {
	s.Helper()
	out, err := exec.Command("tmux", append([]string{"-u", "-f", os.DevNull, "-S", filepath.Join(s.dir, "socket")}, args...)...).CombinedOutput()
	if err != nil {
		s.Fatalf("tmux %q: %v: %s", args, err, out)
	}
	return string(out)
}

// keys presses keys, and waits for the screen to end with want.
func (s screen) keys(want string, keys ...string) {
	s.Helper()
	s.tmux(append([]string{"send-keys"}, keys...)...)
	s.await(want)
}

func (s screen) await(want string) {
	s.Helper()
	var shown string
	for deadline := time.Now().Add(30 * time.Second); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if shown = strings.TrimSpace(s.tmux("capture-pane", "-p")); strings.HasSuffix(shown, want) {
			return
		}
	}
	s.Fatalf("the screen does not end with %q:\n%s", want, shown)
}

func TestTerminalEditing(t *testing.T) {
	s := newScreen(t, "wardrop; wardrop repl")
	s.keys("In[2]:", "éclair := 4", "Left", "1", "Enter")
	s.keys("In[2]: écl", "écl")
	s.keys("In[2]: éclair", "Tab")
	s.keys("14\nIn[3]:", "Enter")
	s.keys("...:", "func f() float64 {", "Enter")
	s.keys("math.Sqr", "return math.Sqr")
	s.keys("math.Sqrt", "Tab")
	s.keys("In[4]:", "(81) }", "Enter")
	s.keys("\n9\nIn[5]:", "fmt.Print(f())", "Enter")
	s.keys("...:", "for {", "Enter")
	s.keys("^C\nIn[5]:", "C-c")
	s.keys("In[1]:", "C-d")
	s.keys("In[1]: for {", "Up")
	s.keys("éclair := 14", "C-u", "C-r", ":= 1")
	s.keys("In[2]:", "Enter")
	s.keys("status 3", "os.Exit(3)", "Enter")
	s.keys("echoed\nechoed", "echoed", "Enter") // the terminal is as it was found
}

func TestTerminalInterruptsAndInput(t *testing.T) {
	s := newScreen(t, "wardrop")
	s.keys("In[2]:", "x := 42", "Enter")
	s.keys("\nbusy", `fmt.Println("busy"); for {}`, "Enter")
	s.keys("In[3]:", "C-c")
	s.keys("\nx?", `fmt.Print("x? "); fmt.Scan(&x)`, "Enter")
	s.keys("In[4]:", "C-c")
	s.keys("\n42\nIn[5]:", "x", "Enter")
	s.keys("\nx?", `fmt.Print("x? "); fmt.Scan(&x); x * 2`, "Enter")
	s.keys("x? 8\n16\nIn[6]:", "9", "BSpace", "8", "Enter")
	s.keys("\nx?", `fmt.Print("x? "); _, err := fmt.Scan(&x); fmt.Println(err)`, "Enter")
	s.keys("EOF\nIn[7]:", "C-d")
	s.keys("status 0", "C-d")
}

func TestTerminalPaste(t *testing.T) {
	s := newScreen(t, "wardrop")
	const pasted = "func f() int {\n\treturn g()\n}\n\nfunc g() int { return len(`ma\tb\n`) }\nf()\n"
	s.tmux("set-buffer", pasted)
	s.tmux("paste-buffer", "-p")
	s.await("f()\n  ...:")
	s.keys("\n5\nIn[2]:", "Enter")
	s.tmux("set-buffer", "if true {\n\tfmt.Printf(\"%q\\n\", `ma\tb`)\n}\n")
	s.tmux("paste-buffer")
	s.await("\"ma\\tb\"\nIn[3]:")
	s.keys("2 of 2 inputs\nIn[3]:", ":save p.go", "Enter")
	if saved, _ := os.ReadFile(filepath.Join(s.dir, "p.go")); !strings.Contains(string(saved), pasted) {
		t.Errorf("saved %q", saved)
	}
}

func TestTerminalWithoutEditing(t *testing.T) {
	s := newScreen(t, "TERM=dumb wardrop")
	s.keys("...:", "for {", "Enter")
	s.keys("^C\nIn[1]:", "C-c")
	s.keys("\n42\nIn[2]:", "6 * 7", "Enter")
	s.keys("status 0", "C-d")
}
