package slices

// Clone returns a shallow copy of s, or nil for nil.
func Clone[S ~[]E, E any](s S) (clone S) {
	if s != nil {
		clone = append(S{}, s...)
	}
	return clone
}

// Clip returns s with no spare capacity.
func Clip[S ~[]E, E any](s S) S {
	n := len(s)
	return s[0:n:n]
}

// Grow returns s with room for n more elements.
func Grow[S ~[]E, E any](s S, n int) S {
	if n < 0 {
		panic("cannot be negative")
	}
	length, spare := len(s), cap(s)-len(s)
	if spare >= n {
		return s
	}
	return append(s[:length+spare], make(S, n-spare)...)[:length]
}

// Concat returns a new slice of the elements of all the given ones.
func Concat[S ~[]E, E any](slices ...S) (all S) {
	total := 0
	for _, part := range slices {
		total += len(part)
	}
	all = Grow(all, total)
	for _, part := range slices {
		all = append(all, part...)
	}
	return all
}

// Repeat returns a new slice of count copies of x.
func Repeat[S ~[]E, E any](x S, count int) S {
	if count < 0 {
		panic("cannot be negative")
	}
	copies := make(S, 0, len(x)*count)
	for range count {
		copies = append(copies, x...)
	}
	return copies
}

// Reverse reverses s in place.
func Reverse[S ~[]E, E any](s S) {
	for at := range len(s) / 2 {
		mirror := len(s) - 1 - at
		s[at], s[mirror] = s[mirror], s[at]
	}
}

// Replace puts v in the place of s[i:j], in the same array if it fits.
func Replace[S ~[]E, E any](s S, i, j int, v ...E) S {
	_ = s[i:j:len(s)]
	rest := Concat(v, s[j:]) // a copy, since v may be part of s
	return shortened(s, append(s[:i], rest...))
}

// Insert puts v before s[i], in the same array if it fits.
func Insert[S ~[]E, E any](s S, i int, v ...E) S {
	_ = s[i:]
	return Replace(s, i, i, v...)
}

// Delete removes s[i:j] in place, and zeroes the places that become free.
func Delete[S ~[]E, E any](s S, i, j int) S { return Replace(s, i, j) }

// DeleteFunc removes in place the elements for which del is true.
func DeleteFunc[S ~[]E, E any](s S, del func(E) bool) S {
	kept := s[:0]
	for _, e := range s {
		if !del(e) {
			kept = append(kept, e)
		}
	}
	return shortened(s, kept)
}

// Compact keeps, in place, the first element of each run of equal ones.
func Compact[S ~[]E, E comparable](s S) S {
	return CompactFunc(s, func(a, b E) bool { return a == b })
}

// CompactFunc is Compact with eq to compare an element with the one before it.
func CompactFunc[S ~[]E, E any](s S, eq func(E, E) bool) S {
	var previous E
	started := false
	return DeleteFunc(s, func(e E) bool {
		repeats := started && eq(e, previous)
		previous, started = e, true
		return repeats
	})
}

// shortened zeroes what s held beyond the end of its edited form.
func shortened[S ~[]E, E any](s, edited S) S {
	if len(edited) < len(s) {
		clear(s[len(edited):])
	}
	return edited
}
