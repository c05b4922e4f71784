package run

import (
	"errors"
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

// A terminal writes outputs as text: results to stdout, all else to stderr.
type terminal struct {
	stdout, stderr io.Writer
	err            error // the first failure to write to stdout
	interactive    bool  // stderr is a terminal
	shared         bool  // and so is stdout
	midLine        bool  // the last text on stderr's screen did not end its line

	task    string
	started time.Time
	bar     *progressbar.ProgressBar
}

func newTerminal(stdout, stderr io.Writer) *terminal {
	interactive := isTerminal(stderr) && os.Getenv("TERM") != "dumb"
	return &terminal{stdout: stdout, stderr: stderr, interactive: interactive, shared: isTerminal(stderr) && isTerminal(stdout)}
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

func (t *terminal) show(o interp.Output) {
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
		t.say(o.Text)
	}
}

func line(s string) string { return strings.TrimSuffix(s, "\n") + "\n" }

func (t *terminal) print(s string) {
	if t.shared {
		t.clearBar()
		t.midLine = !strings.HasSuffix(s, "\n")
	}
	// A reader that has seen enough, as head does, is no reason to fail.
	if _, err := io.WriteString(t.stdout, s); t.err == nil && !errors.Is(err, syscall.EPIPE) {
		t.err = err
	}
}

func (t *terminal) printError(s string) {
	t.clearBar()
	t.midLine = !strings.HasSuffix(s, "\n")
	io.WriteString(t.stderr, s)
}

// say writes a message of our own, on a line of its own.
func (t *terminal) say(message string) {
	if t.midLine {
		message = "\n" + message
	}
	t.printError(line(message))
}

func (t *terminal) progress(o interp.Output) {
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

func (t *terminal) clearBar() {
	if t.bar != nil {
		_ = t.bar.Clear()
		t.bar = nil
	}
}
