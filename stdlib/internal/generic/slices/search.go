// Package slices has functions on slices of any type.
package slices

import (
	"cmp"
	"sort"
)

// IndexFunc returns the first index at which f is true, or -1.
func IndexFunc[S ~[]E, E any](s S, f func(E) bool) int {
	for at, e := range s {
		if f(e) {
			return at
		}
	}
	return -1
}

// Index returns the first index of v, or -1.
func Index[S ~[]E, E comparable](s S, v E) int {
	for at, e := range s {
		if e == v {
			return at
		}
	}
	return -1
}

// Contains reports whether s holds v.
func Contains[S ~[]E, E comparable](s S, v E) bool { return Index(s, v) != -1 }

// ContainsFunc reports whether f is true of some element.
func ContainsFunc[S ~[]E, E any](s S, f func(E) bool) bool { return IndexFunc(s, f) != -1 }

// Equal reports whether two slices hold the same elements in the same order.
func Equal[S ~[]E, E comparable](s1, s2 S) bool {
	return EqualFunc(s1, s2, func(a, b E) bool { return a == b })
}

// EqualFunc is Equal with eq to compare elements.
func EqualFunc[S1 ~[]E1, S2 ~[]E2, E1, E2 any](s1 S1, s2 S2, eq func(E1, E2) bool) bool {
	same := len(s1) == len(s2)
	for at := 0; same && at < len(s1); at++ {
		same = eq(s1[at], s2[at])
	}
	return same
}

// Compare orders two slices as a dictionary orders words, and returns -1, 0 or 1.
func Compare[S ~[]E, E cmp.Ordered](s1, s2 S) int { return CompareFunc(s1, s2, cmp.Compare[E]) }

// CompareFunc is Compare with order to compare elements.
func CompareFunc[S1 ~[]E1, S2 ~[]E2, E1, E2 any](s1 S1, s2 S2, order func(E1, E2) int) int {
	for at := range min(len(s1), len(s2)) {
		if sign := order(s1[at], s2[at]); sign != 0 {
			return sign
		}
	}
	return cmp.Compare(len(s1), len(s2))
}

// BinarySearch returns where target is or belongs in a sorted slice, and
// whether it is there.
func BinarySearch[S ~[]E, E cmp.Ordered](x S, target E) (int, bool) {
	return BinarySearchFunc(x, target, cmp.Compare[E])
}

// BinarySearchFunc is BinarySearch with order to compare an element with the target.
func BinarySearchFunc[S ~[]E, E, T any](x S, target T, order func(E, T) int) (int, bool) {
	at := sort.Search(len(x), func(i int) bool { return order(x[i], target) >= 0 })
	return at, at != len(x) && order(x[at], target) == 0
}

// Min returns the least element, or NaN if there is one. It panics on an empty slice.
func Min[S ~[]E, E cmp.Ordered](x S) E {
	least := first(x, "Min")
	for _, e := range x {
		least = min(least, e)
	}
	return least
}

// Max returns the greatest element, or NaN if there is one. It panics on an empty slice.
func Max[S ~[]E, E cmp.Ordered](x S) E {
	greatest := first(x, "Max")
	for _, e := range x {
		greatest = max(greatest, e)
	}
	return greatest
}

// MinFunc returns the first of the least elements. It panics on an empty slice.
func MinFunc[S ~[]E, E any](x S, order func(a, b E) int) E {
	return best(first(x, "MinFunc"), x[1:], func(a, b E) bool { return order(a, b) < 0 })
}

// MaxFunc returns the first of the greatest elements. It panics on an empty slice.
func MaxFunc[S ~[]E, E any](x S, order func(a, b E) int) E {
	return best(first(x, "MaxFunc"), x[1:], func(a, b E) bool { return order(a, b) > 0 })
}

func first[E any](x []E, caller string) E {
	if len(x) == 0 {
		panic("slices." + caller + ": empty list")
	}
	return x[0]
}

func best[E any](leader E, rest []E, beats func(a, b E) bool) E {
	for _, e := range rest {
		if beats(e, leader) {
			leader = e
		}
	}
	return leader
}
