package slices

import (
	"cmp"
	"iter"
	"sort"
)

// Sort puts x in rising order, with NaN first.
func Sort[S ~[]E, E cmp.Ordered](x S) {
	// Compiled code does the comparing for the common element types.
	switch plain := any([]E(x)).(type) {
	case []float64:
		sort.Float64s(plain)
	case []int:
		sort.Ints(plain)
	case []string:
		sort.Strings(plain)
	default:
		SortFunc(x, cmp.Compare[E])
	}
}

// SortFunc sorts x so that order is negative for elements that come first.
// Equal elements end up as in compiled Go, where package sort and package
// slices use one algorithm.
func SortFunc[S ~[]E, E any](x S, order func(a, b E) int) {
	sort.Slice(x, func(i, j int) bool { return order(x[i], x[j]) < 0 })
}

// SortStableFunc is SortFunc, keeping equal elements in their order.
func SortStableFunc[S ~[]E, E any](x S, order func(a, b E) int) {
	sort.SliceStable(x, func(i, j int) bool { return order(x[i], x[j]) < 0 })
}

// IsSorted reports whether x is in rising order.
func IsSorted[S ~[]E, E cmp.Ordered](x S) bool { return IsSortedFunc(x, cmp.Compare[E]) }

// IsSortedFunc reports whether x is sorted by order.
func IsSortedFunc[S ~[]E, E any](x S, order func(a, b E) int) bool {
	return sort.SliceIsSorted(x, func(i, j int) bool { return order(x[i], x[j]) < 0 })
}

// Sorted returns the values of seq in rising order.
func Sorted[E cmp.Ordered](seq iter.Seq[E]) []E {
	values := Collect(seq)
	Sort(values)
	return values
}

// SortedFunc returns the values of seq sorted by order.
func SortedFunc[E any](seq iter.Seq[E], order func(E, E) int) []E {
	values := Collect(seq)
	SortFunc(values, order)
	return values
}

// SortedStableFunc is SortedFunc, keeping equal values in their order.
func SortedStableFunc[E any](seq iter.Seq[E], order func(E, E) int) []E {
	values := Collect(seq)
	SortStableFunc(values, order)
	return values
}
