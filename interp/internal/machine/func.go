package machine

import (
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"sync/atomic"
	"unsafe"

	"wardrop/interp/internal/rtype"
)

// MaxDepth is the number of nested calls after which recursion is taken to be endless.
const MaxDepth = 110_000

// Each call of a script's function takes several kilobytes of stack.
func init() { debug.SetMaxStack(min(1<<31-1, int(^uint(0)>>1))) }

// A Func is a function of a script. Its body is replaced when a later cell
// declares it again.
type Func struct {
	machine *Machine
	raw     reflect.Type // a Handle, the captured variables, and then the parameters
	code    atomic.Pointer[code]
}

type code struct {
	run     rtype.Body
	entry   *Site
	wrapper bool // it only passes the call on, so recover belongs to its callee
}

// NewFunc returns a function that has no body yet.
func (m *Machine) NewFunc(raw reflect.Type) *Func { return &Func{machine: m, raw: raw} }

// Define gives the function its body, whose type is laid out like the raw one.
func (f *Func) Define(body reflect.Value, entry *Site, wrapper bool) {
	run := rtype.As(body, f.raw).Call
	if body.Type() == f.raw {
		run = unwrap(body)
	}
	f.code.Store(&code{run, entry, wrapper})
}

// Value returns the function as a value of the given type, with its captured variables.
func (f *Func) Value(signature reflect.Type, captured []reflect.Value) reflect.Value {
	return reflect.MakeFunc(signature, func(args []reflect.Value) []reflect.Value { return f.call(captured, args) })
}

func (f *Func) call(captured, args []reflect.Value) (results []reflect.Value) {
	m, code := f.machine, f.code.Load()
	frame := &Frame{run: m.current.Load()}
	defer frame.leave()
	// The count is of all goroutines, so the stack itself has the last word.
	if n := m.depth.Add(1); n > MaxDepth && n%256 == 0 && countCalls(MaxDepth) == MaxDepth {
		m.Halt(Stop{Reason: Overflowed, Site: code.entry})
	}
	frame.At(code.entry)
	if m.offered.Load() > 0 && !code.wrapper {
		frame.offer = m.takeOffer()
	}
	in := make([]reflect.Value, 1, 1+len(captured)+len(args))
	in[0] = reflect.ValueOf(Handle(frame))
	in = append(append(in, captured...), args...)
	if frame.try(func() { results = code.run(in) }); frame.panic == nil {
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

// countCalls counts the calls of Frame.try on this goroutine's stack, up to a limit.
func countCalls(limit int) int {
	try := reflect.ValueOf((*Frame).try).Pointer()
	for size := 32; ; size *= 32 {
		callers := make([]uintptr, min(size, 1<<23))
		n, count := runtime.Callers(1, callers), 0
		isTry := map[uintptr]bool{}
		for _, pc := range callers[:n] {
			is, known := isTry[pc]
			if !known {
				is = runtime.FuncForPC(pc-1).Entry() == try
				isTry[pc] = is
			}
			if is {
				count++
			}
		}
		if count >= limit || n == 1<<23 {
			return limit
		}
		if n < len(callers) {
			return count
		}
	}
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
