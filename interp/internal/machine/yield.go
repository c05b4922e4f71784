package machine

// These raise the runtime's errors for an iterator that breaks its contract, by
// breaking it in the same way.

// PanicYield is for a call of yield in go/ssa's given state of the loop.
func PanicYield(state int) {
	const busy, done = -1, -2
	switch state {
	case busy:
		for range func(yield func() bool) { swallow(yield); yield() } {
			panic(state)
		}
	case done:
		var kept func() bool
		for range func(yield func() bool) { kept = yield } {
		}
		kept()
	default:
		for range func(yield func() bool) { yield(); yield() } {
			break
		}
	}
}

// PanicSwallowed is for an iterator that recovered the panic of a loop's body.
func PanicSwallowed() {
	for range swallow {
		panic("swallowed")
	}
}

func swallow(yield func() bool) {
	defer func() { _ = recover() }()
	yield()
}
