package machine

import (
	"reflect"
	"slices"
	"sync/atomic"
	"unsafe"

	"wardrop/interp/internal/rtype"
)

// A Func is a function of a script. Its body is replaced when a later cell
// declares it again.
type Func struct {
	machine   *Machine
	raw       reflect.Type // a Handle, the captured variables, and then the parameters
	signature reflect.Type // what its callers see
	code      atomic.Pointer[code]
}

type code struct {
	run     rtype.Body
	entry   *Site
	wrapper bool // it only passes the call on, so recover belongs to its callee
}

// NewFunc returns a function that has no body yet.
func (m *Machine) NewFunc(raw, signature reflect.Type) *Func {
	return &Func{machine: m, raw: raw, signature: signature}
}

// Define gives the function its body, whose type is laid out like the raw one.
func (f *Func) Define(body reflect.Value, entry *Site, wrapper bool) {
	run := rtype.As(body, f.raw).Call
	if body.Type() == f.raw {
		run = unwrap(body)
	}
	f.code.Store(&code{run, entry, wrapper})
}

// Value returns the function with its captured variables, as a value of type t,
// which is laid out like its signature.
func (f *Func) Value(t reflect.Type, captured []reflect.Value) reflect.Value {
	return rtype.As(reflect.MakeFunc(f.signature, func(args []reflect.Value) []reflect.Value { return f.call(captured, args) }), t)
}

func (f *Func) call(captured, args []reflect.Value) (results []reflect.Value) {
	m, code := f.machine, f.code.Load()
	frame := &Frame{run: m.current.Load()}
	defer frame.leave()
	depth := m.depth.Add(1)
	frame.At(code.entry)
	if m.offered.Load() > 0 && !code.wrapper {
		frame.offer = m.takeOffer()
	}
	in := make([]reflect.Value, 1, 1+len(captured)+len(args))
	in[0] = reflect.ValueOf(Handle(frame))
	in = append(append(in, captured...), args...)
	if depth%segment == 0 {
		results = frame.runOnNewStack(code, in, depth)
	} else {
		frame.try(func() { results = code.run(in) })
	}
	if frame.panic == nil {
		return results
	}
	if frame.unwind(); frame.panic != nil {
		frame.throw()
	}
	results = make([]reflect.Value, f.raw.NumOut())
	for i := range results {
		results[i] = rtype.As(frame.results[i].Elem(), f.raw.Out(i))
	}
	return results
}

// unwrap returns the Go function behind a result of reflect.MakeFunc, which is
// what yaegi hands out. Calling that directly halves the time and the stack
// that a call takes.
func unwrap(f reflect.Value) rtype.Body {
	if bodyWord < 0 || f.Pointer() != makeFuncStub {
		return f.Call
	}
	return *(*rtype.Body)(unsafe.Pointer(&closureWords(f)[bodyWord]))
}

// Where the body lies in the closure is found by trial, not assumed.
var bodyWord, makeFuncStub = func() (int, uintptr) {
	var body rtype.Body = func([]reflect.Value) []reflect.Value { return nil }
	f := reflect.MakeFunc(reflect.TypeFor[func()](), body)
	return slices.Index(closureWords(f)[:], *(*uintptr)(unsafe.Pointer(&body))), f.Pointer()
}()

func closureWords(f reflect.Value) *[6]uintptr {
	return (*[6]uintptr)(rtype.As(f, reflect.TypeFor[unsafe.Pointer]()).UnsafePointer())
}
