package solver

import "math"

// findBreak returns where to split a piece that no polynomial fits: the end of
// the left part and the start of the right. They are the two sides of a step,
// or else equal: at a kink, or in the middle. It reports whether the frequency
// has a corner there, a step or a kink.
//
// Splitting exactly at a break, and not closing in on it with ever shorter
// pieces, keeps the derivative sound on both sides.
func (s *sampler) findBreak(p *piece) (left, right float64, corner bool) {
	middle := p.flowAt(0)
	if p.logFlow {
		return middle, middle, false
	}
	// Zoom in on the largest fourth difference until it is lost in rounding.
	// Each halving divides it by 16 where f is smooth, by 2 at a kink and by 1
	// at a step.
	var v, f [9]float64
	for j := range 5 {
		v[j] = p.flowAt(float64(j)/2 - 1)
		f[j] = s.at(v[j])
	}
	for v[4]-v[0] > 16*epsilon*v[4] {
		for j := 4; j > 0; j-- {
			v[2*j], f[2*j] = v[j], f[j]
		}
		for j := 1; j < 9; j += 2 {
			v[j] = v[j-1] + (v[j+1]-v[j-1])/2
			if f[j] = s.at(v[j]); !s.usable(f[j]) {
				return v[j], v[j], false // where the next samples will meet it
			}
		}
		at, most := 0, 0.0
		for j := range 5 {
			if d := math.Abs(f[j] - 4*f[j+1] + 6*f[j+2] - 4*f[j+3] + f[j+4]); d > most {
				at, most = j, d
			}
		}
		// The gentler end's slope, so that a step does not pass for steepness.
		fall := min(math.Abs(f[0]-f[1]), math.Abs(f[7]-f[8])) / (v[1] - v[0])
		if most <= 16*epsilon*(f[0]+v[8]*fall+s.first/2) {
			v[4], f[4] = v[8], f[8]
			break
		}
		copy(v[:5], v[at:])
		copy(f[:5], f[at:])
	}
	lo, hi, first, last := v[0], v[4], f[0], f[4]
	if hi-lo > 1e-5*(p.hi-p.lo) && hi-lo > 64*epsilon*hi {
		return middle, middle, false
	}
	left, right = lastTrue(lo, hi, func(flow float64) bool {
		f := s.at(flow)
		return math.Abs(f-first) < math.Abs(f-last)
	})
	// Across a step, one ulp makes nearly all of the change.
	above, below := s.at(left), s.at(right)
	if step := math.Abs(above - below); step > 0.9*math.Abs(first-last) && step > 64*epsilon*above {
		return left, right, s.steps(above, below)
	}
	// A break at an end is a singularity that only shorter pieces can follow.
	if margin := 2*(hi-lo) + 256*epsilon*hi; left-p.lo < margin || p.hi-left < margin {
		return middle, middle, false
	}
	return left, left, hi-lo < 1e-10*hi
}

// steps reports whether a drop between adjacent flows is more than the
// rounding of a model, even one that works in float32.
func (s *sampler) steps(above, below float64) bool {
	return above-below > 0x1p-22*above+4*epsilon*s.first
}
