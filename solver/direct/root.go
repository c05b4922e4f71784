package direct

import "math"

// root finds where a rising function, scaled to be of order one, crosses zero
// between lo and hi. It is regula falsi with the Anderson–Björck weights, and
// bisects when that is slow.
func root(lo, hi, below, above float64, f func(float64) float64) float64 {
	side := 0
	for n := 1; hi-lo > 2*epsilon*hi && n < 500; n++ {
		x := lo + (hi-lo)*(below/(below-above))
		if !(x > lo && x < hi) || n > 8 && n%2 == 0 {
			x = lo + (hi-lo)/2
		}
		switch y := f(x); {
		case math.Abs(y) <= 2*epsilon:
			return x
		case y < 0:
			if side < 0 {
				above *= damping(y, below)
			}
			lo, below, side = x, y, -1
		default:
			if side > 0 {
				below *= damping(y, above)
			}
			hi, above, side = x, y, 1
		}
	}
	return hi
}

func damping(now, before float64) float64 {
	if m := 1 - now/before; m > 0 {
		return m
	}
	return 0.5
}

// rootFrom finds the positive root of a rising function from a positive guess.
// It returns +Inf if there is none.
func rootFrom(guess float64, f func(float64) float64) float64 {
	x, y := guess, f(guess)
	for step := max(2*math.Abs(y), 1e-12); math.Abs(y) > 2*epsilon; step *= 4 {
		next := x * (1 + step)
		if y > 0 {
			next = x / (1 + step)
		}
		if !(next > 0 && next < inf) {
			return inf
		}
		z := f(next)
		switch {
		case y < 0 && z > 0:
			return root(x, next, y, z, f)
		case y > 0 && z < 0:
			return root(next, x, z, y, f)
		}
		x, y = next, z
	}
	return x
}
