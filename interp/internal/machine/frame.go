package machine

import (
	"reflect"
	"runtime"
	"strings"
	"sync/atomic"
	"unsafe"
)

// A Frame is one call of a script's function. It runs the call's deferred
// functions itself: yaegi evaluates their arguments late, and can deadlock.
type Frame struct {
	Variables []reflect.Value // set by the Body

	run      *run
	site     atomic.Pointer[Site]
	deferred []deferred
	results  []reflect.Value // pointers, read after a recovered panic
	panic    *Panic
	offer    *Frame // the caller, if it is panicking and deferred this call
}

type deferred struct {
	call     func()
	compiled bool // then a script's function that it calls in turn cannot recover
}

// A Handle is how lowered code holds its Frame.
type Handle unsafe.Pointer

// At notes where the call has come to, and ends it if its cell was stopped.
func (f *Frame) At(site *Site) {
	if f.site.Load() != site { // a store costs far more
		f.site.Store(site)
	}
	if f.run.stop.Load() != nil {
		f.quit()
	}
}

func (f *Frame) quit() {
	f.run.first.CompareAndSwap(nil, f.site.Load())
	runtime.Goexit()
}

// MarkRoot makes this the call whose line is reported when the cell is stopped
// inside compiled code.
func (f *Frame) MarkRoot() { f.run.root.Store(f) }

// leave ends a call. Deferred functions remain only if the goroutine is ending.
func (f *Frame) leave() {
	f.run.machine.depth.Add(-1)
	if len(f.deferred) == 0 {
		return
	}
	// An interrupt releases locks and closes files. An exit, as in Go, does not.
	if stop := f.run.stop.Load(); stop == nil || stop.Reason == Cancelled || stop.Reason == Failed {
		f.panic = nil
		if f.unwind(); f.panic != nil {
			f.run.machine.die(f.panic, nil)
		}
	}
}

// Defer adds a deferred call.
func (f *Frame) Defer(callee reflect.Value, call func()) {
	f.deferred = append(f.deferred, deferred{call, callee.Pointer() != makeFuncStub})
}

// Result says where the next of the function's results is kept.
func (f *Frame) Result(pointer reflect.Value) { f.results = append(f.results, pointer) }

// RunDeferred runs the deferred calls of a function that is returning.
func (f *Frame) RunDeferred() {
	if f.unwind(); f.panic != nil {
		panic(f.panic)
	}
}

func (f *Frame) unwind() {
	for len(f.deferred) > 0 {
		d := f.deferred[len(f.deferred)-1]
		f.deferred = f.deferred[:len(f.deferred)-1]
		if f.panic == nil || d.compiled {
			f.try(d.call)
			continue
		}
		// Nothing but the goroutine links this frame to the one that the call
		// will make, and a goroutine's number is quick to find only on a short stack.
		m := f.run.machine
		f.tryOnNewStack(func() {
			m.offered.Add(1)
			m.offers.Store(goroutine(), f)
			defer m.takeOffer()
			d.call()
		})
	}
}

func (m *Machine) takeOffer() *Frame {
	f, ok := m.offers.LoadAndDelete(goroutine())
	if !ok {
		return nil
	}
	m.offered.Add(-1)
	return f.(*Frame)
}

// goroutine returns the number of the calling goroutine.
func goroutine() string {
	var text [32]byte
	return strings.Fields(string(text[:runtime.Stack(text[:], false)]))[1]
}

// Recover is the built-in recover.
func (f *Frame) Recover() any {
	if f.offer == nil || f.panic != nil || f.offer.panic == nil {
		return nil
	}
	value := f.offer.panic.Value
	f.offer.panic = nil
	return value
}
