package run

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"wardrop/interp"
)

// barDelay keeps a bar from flashing up for work that is over at once.
const barDelay = 200 * time.Millisecond

// A Terminal writes outputs as text: results to stdout, all else to stderr.
type Terminal struct {
	stdout, stderr io.Writer
	err            error // the first failure to write to stdout
	interactive    bool  // stderr is a terminal
	shared         bool  // and so is stdout
	midLine        bool  // the last text on stderr's screen did not end its line

	task    string
	started time.Time
	bar     *progressbar.ProgressBar
}

// NewTerminal returns a Terminal that draws progress bars if stderr is a screen.
func NewTerminal(stdout, stderr io.Writer) *Terminal {
	interactive := isTerminal(stderr) && os.Getenv("TERM") != "dumb"
	return &Terminal{stdout: stdout, stderr: stderr, interactive: interactive, shared: isTerminal(stderr) && isTerminal(stdout)}
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

func (t *Terminal) show(o interp.Output) {
	switch o.Kind {
	case interp.Progress:
		t.progress(o)
	case interp.Stdout:
		t.print(o.Text)
	case interp.Display, interp.Result:
		t.print(line(o.Data["text/plain"]))
	case interp.Stderr:
		t.printError(o.Text)
	case interp.Warning:
		t.Say(o.Text)
	}
}

func line(s string) string { return strings.TrimSuffix(s, "\n") + "\n" }

func (t *Terminal) print(s string) {
	if t.shared {
		t.clearBar()
		t.midLine = !strings.HasSuffix(s, "\n")
	}
	// A reader that has seen enough, as head does, is no reason to fail.
	if _, err := io.WriteString(t.stdout, s); t.err == nil && !errors.Is(err, syscall.EPIPE) {
		t.err = err
	}
}

func (t *Terminal) printError(s string) {
	t.clearBar()
	t.midLine = !strings.HasSuffix(s, "\n")
	io.WriteString(t.stderr, s)
}

// Say writes a message of our own, on a line of its own.
func (t *Terminal) Say(message string) {
	if t.midLine {
		message = "\n" + message
	}
	t.printError(line(message))
}

// EndLine ends a line that a cell left open on the screen, which a prompt would erase.
// After Ctrl-C there always is one, since the terminal shows ^C.
func (t *Terminal) EndLine(interrupted bool) {
	if t.midLine || interrupted {
		t.printError("\n")
	}
}

// Err returns the first failure to write to standard output.
func (t *Terminal) Err() error {
	if t.err != nil {
		return fmt.Errorf("standard output is incomplete: %w", t.err)
	}
	return nil
}

func (t *Terminal) progress(o interp.Output) {
	if !t.interactive {
		return
	}
	if o.Text != t.task || o.Done >= o.Total || t.started.IsZero() {
		t.clearBar()
		t.task, t.started = o.Text, time.Now()
	}
	if o.Done >= o.Total {
		t.started = time.Time{}
		return
	}
	if t.midLine || time.Since(t.started) < barDelay { // a bar would erase an unfinished line
		return
	}
	if t.bar == nil {
		t.bar = progressbar.NewOptions(o.Total, progressbar.OptionSetWriter(t.stderr),
			progressbar.OptionSetDescription(o.Text), progressbar.OptionSetWidth(30), progressbar.OptionThrottle(50*time.Millisecond))
	}
	_ = t.bar.Set(o.Done) // a bar that cannot be drawn is not missed
}

func (t *Terminal) clearBar() {
	if t.bar != nil {
		_ = t.bar.Clear()
		t.bar = nil
	}
}
