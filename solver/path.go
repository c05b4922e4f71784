package solver

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// A path is a solution over a range of demand, as legs in order of demand.
type path []leg

// A leg is the part of a stage that is the solution, from the end of the leg
// before it up to and including the demand end.
type leg struct {
	*stage
	end float64
}

// stageAt returns the stage that solves a demand in the path's range.
func (p path) stageAt(demand float64) *stage {
	lo, hi := 0, len(p)-1
	for lo < hi {
		if mid := (lo + hi) / 2; p[mid].end < demand {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return p[lo].stage
}

// solve returns the solution for demands from least to most.
func (p *problem) solve(ctx context.Context, goal goal, least, most float64) (path, error) {
	// Zero demand is the limit of the first stage.
	least, most = max(least, leastDemand), max(most, leastDemand)
	stages, err := p.trace(ctx, goal, least, most)
	if err != nil {
		return nil, err
	}
	return p.cheapest(ctx, goal, stages, least, most)
}

// cheapest picks, for each demand, the cheapest of the stages that serve it.
//
// A larger α never makes one more passenger dearer, so the best α never falls
// as demand grows. A stage that has lost therefore stays lost, and bisection
// finds the demand at which it does.
func (p *problem) cheapest(ctx context.Context, goal goal, stages []stage, least, most float64) (path, error) {
	ends := []float64{most}
	waiting := make([]int, len(stages))
	for i, s := range stages {
		waiting[i] = i
		ends = append(ends, s.from, s.to)
	}
	ends = slices.DeleteFunc(ends, func(x float64) bool { return x < least || x > most })
	slices.Sort(ends)
	slices.SortFunc(waiting, func(i, j int) int { return cmp.Compare(stages[i].from, stages[j].from) })

	var rivals []int // the stages that serve the demands in hand, in order of α
	c, trial := p.newCursor(), Assignment{Flows: make([]float64, len(p.stop))}
	best := func(x float64) int {
		if len(rivals) == 1 || ctx.Err() != nil {
			return rivals[0]
		}
		winner, cost := 0, inf
		for _, i := range rivals {
			// The margin gives a tie to the least α.
			if c.assign(&trial, goal, &stages[i], x); trial.Cost < cost*(1-16*epsilon) {
				winner, cost = i, trial.Cost
			}
		}
		return winner
	}

	var found path
	x, current := least, 0
	for _, end := range slices.Compact(ends) {
		for len(waiting) > 0 && stages[waiting[0]].from < x {
			rivals, waiting = append(rivals, waiting[0]), waiting[1:]
		}
		slices.Sort(rivals)
		for x <= end {
			rivals = slices.DeleteFunc(rivals, func(i int) bool { return i < current || stages[i].to < x })
			if len(rivals) == 0 {
				return nil, errorf(ErrDemand, "demand %g cannot be solved: the stop's numbers are too far apart for float64", x)
			}
			current = best(x)
			last := end
			if x < end && best(end) > current {
				last, _ = lastTrue(x, end, func(x float64) bool { return best(x) <= current })
			}
			if n := len(found) - 1; n >= 0 && found[n].stage == &stages[current] {
				found[n].end = last
			} else {
				found = append(found, leg{&stages[current], last})
			}
			x = after(last)
		}
	}
	return found, ctx.Err()
}

// thresholds returns the bands of a path that covers every demand.
func (p *problem) thresholds(ctx context.Context, goal goal, whole path) ([]Threshold, error) {
	if goal == optimum && p.nonConcave {
		if err := p.checkNoJump(ctx, whole); err != nil {
			return nil, err
		}
	}
	found := []Threshold{}
	for _, l := range whole {
		if !l.band || l.low == 0 {
			continue
		}
		t := Threshold{Time: p.groups[l.open-1].time, Lower: l.from, Upper: l.to, Alpha: l.low}
		if n := len(found) - 1; n >= 0 && found[n].Time == t.Time {
			found[n].Upper = t.Upper // noise in a model can split a band
		} else {
			found = append(found, t)
		}
	}
	return found, nil
}

// checkNoJump returns an error if the flows of the optimum jump.
func (p *problem) checkNoJump(ctx context.Context, whole path) error {
	c := p.newCursor()
	left, right := Assignment{Flows: make([]float64, len(p.stop))}, Assignment{Flows: make([]float64, len(p.stop))}
	for i, l := range whole[:len(whole)-1] {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		c.assign(&left, optimum, l.stage, l.end)
		c.assign(&right, optimum, whole[i+1].stage, after(l.end))
		if flowsJump(left, right) {
			return errorf(ErrNotConcave,
				"the optimum has no thresholds: it jumps at demand %.6g, because w is not concave for %s; Optimum and Sweep still find it",
				l.end, p.name(p.blame(left.Alpha, right.Alpha)))
		}
	}
	return nil
}

// blame returns the index of a line whose w is not concave, if possible
// between low and high.
func (p *problem) blame(low, high float64) (index int) {
	for _, l := range p.lines {
		for _, r := range l.rises() {
			if index = l.index; r.valley.alpha <= high && r.peak.alpha >= low {
				return index
			}
		}
	}
	return index
}

// jumpSize is the least relative change between adjacent demands that is a
// jump and not rounding.
const jumpSize = 1e-7

func flowsJump(a, b Assignment) bool {
	for i, v := range a.Flows {
		if math.Abs(v-b.Flows[i]) > jumpSize*a.Demand {
			return true
		}
	}
	return false
}
