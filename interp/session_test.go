package interp

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"
	"unicode/utf8"
)

type fakeSession struct {
	*Session
	t testing.TB
}

func startFake(t testing.TB, o Options) fakeSession {
	t.Helper()
	t.Setenv(fakeVariable, "1")
	s, err := Start(o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return fakeSession{s, t}
}

// transcribe runs a cell, calls then after each output, and returns the outputs
// as one text in which only standard output is unmarked.
func (s fakeSession) transcribe(ctx context.Context, source string, then func()) (string, *Error) {
	var text strings.Builder
	err := s.Run(ctx, Cell{File: "a.go", Line: 7, Source: source}, func(o Output) {
		if o.Kind == Stdout {
			text.WriteString(o.Text)
		} else {
			fmt.Fprintf(&text, "<%s %s%s>", o.Kind, o.Text, o.Data["text/plain"])
		}
		then()
	})
	if err == nil {
		return text.String(), nil
	}
	return text.String(), err.(*Error)
}

func (s fakeSession) try(source string) (string, *Error) {
	return s.transcribe(s.t.Context(), source, func() {})
}

func (s fakeSession) expect(source, want string) {
	s.t.Helper()
	if got, err := s.try(source); got != want || err != nil {
		s.t.Fatalf("%q gave %q and %v, want %q", source, got, err, want)
	}
}

func awaitTrue(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !holds(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("never saw that " + what)
		}
	}
}

const lostLine = "\nthe session's state is lost: earlier cells must be run again"

func TestSessionKeepsOrderAndState(t *testing.T) {
	s := startFake(t, Options{})
	for i := 1; i <= 300; i++ {
		s.expect("print a\nshow b\neprint c\nshow d\ncount", "a<display b><stderr c><display d>"+strconv.Itoa(i))
		s.expect("eprint last", "<stderr last>")
	}
	_, err := s.try("fail \xff")
	if want := (&Error{Kind: Panicked, Problems: []Place{{File: "a.go", Line: 7, Note: "\xff"}}}); !reflect.DeepEqual(err, want) {
		t.Errorf("got %#v, want %#v", err, want)
	}
}

func TestSessionPassesBytesUnchanged(t *testing.T) {
	s := startFake(t, Options{})
	for _, text := range []string{"\xff", "\xe2\x82", "\x00", "\x80é"} {
		s.expect("print "+text, text)
		s.expect("eprint "+text, "<stderr "+text+">")
		s.expect("show "+text, "<display "+text+">")
	}
	s.expect("print "+fakeBigText, fakeBigText)
}

func TestSessionKeepsConcurrentOutputsWhole(t *testing.T) {
	s := startFake(t, Options{})
	got := map[Kind]int{}
	err := s.Run(t.Context(), Cell{Source: "race"}, func(o Output) {
		if o.Kind == Display && o.Data["text/plain"] == fakeBigText {
			got[Display]++
		} else if n := utf8.RuneCountInString(o.Text); o.Text == strings.Repeat("€", n) {
			got[o.Kind] += n
		}
	})
	if want := map[Kind]int{Display: 10, Stdout: 200_000, Stderr: 200_000}; err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v and %v, want %v", got, err, want)
	}
}

func TestSessionHoldsBackAFlood(t *testing.T) {
	dir := t.TempDir()
	s := startFake(t, Options{Dir: dir})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := s.transcribe(ctx, "flood", func() {
		if ctx.Err() == nil {
			time.Sleep(200 * time.Millisecond)
			written, _ := os.ReadFile(filepath.Join(dir, "flooded"))
			if n, _ := strconv.Atoi(string(written)); n > 2<<20 {
				t.Errorf("the cell got %d bytes ahead", n)
			}
			cancel()
		}
	})
	if err != nil {
		t.Error(err)
	}
}

func TestSessionDeliversLateOutputWithTheNextCell(t *testing.T) {
	dir := t.TempDir()
	s := startFake(t, Options{Dir: dir})
	s.expect("later", "")
	os.WriteFile(filepath.Join(dir, "go"), nil, 0o666)
	awaitTrue(t, "the goroutine ended", func() bool {
		_, err := os.Stat(filepath.Join(dir, "done"))
		return err == nil
	})
	s.expect("print next", "late<display later>next")
}

func TestSessionSurvivesClosedStreams(t *testing.T) {
	s := startFake(t, Options{})
	s.expect("close\nprint lost\nshow kept", "<display kept>")
	s.expect("print again", "again")
	s.expect("eprint again", "<stderr again>")
}

func TestSessionStdin(t *testing.T) {
	startFake(t, Options{}).expect("readall", "")
	startFake(t, Options{Stdin: (*os.File)(nil)}).expect("readall", "")
	startFake(t, Options{Stdin: strings.NewReader(fakeBigText)}).expect("collect\nreadall", fakeBigText)

	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	s := startFake(t, Options{Stdin: r})
	w.WriteString("asked for\n")
	s.expect("readline", "asked for\n")
	w.WriteString("not asked for\n")
	w.Close()
	s.expect("count", "1")
	s.Close()
	if rest, _ := io.ReadAll(r); string(rest) != "not asked for\n" {
		t.Errorf("the session left %q", rest)
	}
}

func TestSessionHidesItsVariable(t *testing.T) {
	startFake(t, Options{}).expect("env "+workerVariable+"\nenv "+fakeVariable, "1")
}

func TestSessionRefusesToStart(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "missing")
	if _, err := Start(Options{Dir: missing}); err == nil || !strings.Contains(err.Error(), "no folder "+missing) {
		t.Errorf("in a missing folder: %v", err)
	}
	t.Setenv(workerVariable, "set")
	if _, err := Start(Options{}); err == nil || !strings.Contains(err.Error(), "ServeWorker") {
		t.Errorf("in a worker that is not serving: %v", err)
	}
}

// Each cell is stopped by its own output, which shows that text needs no newline to arrive.
func TestSessionStopsACell(t *testing.T) {
	for kind, cause := range map[Failure]error{Interrupted: errors.New("Ctrl-C"), TimedOut: context.DeadlineExceeded} {
		s := startFake(t, Options{})
		stop := func(source, wantText, wantErr string) {
			t.Helper()
			ctx, cancel := context.WithCancelCause(t.Context())
			got, err := s.transcribe(ctx, source, func() { cancel(cause) })
			if got != wantText || err == nil || err.Kind != kind || err.Error() != wantErr {
				t.Fatalf("%q gave %q and %v, want %q and %s", source, got, err, wantText, wantErr)
			}
			if got, err := s.transcribe(ctx, "count", func() {}); got != "" || err == nil || err.Kind != kind {
				t.Fatalf("after the context ended, a cell gave %q and %v", got, err)
			}
		}
		stop("count\nwait", "1", "a.go:7: stopped")
		stop("count\nhang", "2", "a.go:7: "+string(kind)+": this cell would not stop, so the interpreter was ended"+lostLine)
		s.expect("count", "1")
	}
}

func TestSessionRecoversFromTheEndOfItsWorker(t *testing.T) {
	const crashed = "a.go:7: the interpreter crashed during this cell: "
	s := startFake(t, Options{})
	for _, c := range []struct {
		source, text, message string
		kind                  Failure
		code                  int
	}{
		{"exit", "", "a.go:7: the interpreter exited with code 0 during this cell", Exited, 0},
		{"fatal why", "<stderr why\n>", "a.go:7: the interpreter exited with code 1 during this cell", Exited, 1},
		{"lastwords why", "<stderr why\n>", "a.go:7: the interpreter exited with code 1 during this cell", Exited, 1},
		{"collect\npanic boom", "", crashed + "panic: boom", Crashed, 0},
		{"noise\nunlock", "", crashed + "fatal error: sync: unlock of unlocked mutex", Crashed, 0},
		{"overflow", "", crashed + "fatal error: stack overflow", Crashed, 0},
	} {
		got, err := s.try("count\n" + c.source)
		if got != "1"+c.text || err == nil || err.Kind != c.kind || err.ExitCode != c.code || err.Error() != c.message+lostLine {
			t.Errorf("%q gave %q and %#v", c.source, got, err)
		}
	}
}

func TestSessionCloseEndsARunningCell(t *testing.T) {
	s := startFake(t, Options{})
	if _, err := s.transcribe(t.Context(), "count\nhang", func() { go s.Close() }); err == nil || err.Kind != Interrupted {
		t.Errorf("the running cell gave %v", err)
	}
	if _, err := s.try("count"); err == nil || !strings.Contains(err.Error(), "closed") {
		t.Errorf("the next cell gave %v", err)
	}
}

func BenchmarkSessionRoundTrip(b *testing.B) {
	s := startFake(b, Options{})
	s.expect("", "")
	for b.Loop() {
		s.expect("show x", "<display x>")
	}
}

func BenchmarkSessionStartAndClose(b *testing.B) {
	for b.Loop() {
		s := startFake(b, Options{})
		s.expect("", "")
		s.Close()
	}
}
