package slices

import "iter"

// All gives each index and element of s.
func All[Slice ~[]E, E any](s Slice) iter.Seq2[int, E] {
	return func(more func(int, E) bool) {
		for at := 0; at < len(s) && more(at, s[at]); at++ {
		}
	}
}

// Backward gives each index and element of s, from the last to the first.
func Backward[Slice ~[]E, E any](s Slice) iter.Seq2[int, E] {
	return func(more func(int, E) bool) {
		for at := len(s) - 1; at >= 0 && more(at, s[at]); at-- {
		}
	}
}

// Values gives each element of s.
func Values[Slice ~[]E, E any](s Slice) iter.Seq[E] {
	return func(more func(E) bool) {
		for at := 0; at < len(s) && more(s[at]); at++ {
		}
	}
}

// Chunk gives s in pieces of n elements; the last may be shorter.
func Chunk[Slice ~[]E, E any](s Slice, n int) iter.Seq[Slice] {
	if n <= 0 {
		panic("cannot be less than 1")
	}
	return func(more func(Slice) bool) {
		for rest := s; len(rest) > 0; {
			size := min(n, len(rest))
			if !more(Clip(rest[:size])) {
				break
			}
			rest = rest[size:]
		}
	}
}

// AppendSeq appends the values of seq to s.
func AppendSeq[Slice ~[]E, E any](s Slice, seq iter.Seq[E]) Slice {
	seq(func(e E) bool {
		s = append(s, e)
		return true
	})
	return s
}

// Collect returns the values of seq, or nil if there are none.
func Collect[E any](seq iter.Seq[E]) []E {
	var values []E
	return AppendSeq(values, seq)
}
