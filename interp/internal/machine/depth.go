package machine

import (
	"reflect"
	"runtime"
)

// MaxDepth is the number of nested calls, in all goroutines together, after
// which a recursion is taken to be endless.
const MaxDepth = 110_000

// The runtime grows a stack by copying it, and limits its size. So a deep
// recursion goes on in a new goroutine after this many calls.
const segment = 1000

func (f *Frame) runOnNewStack(code *code, captured, args []reflect.Value, depth int64) (results []reflect.Value) {
	// Very many goroutines also make for a high count, but their stacks are short.
	if depth > MaxDepth && insideCalls(segment/4) {
		f.run.machine.Halt(Stop{Reason: Overflowed, Site: code.entry})
	}
	f.tryOnNewStack(func() { results = code.run(f, captured, args) })
	return results
}

// tryOnNewStack is try on another goroutine, which ends this one if it is ended.
func (f *Frame) tryOnNewStack(body func()) {
	returned := make(chan bool)
	go func() {
		defer close(returned)
		f.try(body)
		returned <- true
	}()
	if !<-returned {
		runtime.Goexit()
	}
}

// insideCalls reports whether this goroutine's stack holds n calls of Frame.try.
func insideCalls(n int) bool {
	try := tryEntry()
	for skip, size := 0, 32; ; skip, size = skip+size, size*4 {
		callers := make([]uintptr, size)
		count := runtime.Callers(skip, callers)
		for _, pc := range callers[:count] {
			if runtime.FuncForPC(pc-1).Entry() != try {
				continue
			}
			if n--; n == 0 {
				return true
			}
		}
		if count < size {
			return false
		}
	}
}
