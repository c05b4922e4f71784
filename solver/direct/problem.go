package direct

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"wardrop/solver"
)

// The range of the inputs, as in package solver.
const (
	largest     = 1e40
	smallest    = 1e-40
	leastDemand = 1e-200
)

const epsilon = 0x1p-52

var inf = math.Inf(1)

// A problem is one run on a checked stop.
type problem struct {
	Settings
	ctx      context.Context
	progress func(done, total int)
	stop     solver.Stop
	demand   float64

	lines    []*line // those faster than any walk, fastest first
	walks    []int   // the fastest walks, as indices into stop
	walkTime float64 // +Inf if there is no walk

	evaluations int
	nonConcave  bool
}

// An abort carries an error from deep in a method up to run.
type abort struct{ err error }

// A kindError matches a sentinel without repeating the sentinel's text.
type kindError struct{ kind, detail error }

func (e kindError) Error() string   { return e.detail.Error() }
func (e kindError) Unwrap() []error { return []error{e.kind, e.detail} }

func errorf(kind error, format string, args ...any) error {
	return kindError{kind, fmt.Errorf(format, args...)}
}

func fail(kind error, format string, args ...any) {
	panic(abort{errorf(kind, format, args...)})
}

// run checks the input and applies a method to it.
func (p *problem) run(name string, defaults Settings, method func() Result) (r Result, err error) {
	defer func() {
		switch value := recover().(type) {
		case nil:
		case abort:
			r, err = Result{}, value.err
		default:
			panic(value)
		}
	}()
	if !(p.Tolerance >= 0 && p.Tolerance < inf) || p.MaxIterations < 0 || p.Starts < 0 {
		fail(ErrSettings, "the settings are %+v; each must be finite and not negative", p.Settings)
	}
	p.Tolerance = cmp.Or(p.Tolerance, defaults.Tolerance)
	p.MaxIterations = cmp.Or(p.MaxIterations, defaults.MaxIterations)
	p.Starts = cmp.Or(p.Starts, defaults.Starts)
	p.poll()
	p.read()
	r = method()
	r.Evaluations = p.evaluations
	if r.Status != Converged {
		err = errorf(ErrNotConverged, "%s did not converge: it %v after %d iterations with a gap of %.3g, above the tolerance of %.3g",
			name, r.Status, r.Iterations, r.Gap, p.Tolerance)
	}
	return r, err
}

// poll ends the run if its context is done.
func (p *problem) poll() {
	if err := p.ctx.Err(); err != nil {
		panic(abort{err})
	}
}

func (p *problem) report(done, total int) {
	if p.progress != nil {
		p.progress(done, total)
	}
}

// read checks the stop and the demand, and samples the models.
func (p *problem) read() {
	if len(p.stop) == 0 {
		panic(abort{solver.ErrNoLines})
	}
	if x := p.demand; x != 0 && !(x >= leastDemand && x <= largest) {
		fail(solver.ErrDemand, "demand is %g; it must be zero or between %g and %g", x, leastDemand, largest)
	}
	p.walkTime = inf
	capacity := 0.0
	for i, given := range p.stop {
		l := &line{Line: given, problem: p, index: i}
		switch first := l.check(); {
		case first < inf:
			l.sample(first)
			p.lines = append(p.lines, l)
			p.nonConcave = p.nonConcave || !l.concave()
			capacity += l.limit()
		case l.Time < p.walkTime:
			p.walkTime, p.walks = l.Time, []int{i}
		case l.Time == p.walkTime:
			p.walks = append(p.walks, i)
		}
	}
	if p.walks == nil && p.demand > 0 && p.demand >= capacity*(1-1e-12) {
		fail(solver.ErrSaturated, "demand %g is at or above the %.10g that the lines can carry", p.demand, capacity)
	}
	p.lines = slices.DeleteFunc(p.lines, func(l *line) bool { return l.Time >= p.walkTime })
	slices.SortStableFunc(p.lines, func(a, b *line) int { return cmp.Compare(a.Time, b.Time) })
}

// trivial reports whether there is nothing to choose: nobody travels, or no
// line is faster than walking.
func (p *problem) trivial() bool { return p.demand == 0 || len(p.lines) == 0 }

// trivialResult is both solutions of a trivial problem.
func (p *problem) trivialResult() Result {
	a := p.assignment(make([]float64, len(p.lines)), p.demand, 0)
	a.Lambda = p.cutOff(func(i int) float64 { return p.lines[i].samples[0].frequency })
	p.report(1, 1)
	return Result{Assignment: a, Status: Converged, History: []Step{{Cost: a.Cost}}}
}

// assignment puts the flows of p.lines and of walkers in the stop's order.
func (p *problem) assignment(flows []float64, walkers, alpha float64) solver.Assignment {
	a := solver.Assignment{Demand: p.demand, Flows: make([]float64, len(p.stop)), Alpha: alpha, Cost: alpha}
	for i, l := range p.lines {
		a.Flows[l.index] = flows[i]
	}
	for _, i := range p.walks {
		a.Flows[i] = walkers / float64(len(p.walks))
	}
	for i, v := range a.Flows {
		a.Cost += p.stop[i].Time * v
	}
	return a
}

// cutOff returns the least of (1 + Σ tᵢrᵢ)/Σ rᵢ over sets of lines, or the
// walk's time if that is less. With frequencies for rates it is T̂.
func (p *problem) cutOff(rate func(i int) float64) float64 {
	time, weighted, total := inf, 1.0, 0.0
	for i, l := range p.lines {
		if l.Time >= time {
			break
		}
		r := rate(i)
		weighted, total = weighted+l.Time*r, total+r
		time = weighted / total
	}
	return min(time, p.walkTime)
}

// optimum is assignment with the marginal cost λ̄ and the concavity seen.
func (p *problem) optimum(flows []float64, walkers, alpha float64) solver.Assignment {
	a := p.assignment(flows, walkers, alpha)
	a.Lambda = p.cutOff(func(i int) float64 { return p.lines[i].slope(p.lines[i].flow(alpha)) })
	a.NonConcave = p.nonConcave
	return a
}

// leastAlpha returns the least α at which the lines can carry the demand.
func (p *problem) leastAlpha() float64 {
	if p.walks != nil {
		return 0
	}
	rate := 0.0
	for _, l := range p.lines {
		rate += l.samples[0].frequency
	}
	return rootFrom(p.demand/rate, func(alpha float64) float64 {
		total := 0.0
		for _, l := range p.lines {
			total += l.flow(alpha)
		}
		return total/p.demand - 1
	})
}
