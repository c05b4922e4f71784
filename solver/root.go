package solver

import "math"

// epsilon is the gap between 1 and the next float64.
const epsilon = 0x1p-52

// halfway returns the middle one of the float64s from a to b, where 0 ≤ a ≤ b.
// It is near the geometric mean, and any bisection by it ends in 64 steps. It
// returns a if there is none between them.
func halfway(a, b float64) float64 {
	return math.Float64frombits((math.Float64bits(a) + math.Float64bits(b)) / 2)
}

func after(x float64) float64  { return math.Nextafter(x, inf) }
func before(x float64) float64 { return math.Nextafter(x, 0) }

// lastTrue returns adjacent numbers in [a, b] of which the first passes the
// test and the second fails it, given that a passes and b fails.
func lastTrue(a, b float64, test func(float64) bool) (pass, fail float64) {
	for m := halfway(a, b); m != a; m = halfway(a, b) {
		if test(m) {
			a = m
		} else {
			b = m
		}
	}
	return a, b
}

// newton keeps Newton's method inside a bracket of the root.
type newton struct {
	lo, hi float64
	steps  int
}

// next narrows the bracket, given whether x is short of the root, and returns
// where to look next: at guess, unless that is outside the bracket or guesses
// have been slow. Once the bracket is closed it returns its top and false.
func (n *newton) next(x float64, short bool, guess float64) (float64, bool) {
	if short {
		n.lo = x
	} else {
		n.hi = x
	}
	n.steps++
	if guess > n.lo && guess < n.hi && (n.steps < 20 || n.steps%2 == 0) {
		return guess, true
	}
	if m := halfway(n.lo, n.hi); m != n.lo {
		return m, true
	}
	return n.hi, false
}

// signChange returns the first x in [a, b], to rounding, at which f is on the
// other side of zero from fa = f(a); zero counts as negative. It is the
// Illinois method with bisection as a safeguard, since f may jump.
func signChange(f func(float64) float64, a, b, fa, fb float64) float64 {
	positive := fa > 0
	moved := 0 // how many times running a (above zero) or b (below) has moved
	for step := 0; b-a > 4*epsilon*b && halfway(a, b) != a; step++ {
		x := halfway(a, b)
		if secant := a + (b-a)*(fa/(fa-fb)); b < 4*a && step%4 != 3 && !math.IsNaN(secant) {
			x = min(max(secant, a+2*epsilon*a), b-2*epsilon*b)
		}
		if fx := f(x); fx > 0 == positive {
			a, fa, moved = x, fx, max(moved, 0)+1
		} else {
			b, fb, moved = x, fx, min(moved, 0)-1
		}
		if moved > 1 {
			fb /= 2
		} else if moved < -1 {
			fa /= 2
		}
	}
	return b
}

// descend returns a local minimum of f in [a, b] and the value there, no worse
// than the value fx at x. It needs no continuity, and avoids NaN.
func descend(f func(float64) float64, a, x, b, fx float64) (float64, float64) {
	for {
		left, right := halfway(a, x), halfway(x, b)
		if left == a && right == x {
			return x, fx
		}
		if fl := f(left); fl < fx {
			x, b, fx = left, x, fl
		} else if fr := f(right); fr < fx {
			a, x, fx = x, right, fr
		} else {
			a, b = left, right
		}
	}
}
