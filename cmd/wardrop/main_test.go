package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"wardrop/interp"
)

func TestMain(m *testing.M) {
	interp.ServeWorker()
	testscript.Main(m, map[string]func(){
		"wardrop": main,
		// With an npm on PATH that fails, no transcript can reach a network.
		"npm": func() {
			fmt.Fprintln(os.Stderr, "npm error no registry in tests")
			os.Exit(1)
		},
		"browser": func() {
			if os.WriteFile("opened", []byte(os.Args[1]), 0o666) != nil {
				os.Exit(1)
			}
		},
	})
}

func TestTranscripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			for _, name := range []string{"HOME", "XDG_CACHE_HOME", "LocalAppData"} {
				env.Setenv(name, filepath.Join(env.WorkDir, ".home"))
			}
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

// exits runs `exits CODE [-interrupt FILE] ARGS...`: wardrop with ARGS must exit
// with CODE. With -interrupt, it is sent Ctrl-C once it has made FILE.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	want, err := strconv.Atoi(args[0])
	ts.Check(err)
	signalOn := ""
	if args = args[1:]; len(args) > 1 && args[0] == "-interrupt" {
		signalOn, args = ts.MkAbs(args[1]), args[2:]
	}
	if signalOn == "" {
		err = ts.Exec("wardrop", args...)
	} else {
		err = interrupt(ts, signalOn, args)
	}
	got := 0
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if got != want {
		ts.Fatalf("wardrop %s exited with %d, want %d", strings.Join(args, " "), got, want)
	}
}

func interrupt(ts *testscript.TestScript, file string, args []string) error {
	cmd := exec.Command("wardrop", args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = ts.MkAbs("."), ts.Stdout(), ts.Stderr()
	ts.Check(cmd.Start())
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if _, err := os.Stat(file); err == nil {
			break
		}
	}
	ts.Check(cmd.Process.Signal(os.Interrupt))
	return cmd.Wait()
}
