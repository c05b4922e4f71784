package interp

import (
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// pid runs a cell that prints a process id.
func (s fakeSession) pid(source string) int {
	s.t.Helper()
	text, _ := s.try(source)
	pid, err := strconv.Atoi(text)
	if err != nil {
		s.t.Fatal(err)
	}
	return pid
}

func awaitGone(t *testing.T, pid any) {
	t.Helper()
	awaitTrue(t, fmt.Sprint("process ", pid, " ended"), func() bool {
		stat, err := os.ReadFile(fmt.Sprint("/proc/", pid, "/stat"))
		return err != nil || strings.Contains(string(stat), ") Z ")
	})
}

func TestWorkerStandsApart(t *testing.T) {
	s := startFake(t, Options{Stdin: strings.NewReader("input")})
	s.expect("cat /dev/stdin", "input")
	s.expect("cat /proc/self/oom_score_adj", "1000\n")
	pid := s.pid("pid")
	if group, err := unix.Getpgid(pid); group != pid {
		t.Errorf("worker %d is in group %d: %v", pid, group, err)
	}
}

func TestWorkerLeavesNoProcess(t *testing.T) {
	s := startFake(t, Options{})
	awaitGone(t, s.pid("child\nexit"))
	worker, child := s.pid("pid"), s.pid("child")
	s.Close()
	if err := unix.Kill(worker, 0); err != unix.ESRCH {
		t.Errorf("the worker outlived Close: %v", err)
	}
	awaitGone(t, child)
}

func TestWorkerEndsWithItsFrontEnd(t *testing.T) {
	s := startFake(t, Options{})
	frontEnd := s.pid("pid")
	worker, _ := s.transcribe(t.Context(), "nest", func() { unix.Kill(frontEnd, unix.SIGKILL) })
	if worker == "" {
		t.Fatal("no worker started")
	}
	awaitGone(t, worker)
}

// A silent restart would run the cell without the values that it expects.
func TestWorkerKilledBetweenCellsIsReported(t *testing.T) {
	s := startFake(t, Options{})
	unix.Kill(s.pid("pid"), unix.SIGKILL)
	<-s.worker.exited
	want := "a.go:7: the interpreter crashed before this cell began: killed by a signal, as happens when the machine is out of memory" + lostLine
	if got, err := s.try("count"); got != "" || err == nil || err.Kind != Crashed || !err.Lost || err.Error() != want {
		t.Errorf("got %q and %v", got, err)
	}
	s.expect("count", "1")
}

func TestResumeWarnsAndRunsTheCell(t *testing.T) {
	s := startFake(t, Options{Resume: true})
	s.expect("count", "1")
	unix.Kill(s.pid("pid"), unix.SIGKILL)
	<-s.worker.exited
	var got []Output
	err := s.Run(t.Context(), Cell{File: "a.go", Source: "count"}, func(o Output) { got = append(got, o) })
	if err != nil || len(got) != 2 || got[0].Kind != Warning || !strings.HasSuffix(got[0].Text, lostLine) || strings.TrimSpace(got[1].Text) != "1" {
		t.Errorf("got %v and %v", got, err)
	}
}

func TestWorkerOutOfMemory(t *testing.T) {
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector cannot work in a limited address space")
	}
	s := startFake(t, Options{})
	if err := unix.Prlimit(s.pid("pid"), unix.RLIMIT_AS, &unix.Rlimit{Cur: 16 << 30, Max: 16 << 30}, nil); err != nil {
		t.Fatal(err)
	}
	want := "a.go:7: the interpreter crashed during this cell: out of memory" + lostLine
	if _, err := s.try("allocate"); err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
}
