package solver

import (
	"context"
	"math"
	"slices"
)

// joints returns the demands within r, in order, at which either solution
// passes from one stage to another.
func (p pair) joints(r Range) []float64 {
	var found []float64
	for _, legs := range []path{p.selfish, p.social} {
		for _, l := range legs[:len(legs)-1] {
			if l.end >= r.From && l.end <= r.To {
				found = append(found, l.end)
			}
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// kinks returns the solutions at the joints within r, and on the far side of
// those that are jumps. It stops early if ctx is done.
func (p pair) kinks(ctx context.Context, r Range) []Comparison {
	jumps := func(a, b Assignment) bool {
		return flowsJump(a, b) || math.Abs(a.Cost-b.Cost) > jumpSize*a.Cost
	}
	var found []Comparison
	c := p.newComparer()
	for _, x := range p.joints(r) {
		if ctx.Err() != nil {
			break
		}
		if len(found) == 0 || found[len(found)-1].Demand < x {
			found = append(found, c.at(x))
		}
		if x == r.To {
			break
		}
		left, right := found[len(found)-1], c.at(after(x))
		if jumps(left.Equilibrium, right.Equilibrium) || jumps(left.Optimum, right.Optimum) {
			found = append(found, right)
		}
	}
	return found
}

// inefficient returns the parts of r where the equilibrium costs more than the
// optimum. Between two joints it does so everywhere or nowhere, so one demand
// decides. It stops early if ctx is done.
func (p pair) inefficient(ctx context.Context, r Range) []Range {
	ends := slices.Compact(slices.Concat([]float64{r.From}, p.joints(r), []float64{r.To}))
	if len(ends) == 1 {
		ends = append(ends, r.To)
	}
	var found []Range
	c := p.newComparer()
	for i := 1; i < len(ends) && ctx.Err() == nil; i++ {
		from, to := ends[i-1], ends[i]
		// Beside a walk a fixed loss fades against the cost, so stay near from.
		probe := from + (to-from)/2
		if from > 0 {
			probe = min(max(probe, after(from)), 2*from, to)
		}
		if c.at(probe).PriceOfAnarchy <= 1+1e-13 {
			continue
		}
		if n := len(found) - 1; n >= 0 && found[n].To == from {
			found[n].To = to
		} else {
			found = append(found, Range{from, to})
		}
	}
	return found
}
