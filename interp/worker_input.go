package interp

import (
	"bytes"
	"io"
	"os"
	"runtime"
	"time"
)

// A prompter is the standard input of cells whose front end supplies lines on
// request. It notices when a cell is waiting for one.
type prompter struct {
	r, w  *os.File // nil until a cell needs them
	lines chan input
}

// An input answers a reply that WantsInput.
type input struct {
	Line string
	End  bool
}

// serve answers a cell's reads, by way of ask, until the function that it
// returns is called.
func (p *prompter) serve(ask func()) (finish func()) {
	if p.w == nil {
		r, w, err := os.Pipe()
		if err != nil {
			return func() {} // the cell keeps an empty standard input
		}
		p.r, p.w, os.Stdin = r, w, r
	}
	over, done := make(chan struct{}), make(chan struct{})
	answered := false
	go func() {
		defer close(done)
		for p.w != nil && p.awaitReader(over) {
			for len(p.lines) > 0 {
				<-p.lines // meant for a cell that has ended
			}
			ask()
			in := input{End: true} // a reader that outlived its cell would take the next one's line
			select {
			case in = <-p.lines:
			case <-over:
			}
			if in.End {
				p.w.Close()
				p.w = nil
			} else {
				answered = true
				go p.w.WriteString(in.Line + "\n") // a long line waits for the cell to read it
			}
		}
	}()
	return func() {
		close(over)
		if <-done; answered && p.w != nil {
			p.discardRest()
		}
	}
}

// discardRest drops what a cell left unread, which the next would take for its
// own answer. The pipe stays if it can, since a scanner may be kept on it.
func (p *prompter) discardRest() {
	if p.r.SetReadDeadline(time.Now().Add(5*time.Millisecond)) != nil {
		p.w.Close()
		p.w = nil
		return
	}
	io.Copy(io.Discard, p.r)
	p.r.SetReadDeadline(time.Time{})
}

// awaitReader waits until a read of the pipe is blocked, or the cell is over.
// Reads of a file take turns, so an empty one blocks only behind another.
func (p *prompter) awaitReader(over <-chan struct{}) bool {
	ticker := time.NewTicker(25 * time.Millisecond)
	defer ticker.Stop()
	var passed chan struct{}
	for {
		select {
		case <-over:
			return false
		case <-ticker.C:
		}
		select {
		case <-passed:
		default:
			if passed != nil && isWaitingItsTurn() {
				return true
			}
		}
		passed = make(chan struct{})
		go func(r *os.File, passed chan struct{}) {
			r.Read(nil)
			close(passed)
		}(p.r, passed)
	}
}

// isWaitingItsTurn tells a read that is blocked from one that is merely slow to start.
func isWaitingItsTurn() bool {
	stacks := make([]byte, 4<<20)
	n := runtime.Stack(stacks, true)
	return n == len(stacks) || bytes.Contains(stacks[:n], []byte("poll.(*FD).readLock"))
}
