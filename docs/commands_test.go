package docs

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func build(t *testing.T) string {
	binary := filepath.Join(t.TempDir(), "wardrop.exe") // Windows needs the extension
	out, err := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", binary, "../cmd/wardrop").CombinedOutput()
	if err != nil {
		t.Fatalf("go build: %v\n%s", err, out)
	}
	return binary
}

// commandLines returns the lines of a script, joined where they are continued,
// with no comments, and with the program always called wardrop.
func commandLines(script string) []string {
	script = strings.NewReplacer("\\\n", " ", "go run ./cmd/wardrop", "wardrop").Replace(script)
	var lines []string
	for line := range strings.Lines(script) {
		if line, _, _ = strings.Cut(line, " # "); strings.TrimSpace(line) != "" {
			lines = append(lines, strings.TrimSpace(line))
		}
	}
	return lines
}

// commands returns the words of each line of a page's code that may be a command.
func (p page) commands() [][]string {
	scripts := slices.Clone(p.spans)
	for _, b := range p.blocks {
		if b.language == "sh" || b.language == "" {
			scripts = append(scripts, b.text)
		}
	}
	var commands [][]string
	for _, line := range commandLines(strings.Join(scripts, "\n")) {
		commands = append(commands, strings.Fields(line))
	}
	return commands
}

// A shell runs wardrop in a folder, which is also its home.
type shell struct {
	t           *testing.T
	binary, dir string
}

func (s shell) run(stdin string, args ...string) string {
	cmd := exec.CommandContext(s.t.Context(), s.binary, args...)
	cmd.Dir, cmd.Stdin, cmd.Env = s.dir, strings.NewReader(stdin), append(os.Environ(), "BROWSER=browser")
	for _, name := range []string{"HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "AppData", "LocalAppData", "JUPYTER_DATA_DIR"} {
		cmd.Env = append(cmd.Env, name+"="+s.dir)
	}
	out, err := cmd.CombinedOutput()
	if err != nil {
		s.t.Errorf("wardrop %s: %v\n%s", strings.Join(args, " "), err, out)
	}
	return string(out)
}

var call = regexp.MustCompile(`^(?:echo '(.*)' \| )?wardrop( .*)?$`)

// runScript runs the wardrop commands of a script that end by themselves.
func (s shell) runScript(script string) (output string) {
	for _, line := range commandLines(script) {
		m := call.FindStringSubmatch(line)
		if m == nil || strings.HasPrefix(m[2], " serve") {
			continue
		}
		args := strings.Fields(m[2])
		for i, arg := range args {
			if strings.HasPrefix(arg, "notebooks/") {
				args[i], _ = filepath.Abs("../" + arg)
			}
		}
		output += s.run(m[1]+"\n", args...)
	}
	return output
}

var (
	subcommand = regexp.MustCompile(`^[a-z]+$`)
	flag       = regexp.MustCompile(`^\[?(--?[a-z][a-z-]*)`)
)

// checkFlags requires the help of a wardrop command to know it and its flags.
func (s shell) checkFlags(words []string) {
	if words[0] != "wardrop" || len(words) == 1 {
		return
	}
	name := words[:2]
	if !subcommand.MatchString(words[1]) {
		name = words[:1]
	} else if words[1] == "kernel" && len(words) > 2 {
		name = words[:3]
	}
	help := s.run("", append(slices.Clone(name[1:]), "--help")...)
	if !strings.Contains(help, "\n  "+strings.Join(name, " ")+" ") {
		s.t.Errorf("%q is not a command", strings.Join(name, " "))
	}
	for _, word := range words {
		if m := flag.FindStringSubmatch(word); m != nil && !regexp.MustCompile(`(?m)^ +(-\w, )?`+m[1]+`[ ,]`).MatchString(help) {
			s.t.Errorf("%q has no flag %s", strings.Join(name, " "), m[1])
		}
	}
}

var testName = regexp.MustCompile(`(?m)^func ((?:Test|Benchmark|Example|Fuzz)\w*)`)

// go test passes in silence when a pattern matches nothing.
func TestGoTestCommands(t *testing.T) {
	for _, p := range readPages(t) {
		for _, words := range p.commands() {
			line := strings.Join(words, " ")
			if !strings.HasPrefix(line, "go test ") || strings.Contains(line, "...") {
				continue
			}
			names := testsOf(t, words)
			for i, word := range words[:len(words)-1] {
				pattern, _, _ := strings.Cut(strings.Trim(words[i+1], `'"`), "/")
				if word != "-run" && word != "-bench" || pattern == "^$" || pattern == "NONE" {
					continue
				}
				if !slices.ContainsFunc(names, regexp.MustCompile(pattern).MatchString) {
					t.Errorf("%s: in %q, %s matches nothing", p.path, line, pattern)
				}
			}
		}
	}
}

// testsOf returns the tests and benchmarks of the packages that a command names.
func testsOf(t *testing.T, words []string) (names []string) {
	for _, word := range words {
		if !strings.HasPrefix(word, "./") {
			continue
		}
		files, _ := filepath.Glob(filepath.Join("..", word, "*_test.go"))
		if len(files) == 0 {
			t.Errorf("in %q, %s has no tests", strings.Join(words, " "), word)
		}
		for _, file := range files {
			source, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			for _, m := range testName.FindAllStringSubmatch(string(source), -1) {
				names = append(names, m[1])
			}
		}
	}
	return names
}
