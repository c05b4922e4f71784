package solver

import (
	"cmp"
	"context"
	"slices"
)

// An Inefficiency says what selfish behaviour costs a stop, over all demands.
type Inefficiency struct {
	// Worst is at the demand with the highest price of anarchy, or at zero
	// demand if that is 1 everywhere.
	Worst Comparison
	// Ranges holds the demands, in order, at which the price of anarchy
	// exceeds 1. The last may end at +Inf.
	Ranges []Range
}

// WorstCase finds the worst price of anarchy and the inefficient demands. The
// ends of the ranges, and a worst case at a kink or a jump, are as exact as
// thresholds. At a smooth peak the price is as exact, and its demand has half
// as many digits.
func WorstCase(stop Stop) (Inefficiency, error) {
	return WorstCaseContext(context.Background(), stop, nil)
}

// WorstCaseContext is [WorstCase] with a context and progress, as in [SweepContext].
func WorstCaseContext(ctx context.Context, stop Stop, progress func(done, total int)) (Inefficiency, error) {
	p, err := newProblem(ctx, stop)
	if err != nil {
		return Inefficiency{}, err
	}
	both, err := p.solveBoth(ctx, 0, p.mostDemand())
	if err != nil {
		return Inefficiency{}, err
	}
	c := both.newComparer()
	search := peakSearch{comparer: &c, flows: make([]float64, 2*len(stop)), best: ratio{price: 1}}
	found := Inefficiency{Ranges: both.inefficient(ctx, Range{0, p.mostDemand()})}
	// The ratio is smooth between joints. The ends come first, for a high bar.
	var pieces [][2]ratio
	for _, r := range found.Ranges {
		ends := slices.Compact(slices.Concat([]float64{r.From}, both.joints(r), []float64{r.To}))
		for i := 1; i < len(ends) && ctx.Err() == nil; i++ {
			end := search.at(ends[i], 0)
			pieces = append(pieces, [2]ratio{search.at(min(max(after(ends[i-1]), leastDemand), ends[i]), 1e-13), end})
		}
	}
	for i, piece := range pieces {
		if ctx.Err() != nil {
			break
		}
		if search.within(piece[0], piece[1]); progress != nil {
			progress(i+1, len(pieces))
		}
	}
	if ctx.Err() != nil {
		return Inefficiency{}, ctx.Err()
	}
	if n := len(found.Ranges) - 1; n >= 0 && found.Ranges[n].To == p.mostDemand() {
		found.Ranges[n].To = 0
		for _, l := range p.lines {
			found.Ranges[n].To += l.limit()
		}
	}
	found.Worst = c.at(search.best.demand)
	if err := p.confirm(ctx, found.Worst.Equilibrium, found.Worst.Optimum); err != nil {
		return Inefficiency{}, err
	}
	return found, nil
}

// A ratio is the price of anarchy at one demand, with the two costs per passenger.
type ratio struct{ demand, price, selfish, social float64 }

type peakSearch struct {
	*comparer
	flows []float64
	best  ratio
}

// at tries a demand, which must beat the best by a margin to take its place.
// The margin keeps rounding from moving the answer off a kink.
func (s *peakSearch) at(demand, margin float64) ratio {
	var c Comparison
	s.into(&c, s.flows, demand)
	r := ratio{demand, c.PriceOfAnarchy, c.Equilibrium.Cost / demand, c.Optimum.Cost / demand}
	if r.price > s.best.price*(1+margin) {
		s.best = r
	}
	return r
}

// within searches a piece. Neither cost per passenger ever falls, so between
// two demands the price is at most the later equilibrium's over the earlier
// optimum's. What that cannot rule out is split until it is tight, and each
// peak among the splits is then climbed.
func (s *peakSearch) within(first, last ratio) {
	const margin, tight, mostSplits = 1e-13, 1e-3, 4096
	samples := []ratio{first, last}
	matters := func(a, b ratio) bool { return b.selfish > a.social*s.best.price }
	for n := 0; n < len(samples) && len(samples) < mostSplits; {
		n = len(samples)
		for i := 1; i < n; i++ {
			a, b := samples[i-1], samples[i]
			loose := n < 16 || b.selfish > a.social*max(a.price, b.price)*(1+tight)
			if middle := halfway(a.demand, b.demand); middle != a.demand && loose && matters(a, b) {
				samples = append(samples, s.at(middle, margin))
			}
		}
		slices.SortFunc(samples, func(a, b ratio) int { return cmp.Compare(a.demand, b.demand) })
	}
	for i, r := range samples {
		a, b := samples[max(i-1, 0)], samples[min(i+1, len(samples)-1)]
		if r.price >= max(a.price, b.price) && r.price > min(a.price, b.price) && matters(a, b) {
			peak, _ := descend(func(x float64) float64 { return -s.at(x, inf).price }, a.demand, r.demand, b.demand, -r.price)
			s.at(peak, margin)
		}
	}
}
