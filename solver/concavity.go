package solver

import "sort"

// A rise is a stretch of α over which w′ grows, so that w is not concave.
// Outside its rises w′ falls.
type rise struct{ valley, peak reading }

// isReal reports whether a rise is more than the seam between two pieces, where
// the model's second derivative jumps. The search for the optimum heeds all.
func (r rise) isReal() bool { return r.peak.slope > r.valley.slope*(1+1e-5) }

// A reading is w′ at one α, and how far sampling may have put it out.
type reading struct{ alpha, slope, doubt float64 }

// widen extends bounds on w′ that hold at a and b to all α between them, and
// reports whether w′ rises there.
func widen(floor, roof *float64, rises []rise, a, b float64) (rising bool) {
	if len(rises) == 0 {
		return false
	}
	first := sort.Search(len(rises), func(i int) bool { return rises[i].peak.alpha >= a })
	for _, r := range rises[first:] {
		if r.valley.alpha > b {
			break
		}
		if r.valley.alpha >= a {
			*floor = min(*floor, r.valley.slope)
		}
		if r.peak.alpha <= b {
			*roof = max(*roof, r.peak.slope)
		}
		rising = true
	}
	return rising
}

// readings returns w′ at enough points of each piece to show its every turn.
func (t *table) readings() []reading {
	const steps = 2 * degree
	found := make([]reading, 0, len(t.pieces)*(steps+2))
	for i := range t.pieces {
		p := &t.pieces[i]
		if i > 0 && t.pieces[i-1].high < p.low {
			found = append(found, reading{alpha: t.pieces[i-1].high}, reading{alpha: before(p.low)})
		}
		alpha := p.low
		for j := 0; j <= steps; j++ {
			v := p.flowAt(2*float64(j)/steps - 1)
			f, fall := p.at(v)
			err := max(p.errorAt(f), epsilon*t.pieces[0].first)
			if f <= 10*err {
				continue
			}
			alpha = min(max(alpha, v/f), p.high)
			if j == steps {
				alpha = p.high
			}
			// By Markov's inequality, the error in a polynomial's derivative
			// is up to degree² times that in its value.
			errFall := degree * degree * err / p.half
			if p.logFlow {
				errFall /= v
			}
			slope := f / (1 + alpha*fall)
			found = append(found, reading{alpha, slope, slope * (1e-9 + 8*err/f + 4*alpha*errFall/(1+alpha*fall))})
		}
	}
	return found
}

// findRises returns the stretches over which w′ grows by more than its doubt.
func (t *table) findRises() []rise {
	readings := t.readings()
	var turns []int      // valleys and peaks, by turns
	sign, turn := 1.0, 0 // looking for a valley, and the best so far
	for i, r := range readings {
		best := readings[turn]
		switch change := sign * (r.slope - best.slope); {
		case change+r.doubt <= best.doubt:
			turn = i
		case change > r.doubt+best.doubt:
			turns, sign, turn = append(turns, turn), -sign, i
		}
	}
	if sign < 0 {
		turns = append(turns, turn)
	}
	// sharpen moves a turn to its very bottom (sign 1) or top (−1). It must not
	// pass the next turn, beyond which w′ may well be lower still.
	sharpen := func(k int, sign float64) reading {
		i := turns[k]
		first, last := max(i-2, 0), min(i+2, len(readings)-1)
		if k > 0 {
			first = max(first, turns[k-1])
		}
		if k+1 < len(turns) {
			last = min(last, turns[k+1])
		}
		var p point
		alpha, value := descend(func(alpha float64) float64 {
			t.move(&p, alpha)
			return sign * p.slope
		}, readings[first].alpha, readings[i].alpha, readings[last].alpha, sign*readings[i].slope)
		return reading{alpha: alpha, slope: sign * value}
	}
	var found []rise
	for k := 0; k < len(turns); k += 2 {
		found = append(found, rise{sharpen(k, 1), sharpen(k+1, -1)})
	}
	return found
}
