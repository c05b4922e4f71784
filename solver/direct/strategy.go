package direct

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"wardrop/solver"
)

// maxStrategyLines is the most lines that StrategyOptimum takes: n lines make
// 2ⁿ − 1 strategies.
const maxStrategyLines = 12

// StrategyOptimum solves the strategy-flow program: minimise Σ hₛTₛ(v(h)) over
// the flows h of all strategies, by L-BFGS. It refuses a stop of more than
// 12 lines.
//
// The two programs have the same least cost, so Result.Gap is the relative
// excess of this one's over [LineOptimum]'s, from which Result.LowerBound also
// comes. Starts are tried until the gap is within the tolerance. If none gets
// there, one more is made at LineOptimum's flows, and Result.Assisted says so.
func StrategyOptimum(stop solver.Stop, demand float64, settings Settings) (Result, error) {
	return StrategyOptimumContext(context.Background(), stop, demand, settings, nil)
}

// StrategyOptimumContext is [StrategyOptimum] that gives up with ctx's error once
// ctx is done. Unless progress is nil, it is told on the caller's goroutine how
// many starts are finished.
func StrategyOptimumContext(ctx context.Context, stop solver.Stop, demand float64, settings Settings, progress func(done, total int)) (Result, error) {
	if len(stop) > maxStrategyLines {
		return Result{}, errorf(ErrTooManyLines, "the stop has %d lines, and the strategy-flow program takes at most %d; LineOptimum takes any number",
			len(stop), maxStrategyLines)
	}
	p := &problem{Settings: settings, ctx: ctx, progress: progress, stop: stop, demand: demand}
	return p.run("the strategy-flow program", optimumDefaults, p.strategyOptimum)
}

func (p *problem) strategyOptimum() Result {
	if p.trivial() {
		r := p.lineOptimum()
		r.Strategies = p.walkStrategies(p.demand)
		return r
	}
	// The yardstick must not be loosened by the settings of the run it judges.
	settings, progress := p.Settings, p.progress
	p.Settings, p.progress = optimumDefaults, nil
	yardstick := p.lineOptimum()
	p.Settings, p.progress = settings, progress
	if yardstick.Status != Converged {
		return yardstick
	}

	n := len(p.lines)
	own := min(p.Starts, n+1)
	var best Result
	iterations, starts := 0, 0
	for ; starts <= own && best.Status != Converged; starts++ {
		p.report(starts, own+1)
		g := newProgram(p)
		start := g.favouring(starts)
		if starts == own {
			start = g.nested(yardstick.Assignment)
		}
		r := g.solve(start, yardstick.Assignment.Cost)
		iterations += r.Iterations
		if r.Assisted = starts == own; starts == 0 || r.Gap < best.Gap {
			best = r
		}
	}
	best.Iterations, best.Starts = iterations, starts
	best.LowerBound = min(yardstick.LowerBound, best.Assignment.Cost)
	p.report(own+1, own+1)
	return best
}

// A program is the strategy-flow program without its constraints.
//
// Its unknowns are the strategies' total waits yₛ = hₛ/Σ_{i∈s} fᵢ. These give the
// line flows with no fixed point to find: vᵢ = wᵢ(Σ_{s∋i} yₛ), and the cost is
// Σ yₛ + Σ tᵢvᵢ. Writing yₛ = σzₛ², with σ such that the flows sum to demand,
// leaves z free. Bit i of s stands for line i. The empty set stands for walking,
// with flow walkRate·y₀ and no wait.
type program struct {
	*problem
	walkRate float64

	// The point last loaded.
	z             []float64
	scale         float64   // σ
	shares, flows []float64 // Σ_{s∋i} zₛ² and vᵢ
	wait, walkers float64
	cost          float64 // less the time that everyone would spend on the fastest line
}

func newProgram(p *problem) *program {
	g := &program{problem: p, shares: make([]float64, len(p.lines)), flows: make([]float64, len(p.lines))}
	g.scale = p.demand / p.lines[0].samples[0].frequency
	if p.walks != nil {
		g.walkRate = 1 / (p.walkTime - p.lines[0].Time)
	}
	return g
}

// favouring returns the k-th start. It favours the strategy that leaves out
// the k slowest lines, or none if that would leave out all. The strategy of all
// lines comes first, as it is the optimum near saturation, where descent is slow.
func (g *program) favouring(k int) []float64 {
	z := make([]float64, 1<<len(g.lines))
	for s := range z {
		z[s] = 1 / math.Sqrt(float64(len(z)))
	}
	if used := len(g.lines) - k; used > 0 {
		z[1<<used-1] = 5
	}
	return z
}

// nested returns the start that induces the flows of an optimum, whose v/f
// falls from faster lines to slower.
func (g *program) nested(a solver.Assignment) []float64 {
	z := make([]float64, 1<<len(g.lines))
	waits := make([]float64, len(g.lines))
	for i, l := range g.lines {
		if v := a.Flows[l.index]; v < l.flow(a.Alpha) {
			waits[i] = v / l.frequency(v)
		} else {
			waits[i] = a.Alpha
		}
	}
	for {
		s, least := 0, inf
		for i, wait := range waits {
			if wait > 0 {
				s, least = s|1<<i, min(least, wait)
			}
		}
		if s == 0 {
			break
		}
		z[s] = math.Sqrt(least / a.Cost)
		for i := range waits {
			waits[i] -= least
		}
	}
	if g.walks != nil {
		z[0] = math.Sqrt(a.Flows[g.walks[0]] * float64(len(g.walks)) / g.walkRate / a.Cost)
	}
	g.scale = a.Cost
	return z
}

// load finds the flows and the cost at z. The cost is +Inf if the strategies in
// use cannot carry the demand.
func (g *program) load(z []float64) {
	if slices.Equal(z, g.z) {
		return
	}
	g.z, g.cost = append(g.z[:0], z...), inf
	clear(g.shares)
	total := 0.0
	for s := 1; s < len(z); s++ {
		total += z[s] * z[s]
		for i := range g.shares {
			g.shares[i] += float64(s>>i&1) * z[s] * z[s]
		}
	}
	if !(total+z[0]*z[0] < inf) {
		return
	}
	excess := func(scale float64) float64 {
		g.walkers = g.walkRate * z[0] * z[0] * scale
		sum := g.walkers
		for i, l := range g.lines {
			g.flows[i] = l.flow(scale * g.shares[i])
			sum += g.flows[i]
		}
		return sum/g.demand - 1
	}
	scale := rootFrom(g.scale, excess)
	if scale == inf || math.Abs(excess(scale)) > 1e-12 {
		return
	}
	g.scale, g.wait = scale, scale*total
	g.cost = g.wait
	for i, l := range g.lines {
		g.cost += (l.Time - g.lines[0].Time) * g.flows[i]
	}
	if g.walks != nil {
		g.cost += (g.walkTime - g.lines[0].Time) * g.walkers
	}
}

// gradient is that of the logarithm of the cost. With σ held, the cost changes
// with yₛ by 1 + Σ_{i∈s} tᵢwᵢ′; restoring the demand takes λ from each tᵢ.
func (g *program) gradient(grad, z []float64) {
	g.load(z)
	clear(grad)
	if g.cost == inf {
		return
	}
	slopes := make([]float64, len(g.lines))
	weighted, total := g.wait, g.walkers
	if g.walks != nil {
		weighted += g.walkTime * g.walkers
	}
	for i, l := range g.lines {
		slopes[i] = l.slope(g.flows[i])
		growth := slopes[i] * g.scale * g.shares[i]
		weighted, total = weighted+l.Time*growth, total+growth
	}
	lambda := weighted / total
	for s := range grad {
		marginal := 1.0
		for i, l := range g.lines {
			marginal += float64(s>>i&1) * (l.Time - lambda) * slopes[i]
		}
		if s == 0 {
			if marginal = 0; g.walks != nil {
				marginal = (g.walkTime - lambda) * g.walkRate
			}
		}
		// gonum panics, beyond recovery, on a gradient whose norm overflows.
		if d := 2 * z[s] * marginal * (g.scale / g.cost); math.Abs(d) < 1e100 {
			grad[s] = d
		}
	}
}

// solve descends from a start, and measures its gap from the target cost.
func (g *program) solve(start []float64, target float64) Result {
	base := g.demand * g.lines[0].Time
	g.load(start)
	best, least, first := slices.Clone(start), g.cost, g.cost
	step := func(iteration int) Step {
		return Step{iteration, base + least, max(0, (base+least-target)/target)}
	}
	var h history
	h.add(step(0))
	iterations, idle := 0, 0
	previous, earlierGap, crawling := least, inf, false
	descent := search{
		objective: func(z []float64) float64 {
			if g.load(z); g.cost < least {
				least = g.cost
				copy(best, z)
			}
			return math.Log(g.cost / first)
		},
		gradient: g.gradient,
		iterated: func(int) bool {
			iterations++
			now := step(iterations)
			h.add(now)
			if iterations%40 == 0 { // another start is a better bet than a crawl
				crawling, earlierGap = now.Gap > earlierGap/2, now.Gap
			}
			if idle++; least < previous*(1-1e-14) {
				previous, idle = least, 0
			}
			return idle >= 3 || crawling || iterations >= g.MaxIterations
		},
	}
	// L-BFGS can halt on stale curvature, so it begins afresh while that pays.
	for before := inf; least < before*(1-1e-14) && !crawling && iterations < g.MaxIterations; {
		before, idle = least, 0
		descent.method, descent.start = &optimize.LBFGS{}, slices.Clone(best)
		g.minimize(descent)
	}
	last := step(iterations)
	h.add(last)
	g.load(best)
	return Result{
		Assignment: g.optimum(g.flows, g.walkers, g.wait), Strategies: g.strategies(),
		Status: g.status(last.Gap, iterations), Iterations: iterations, Gap: last.Gap, History: h.steps(),
	}
}

// strategies returns hₛ = yₛ·Σ_{i∈s} fᵢ at the point last loaded.
func (g *program) strategies() []Strategy {
	found := g.walkStrategies(g.walkers)
	for s, z := range g.z {
		var strategy Strategy
		for i, l := range g.lines {
			if s>>i&1 == 1 && z*z > 0 {
				strategy.Lines = append(strategy.Lines, l.index)
				strategy.Flow += g.flows[i] * (z * z / g.shares[i])
			}
		}
		if strategy.Flow > 1e-12*g.demand {
			slices.Sort(strategy.Lines)
			found = append(found, strategy)
		}
	}
	slices.SortStableFunc(found, func(a, b Strategy) int { return cmp.Compare(b.Flow, a.Flow) })
	return found
}

func (p *problem) walkStrategies(walkers float64) (found []Strategy) {
	for _, i := range p.walks {
		if flow := walkers / float64(len(p.walks)); flow > 1e-12*p.demand {
			found = append(found, Strategy{[]int{i}, flow})
		}
	}
	return found
}
