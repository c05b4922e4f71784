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
	signature reflect.Type // what its callers see
	flat      reflect.Type // the same, with variadic arguments as a slice
	code      atomic.Pointer[code]
}

// A Body runs a function. It copies captured and args before anything else.
type Body func(call *Frame, captured, args []reflect.Value) (results []reflect.Value)

type code struct {
	run     Body
	entry   *Site
	wrapper bool // it only passes the call on, so recover belongs to its callee
}

// NewFunc returns a function that has no body yet.
func (m *Machine) NewFunc(signature reflect.Type) *Func {
	flat := reflect.FuncOf(slices.Collect(signature.Ins()), slices.Collect(signature.Outs()), false)
	return &Func{machine: m, signature: signature, flat: flat}
}

// Define gives the function a body, whose signature is laid out like its own.
func (f *Func) Define(body Body, signature reflect.Type, entry *Site, wrapper bool) {
	run := body
	if signature != f.signature { // a type in it has since gained a method
		run = func(call *Frame, captured, args []reflect.Value) []reflect.Value {
			results := body(call, captured, rtype.AllAs(slices.Clone(args), signature.In))
			return rtype.AllAs(slices.Clone(results), f.signature.Out)
		}
	}
	f.code.Store(&code{run, entry, wrapper})
}

// A closure is a function with its captured variables.
type closure struct {
	*Func
	captured []reflect.Value
}

// Value returns the function with its captured variables, as a value of type t,
// which is laid out like its signature.
func (f *Func) Value(t reflect.Type, captured []reflect.Value) reflect.Value {
	return rtype.As(reflect.MakeFunc(f.signature, (&closure{f, captured}).call), t)
}

func (c *closure) call(args []reflect.Value) (results []reflect.Value) {
	m, code := c.machine, c.code.Load()
	frame := &Frame{run: m.current.Load()}
	defer frame.leave()
	depth := m.depth.Add(1)
	frame.At(code.entry)
	if m.offered.Load() > 0 && !code.wrapper {
		frame.offer = m.takeOffer()
	}
	if depth%segment == 0 {
		results = frame.runOnNewStack(code, c.captured, args, depth)
	} else {
		frame.try(func() { results = code.run(frame, c.captured, args) })
	}
	if frame.panic == nil {
		return results
	}
	if frame.unwind(); frame.panic != nil {
		frame.throw()
	}
	results = make([]reflect.Value, c.signature.NumOut())
	for i := range results {
		results[i] = rtype.As(frame.results[i].Elem(), c.signature.Out(i))
	}
	return results
}

// Call makes a call at a site, of any function; flat is its type, made not variadic.
// A script's function is entered directly, which is far quicker than package reflect.
func (f *Frame) Call(site *Site, callee reflect.Value, flat reflect.Type, args []reflect.Value) (results []reflect.Value) {
	f.At(site)
	if callee.IsNil() {
		rtype.PanicNil()
	}
	if c := closureIn(callee); c != nil && c.flat == flat {
		results = c.call(args)
	} else {
		results = rtype.Call(callee, args)
	}
	f.At(site) // compiled code may return long after its cell was stopped
	return results
}

// A boundCall is how the compiler lays out the method value c.call.
type boundCall struct {
	code uintptr
	c    *closure
}

// closureIn returns the closure behind a result of Func.Value, and otherwise nil.
func closureIn(fn reflect.Value) *closure {
	if bodyWord < 0 || fn.Pointer() != makeFuncStub {
		return nil
	}
	bound := *(**boundCall)(unsafe.Add(funcObject(fn), bodyWord*int(unsafe.Sizeof(uintptr(0)))))
	if bound.code != boundCode {
		return nil
	}
	return bound.c
}

// Where reflect.MakeFunc keeps the body is found by trial, not assumed.
var (
	bodyWord                int
	makeFuncStub, boundCode uintptr
)

func init() {
	c := new(closure)
	body := c.call
	bound := *(**boundCall)(unsafe.Pointer(&body))
	fn := reflect.MakeFunc(reflect.TypeFor[func()](), body)
	makeFuncStub, boundCode = fn.Pointer(), bound.code
	if bodyWord = slices.Index((*[6]uintptr)(funcObject(fn))[:], uintptr(unsafe.Pointer(bound))); bound.c != c {
		bodyWord = -1
	}
}

// funcObject returns what a func value points to.
func funcObject(fn reflect.Value) unsafe.Pointer {
	if fn.CanAddr() {
		return *(*unsafe.Pointer)(unsafe.Pointer(fn.UnsafeAddr()))
	}
	return rtype.As(fn, reflect.TypeFor[unsafe.Pointer]()).UnsafePointer()
}
