package direct

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"wardrop/solver"
)

// LineOptimum solves the line-flow program: minimise Σ tᵢvᵢ + α over flows that
// sum to demand and have vᵢ/fᵢ(vᵢ) ≤ α.
//
// For a given α the program is linear, and filling the fastest lines first
// solves it at a cost C(α). Nelder and Mead's method minimises α + C(α), from
// the best local minima of a scan of α. The scan also gives Result.LowerBound.
// Result.Gap is the relative spread of the cost over the last trial points; a
// run is as converged as the least converged of its starts.
func LineOptimum(stop solver.Stop, demand float64, settings Settings) (Result, error) {
	return LineOptimumContext(context.Background(), stop, demand, settings, nil)
}

// LineOptimumContext is [LineOptimum] that gives up with ctx's error once ctx is
// done. Unless progress is nil, it is told on the caller's goroutine how many
// starts are finished.
func LineOptimumContext(ctx context.Context, stop solver.Stop, demand float64, settings Settings, progress func(done, total int)) (Result, error) {
	p := &problem{Settings: settings, ctx: ctx, progress: progress, stop: stop, demand: demand}
	return p.run("the line-flow program", optimumDefaults, p.lineOptimum)
}

// scanGap is how near the scan brings the lower bound to the least cost.
const scanGap = 1e-3

// A trial is α and C(α). C leaves out the time that everyone would spend on the
// fastest line, which would only swamp the digits that matter.
type trial struct{ alpha, riding float64 }

func (t trial) cost() float64 { return t.alpha + t.riding }

// fill sets flows to the cheapest that α allows, and returns how many must walk.
func (p *problem) fill(flows []float64, alpha float64) (t trial, walkers float64) {
	clear(flows)
	t.alpha = alpha
	left, fastest := p.demand, p.lines[0].Time
	for i := 0; i < len(p.lines) && left > 0; {
		tied, time, room := i, p.lines[i].Time, 0.0
		for ; i < len(p.lines) && p.lines[i].Time == time; i++ {
			flows[i] = p.lines[i].flow(alpha)
			room += flows[i]
		}
		if room > left {
			for j := tied; j < i; j++ {
				flows[j] *= left / room
			}
			room = left
		}
		t.riding += (time - fastest) * room
		left -= room
	}
	if p.walks == nil {
		return t, 0
	}
	t.riding += (p.walkTime - fastest) * left
	return t, left
}

// scan tries α in ascending order. As C never rises, no cost between trials a
// and b is below a + C(b); intervals are halved until none can hide a cost more
// than scanGap below the best.
func scan(least float64, try func(alpha float64) trial) (trials []trial, bound float64) {
	first := try(least)
	trials = []trial{first, try(first.cost())}
	best := min(first.cost(), trials[1].cost())
	for {
		finer := []trial{first}
		bound = best
		for i, b := range trials[1:] {
			a := trials[i]
			floor := a.alpha + b.riding
			bound = min(bound, floor)
			if mid := (a.alpha + b.alpha) / 2; floor < best*(1-scanGap) && a.alpha < mid && mid < b.alpha {
				t := try(mid)
				finer, best = append(finer, t), min(best, t.cost())
			}
			finer = append(finer, b)
		}
		if len(finer) == len(trials) {
			return trials, bound
		}
		trials = finer
	}
}

// valleys returns the indices of the local minima of trials, cheapest first.
func valleys(trials []trial) (found []int) {
	for i, t := range trials {
		if (i == 0 || t.cost() < trials[i-1].cost()) && (i == len(trials)-1 || t.cost() <= trials[i+1].cost()) {
			found = append(found, i)
		}
	}
	slices.SortStableFunc(found, func(i, j int) int { return cmp.Compare(trials[i].cost(), trials[j].cost()) })
	return found
}

func (p *problem) lineOptimum() Result {
	if p.trivial() {
		r := p.trivialResult()
		r.LowerBound, r.Assignment.NonConcave = r.Assignment.Cost, p.nonConcave
		return r
	}
	flows := make([]float64, len(p.lines))
	try := func(alpha float64) trial {
		t, _ := p.fill(flows, alpha)
		return t
	}
	trials, bound := scan(p.leastAlpha(), try)
	starts := valleys(trials)
	starts = starts[:min(len(starts), p.Starts)]
	r := Result{Status: Converged, Starts: len(starts)}
	var best trial
	for n, i := range starts {
		p.report(n, len(starts))
		width := trials[min(i+1, len(trials)-1)].alpha - trials[max(i-1, 0)].alpha
		t, steps := p.descend(trials[i], trials[0].alpha, width/4, try)
		last := steps[len(steps)-1]
		if r.Iterations += last.Iteration; last.Gap > r.Gap {
			r.Gap, r.Status = last.Gap, p.status(last.Gap, last.Iteration)
		}
		if n == 0 || t.cost() < best.cost() {
			best, r.History = t, steps
		}
	}
	_, walkers := p.fill(flows, best.alpha)
	r.Assignment = p.optimum(flows, walkers, best.alpha)
	r.LowerBound = min(bound+p.demand*p.lines[0].Time, r.Assignment.Cost)
	p.report(len(starts), len(starts))
	return r
}

// descend runs Nelder and Mead's method from a trial, with first steps of the
// given width. An α below the least is reflected.
func (p *problem) descend(from trial, least, width float64, try func(float64) trial) (trial, []Step) {
	best, base := from, p.demand*p.lines[0].Time
	recent := []float64{0, 0, 0, 0} // the costs of the last trial points
	spread := func() float64 { return slices.Max(recent) - slices.Min(recent) }
	var h history
	h.add(Step{0, base + best.cost(), 1})
	p.minimize(search{
		// gonum's default coefficients collapse the simplex in one dimension.
		method: &optimize.NelderMead{Reflection: 1, Expansion: 2, Contraction: 0.5, Shrink: 0.5, SimplexSize: 1},
		start:  []float64{0},
		objective: func(x []float64) float64 {
			t := try(least + math.Abs(from.alpha-least+x[0]*width))
			if t.cost() < best.cost() {
				best = t
			}
			recent = append(recent[1:], t.cost())
			return t.cost()
		},
		iterated: func(iteration int) bool {
			h.add(Step{iteration, base + best.cost(), spread() / (base + best.cost())})
			// Flows have half the digits of the cost, so go on to rounding.
			return spread() <= min(p.Tolerance, 16*epsilon)*best.cost()
		},
	})
	return best, h.steps()
}
