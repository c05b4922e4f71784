package direct

import (
	"context"
	"math"
	"slices"

	"wardrop/solver"
)

// Equilibrium finds the Wardrop equilibrium by self-regulated successive
// averages. It starts with everyone boarding any line, or walking if they can.
// Each iteration finds the fastest strategy at the present flows, and averages
// the present choices with it.
//
// What is averaged is each line's share of the waiting, (vᵢ/fᵢ)/α, and each line
// regulates its own step: halved when the line joins or leaves the fastest
// strategy, lengthened while it does neither. Averaging the flows with one step
// for all has the same fixed points, but is too slow near saturation.
//
// Result.Gap is (social cost − x·T̂)/(x·T̂), which is zero only at an equilibrium.
func Equilibrium(stop solver.Stop, demand float64, settings Settings) (Result, error) {
	return EquilibriumContext(context.Background(), stop, demand, settings, nil)
}

// EquilibriumContext is [Equilibrium] that gives up with ctx's error once ctx is
// done. Unless progress is nil, it is told on the caller's goroutine how many
// of the allowed iterations are spent.
func EquilibriumContext(ctx context.Context, stop solver.Stop, demand float64, settings Settings, progress func(done, total int)) (Result, error) {
	p := &problem{Settings: settings, ctx: ctx, progress: progress, stop: stop, demand: demand}
	return p.run("the method of successive averages", Settings{Tolerance: 1e-12, MaxIterations: 2000}, p.equilibrium)
}

// An average is a share between 0 and 1 that follows a target of 0 or 1.
type average struct {
	share, target float64
	step          float64 // how far the share may move in one iteration
}

// aim sets the target, and regulates the step by whether it has changed.
func (a *average) aim(chosen bool) {
	target := 0.0
	if chosen {
		target = 1
	}
	if target != a.target {
		a.step /= 2
	} else {
		a.step = min(1.2*a.step, 0.5)
	}
	a.target = target
}

// next returns the average of the share and its target.
func (a average) next() float64 {
	if a.target > a.share {
		return min(a.share+a.step, 1)
	}
	return max(a.share-a.step, a.target)
}

func (p *problem) equilibrium() Result {
	if p.trivial() {
		return p.trivialResult()
	}
	// The last average is the share of demand that walks.
	n := len(p.lines)
	averages := slices.Repeat([]average{{share: 1, target: 1, step: 0.5}}, n+1)
	if p.walks == nil {
		averages[n] = average{}
	}
	flows, frequencies := make([]float64, n), make([]float64, n)
	alpha := 0.0
	var h history
	for iteration := 0; ; iteration++ {
		p.poll()
		p.report(iteration, p.MaxIterations)
		alpha = p.advance(averages, flows, alpha)
		for i, l := range p.lines {
			// On a downward step of f, v/(v/f) is the frequency that v meets.
			if frequencies[i] = l.samples[0].frequency; flows[i] > 0 {
				frequencies[i] = flows[i] / (alpha * averages[i].share)
			}
		}
		a := p.assignment(flows, averages[n].share*p.demand, alpha)
		a.Lambda = p.cutOff(func(i int) float64 { return frequencies[i] })
		gap := math.Abs(a.Cost/(p.demand*a.Lambda) - 1) // negative only by rounding
		h.add(Step{iteration, a.Cost, gap})
		if gap <= p.Tolerance || iteration == p.MaxIterations {
			p.report(p.MaxIterations, p.MaxIterations)
			return Result{Assignment: a, Status: p.status(gap, iteration), Iterations: iteration, Starts: 1, Gap: gap, History: h.steps()}
		}
		for i, l := range p.lines {
			averages[i].aim(i == 0 || l.Time <= a.Lambda)
		}
		averages[n].aim(a.Lambda == p.walkTime)
	}
}

// advance moves the averages, by less if the lines left in use could not carry
// the riders. It sets the flows that they induce and returns α, of which it is
// given the last value.
func (p *problem) advance(averages []average, flows []float64, alpha float64) float64 {
	n := len(p.lines)
	var riders float64
	for {
		riders = (1 - averages[n].next()) * p.demand
		room := 0.0
		for i, l := range p.lines {
			if averages[i].next() > 0 {
				room += l.limit()
			}
		}
		if riders <= room*(1-1e-13) {
			break
		}
		for i := range averages {
			if averages[i].target == 0 {
				averages[i].step /= 2
			}
		}
	}
	for i := range averages {
		averages[i].share = averages[i].next()
	}
	if riders == 0 {
		clear(flows)
		return 0
	}
	if alpha == 0 {
		alpha = riders / p.lines[0].samples[0].frequency
	}
	excess := func(alpha float64) float64 {
		total := 0.0
		for i, l := range p.lines {
			flows[i] = l.flow(alpha * averages[i].share)
			total += flows[i]
		}
		return total/riders - 1
	}
	alpha = rootFrom(alpha, excess)
	if miss := excess(alpha); alpha == inf || !(math.Abs(miss) < 1e-9) {
		fail(ErrNotConverged, "the method of successive averages did not converge: no waiting time loads %g passengers on the lines", riders)
	}
	return alpha
}
