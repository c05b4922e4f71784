// Package machine is the compiled support that lowered code runs on: calls,
// panics, deferred calls, goroutines and interrupts, and the built-in
// operations that yaegi lacks or gets wrong.
package machine

import (
	"context"
	"go/token"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// A Machine runs the code of one session.
type Machine struct {
	current atomic.Pointer[run]
	depth   atomic.Int64 // calls under way, in all goroutines together
	offered atomic.Int64 // the size of offers
	offers  sync.Map     // from a goroutine to the panic that its next call may recover
}

// A Site is a place in a script's function.
type Site struct {
	Pos      token.Pos
	Function string
}

// A Reason says why a cell was stopped.
type Reason int

// The reasons.
const (
	Panicked Reason = iota
	Failed          // a hook asked for it
	Overflowed
	Exited
	Cancelled
)

// A Stop says why and where a cell ended early.
type Stop struct {
	Reason Reason
	Text   string // the value of the panic, or the failure
	Panic  *Panic // may be nil
	Site   *Site  // may be nil
	Code   int    // of Exited
}

// A run is the time from the start of one cell to that of the next. Each call
// belongs to the run in which it began, and ends if that run is stopped.
type run struct {
	machine *Machine
	stop    atomic.Pointer[Stop]
	stopped chan struct{}
	cancel  atomic.Pointer[context.CancelFunc]
	first   atomic.Pointer[Site]  // where a call first noticed the stop
	escaped atomic.Pointer[Panic] // the last that was handed to compiled code
	root    atomic.Pointer[Frame]
}

// New returns a Machine.
func New() *Machine {
	m := &Machine{}
	m.renew()
	return m
}

func (m *Machine) renew() (previous *run) {
	return m.current.Swap(&run{machine: m, stopped: make(chan struct{})})
}

// grace is how long a stopped cell has to return from compiled code. After that
// its goroutine is left behind, to end when it next reaches the script.
const grace = 300 * time.Millisecond

// Leftover returns the failure of a goroutine that outlived its cell, if there
// has been one since the last cell.
func (m *Machine) Leftover() *Stop {
	if m.current.Load().stop.Load() == nil {
		return nil
	}
	return m.renew().stop.Load()
}

// Run runs a cell on a new goroutine. The context that it gets ends when the
// cell is stopped.
func (m *Machine) Run(ctx context.Context, cell func(context.Context)) *Stop {
	r := m.current.Load()
	inner, cancel := context.WithCancel(context.WithoutCancel(ctx))
	r.cancel.Store(&cancel)
	r.root.Store(nil)
	finished := make(chan struct{})
	go func() {
		defer close(finished)
		returned := false
		defer func() {
			if !returned { // nothing changes if the cell has been stopped already
				r.halt(&Stop{Reason: Failed, Text: "runtime.Goexit ended the cell early"})
			}
		}()
		m.guard(nil, func() { cell(inner) })
		returned = true
	}()
	select {
	case <-finished:
		if m.renew(); r.stop.Load() == nil {
			return nil
		}
	case <-r.stopped:
	case <-ctx.Done():
		r.halt(&Stop{Reason: Cancelled})
	}
	select {
	case <-finished:
	case <-time.After(grace):
	}
	m.renew()
	stop := *r.stop.Load()
	if stop.Site == nil {
		stop.Site = r.first.Load()
	}
	if root := r.root.Load(); stop.Site == nil && root != nil {
		stop.Site = root.site.Load()
	}
	return &stop
}

func (r *run) halt(stop *Stop) {
	if r.stop.CompareAndSwap(nil, stop) {
		close(r.stopped)
		if cancel := r.cancel.Load(); cancel != nil {
			(*cancel)()
		}
	}
}

// Halt stops the current cell and ends the calling goroutine. Unlike a panic,
// this cannot be recovered, and costs little however deep the stack is.
func (m *Machine) Halt(stop Stop) {
	m.current.Load().halt(&stop)
	runtime.Goexit()
}

// die stops the cell for a panic that nothing recovered. The value is worded
// first, since that may run the script's own methods.
func (m *Machine) die(p *Panic, site *Site) {
	m.Halt(Stop{Reason: Panicked, Text: p.Text(), Panic: p, Site: site})
}

// guard runs the first function of a goroutine.
func (m *Machine) guard(site *Site, f func()) {
	frame := Frame{run: m.current.Load()}
	if frame.try(f); frame.panic != nil {
		m.die(frame.panic, site)
	}
}

// Go starts a goroutine whose panic fails the cell, and not the process.
func (m *Machine) Go(site *Site, f func()) { go m.guard(site, f) }
