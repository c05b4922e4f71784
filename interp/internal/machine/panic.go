package machine

import (
	"fmt"
	"reflect"
	"runtime"
	"strings"
	"unsafe"
)

// A Panic is a script's panic on its way up the stack.
type Panic struct {
	Value   any
	Trace   []*Site // innermost first, as far as it has come
	Omitted int     // further calls, beyond those in Trace
}

const maxTrace = 200

// Text returns the value as the runtime would print it. It may run the script's methods.
func (p *Panic) Text() string { return fmt.Sprint(p.Value) }

// Raise is the built-in panic.
func Raise(value any) {
	if value == nil {
		value = new(runtime.PanicNilError)
	}
	panic(&Panic{Value: value})
}

// try calls body, and keeps its panic. The stack thus unwinds one call at a
// time, where panics piled on each other would take quadratic time.
//
//go:noinline
func (f *Frame) try(body func()) {
	defer func() {
		switch v := recover().(type) {
		case nil:
		case *Panic:
			f.panic = v
		default:
			if f.panic = f.run.escaped.Swap(nil); f.panic == nil || !sameWords(f.panic.Value, v) {
				f.panic = &Panic{Value: v}
			}
		}
	}()
	body()
}

// sameWords reports whether b is a copy of a, which need not be comparable.
func sameWords(a, b any) bool {
	return *(*[2]uintptr)(unsafe.Pointer(&a)) == *(*[2]uintptr)(unsafe.Pointer(&b))
}

// throw passes the frame's panic on to its caller.
func (f *Frame) throw() {
	p := f.panic
	if len(p.Trace) < maxTrace {
		p.Trace = append(p.Trace, f.site.Load())
	} else {
		p.Omitted++
	}
	switch {
	case calledByScript():
		panic(p)
	case !insideCalls(1): // compiled code started this goroutine
		f.run.machine.die(p, nil)
	}
	// Compiled code may recover it, and must find the script's own value.
	f.run.escaped.Store(p)
	panic(p.Value)
}

// Escaped returns the last panic that compiled code has recovered in this cell, if any.
func (m *Machine) Escaped() *Panic { return m.current.Load().escaped.Load() }

// calledByScript reports whether no compiled function lies between here and the
// next call of a script's function.
func calledByScript() bool {
	var callers [32]uintptr
	for _, pc := range callers[:runtime.Callers(3, callers[:])] {
		switch fn := runtime.FuncForPC(pc - 1); {
		case fn.Entry() == tryEntry(), strings.HasPrefix(fn.Name(), "github.com/traefik/yaegi/"):
			return true
		case !isPlumbing(fn.Name()):
			return false
		}
	}
	return false
}

func isPlumbing(function string) bool {
	return strings.HasPrefix(function, "reflect.") || strings.HasPrefix(function, "runtime.call") || strings.HasPrefix(function, "wardrop/interp/")
}

func tryEntry() uintptr { return reflect.ValueOf((*Frame).try).Pointer() }
