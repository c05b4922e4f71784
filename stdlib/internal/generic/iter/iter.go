// Package iter defines the functions that a for loop can range over.
package iter

// A Seq calls yield with each value until yield returns false.
type Seq[V any] func(yield func(V) bool)

// A Seq2 calls yield with each pair until yield returns false.
type Seq2[K, V any] func(yield func(K, V) bool)

// Pull returns a function that gives the values of seq one at a time, and one
// that ends the sequence early.
func Pull[V any](seq Seq[V]) (next func() (V, bool), stop func()) {
	pair, stop := Pull2(func(yield func(V, bool) bool) {
		seq(func(v V) bool { return yield(v, true) })
	})
	return func() (V, bool) {
		v, _, ok := pair()
		return v, ok
	}, stop
}

// Pull2 is Pull for pairs.
func Pull2[K, V any](seq Seq2[K, V]) (next func() (K, V, bool), stop func()) {
	type step struct {
		k       K
		v       V
		ok      bool
		failure any
	}
	resume, steps := make(chan bool), make(chan step)
	ended := false
	go func() {
		defer func() { steps <- step{failure: recover()} }()
		if wanted := <-resume; wanted {
			seq(func(k K, v V) bool {
				if wanted {
					steps <- step{k: k, v: v, ok: true}
					wanted = <-resume
				}
				return wanted
			})
		}
	}()
	advance := func(wanted bool) (K, V, bool) {
		var s step
		if !ended {
			resume <- wanted
			s = <-steps
			ended = !s.ok
		}
		if s.failure != nil {
			panic(s.failure)
		}
		return s.k, s.v, s.ok
	}
	return func() (K, V, bool) { return advance(true) }, func() { advance(false) }
}
