package direct

import (
	"fmt"
	"math"
	"reflect"
	"sort"

	"wardrop/solver"
)

// A line is a line of the stop, with samples of its model that mark out the
// flows at which it may be called.
type line struct {
	solver.Line
	problem *problem
	index   int      // in the stop
	samples []sample // by flow, from zero to the limit
}

type sample struct{ flow, frequency float64 }

// wait returns v/f.
func (s sample) wait() float64 { return s.flow / s.frequency }

// limit returns the greatest flow that the line may be given.
func (l *line) limit() float64 { return l.samples[len(l.samples)-1].flow }

func (l *line) fail(kind error, format string, args ...any) {
	name := fmt.Sprintf("line %d", l.index+1)
	if l.Name != "" {
		name += fmt.Sprintf(" (%q)", l.Name)
	}
	fail(kind, "%s: %w", name, fmt.Errorf(format, args...))
}

// call calls the model. A panic gives NaN and an error.
func (l *line) call(flow float64) (f float64, panicked error) {
	if l.problem.evaluations++; l.problem.evaluations%64 == 0 {
		l.problem.poll()
	}
	defer func() {
		switch value := recover().(type) {
		case nil:
		case error:
			f, panicked = math.NaN(), fmt.Errorf("the model panicked at flow %.6g: %w", flow, value)
		default:
			f, panicked = math.NaN(), fmt.Errorf("the model panicked at flow %.6g: %v", flow, value)
		}
	}()
	return l.Model.Frequency(flow), nil
}

// check checks the line and returns its frequency at zero flow.
func (l *line) check() float64 {
	if !(l.Time >= 0 && l.Time <= largest) {
		l.fail(solver.ErrTime, "the time is %g; it must be between 0 and %g", l.Time, largest)
	}
	if f, ok := l.Model.(solver.Func); l.Model == nil || ok && f == nil {
		l.fail(solver.ErrModel, "the model is nil")
	}
	f, panicked := l.call(0)
	if panicked != nil {
		l.fail(solver.ErrModel, "%w", panicked)
	}
	_, constant := l.Model.(solver.Constant)
	if f == inf && !constant {
		if later, panicked := l.call(l.problem.demand); panicked != nil {
			l.fail(solver.ErrModel, "%w", panicked)
		} else if later != inf {
			l.fail(solver.ErrModel, "the frequency is +Inf at flow 0 but %g at flow %g; a walk's must always be +Inf", later, l.problem.demand)
		}
	} else if !(f >= smallest && f <= largest) {
		model := "the model"
		if reflect.TypeOf(l.Model).Kind() == reflect.Struct {
			model = fmt.Sprintf("%T%+v", l.Model, l.Model)
		}
		l.fail(solver.ErrModel, "%s has frequency %g at flow 0; it must be between %g and %g", model, f, smallest, largest)
	}
	return f
}

// sample walks from zero flow to saturation or to twice the demand. No step
// more than halves the frequency or goes over half way to where it seems to
// vanish, so the walk cannot leap saturation and land on the paper's ε.
func (l *line) sample(first float64) {
	end := 2 * l.problem.demand
	at := sample{0, first}
	l.samples = []sample{at}
	lowest := 0      // the index of the least frequency
	var risen sample // the highest rise met, which makes the clearest message
	for n, step := 0, end/4096; at.flow < end; n++ {
		if n > 200_000 {
			l.fail(solver.ErrModel, "the frequency is too irregular to follow near flow %.6g", at.flow)
		}
		finest := max(2*epsilon*at.flow, 1e-300)
		step = max(step, finest)
		next := sample{flow: min(at.flow+step, end)}
		var panicked error
		next.frequency, panicked = l.call(next.flow)
		low := l.samples[lowest]
		rises := next.frequency > low.frequency*(1+1e-9)+16*epsilon*first
		if rises && next.frequency > risen.frequency {
			risen = next
		}
		usable := next.frequency > 1e-200*first && !rises
		switch {
		case usable && (next.frequency >= at.frequency/2 || step == finest):
			step = min(2*step, end/64)
			if fall := at.frequency - next.frequency; fall > 0 {
				step = min(step, (next.flow-at.flow)*(next.frequency/fall)/2)
			}
			if at = next; at.frequency <= low.frequency {
				lowest = len(l.samples)
			}
			l.samples = append(l.samples, at)
		case step > finest:
			step /= 2
		case next.frequency <= 1e-200*first && at.flow > 0 || l.vanishes(low):
			l.samples = l.samples[:lowest+1]
			return
		case panicked != nil:
			l.fail(solver.ErrModel, "%w", panicked)
		case rises:
			l.fail(solver.ErrModel, "the frequency rises from %.10g at flow %.6g to %.10g at flow %.6g; it must never rise",
				low.frequency, low.flow, risen.frequency, risen.flow)
		default:
			l.fail(solver.ErrModel, "the frequency is %g at flow %.6g, before it has fallen to zero", next.frequency, next.flow)
		}
	}
}

// vanishes reports whether the frequency tends to zero at s. A root such as
// (1 − v/c)^0.1 never gets near zero in float64, but is known by its steepness.
func (l *line) vanishes(s sample) bool {
	near, _ := l.call(s.flow * (1 - 1e-11))
	return s.frequency < 1e-9*l.samples[0].frequency || s.frequency < 0.9*near
}

// concave reports whether the chords of w between samples never steepen.
func (l *line) concave() bool {
	from, least := l.samples[0], inf
	for _, s := range l.samples[1:] {
		if s.flow-from.flow < 1e-4*s.flow { // too short to rise above rounding
			continue
		}
		slope := (s.flow - from.flow) / (s.wait() - from.wait())
		if slope > least*(1+1e-6) {
			return false
		}
		from, least = s, min(least, slope)
	}
	return true
}

// frequency returns f at a flow within the limit.
func (l *line) frequency(flow float64) float64 {
	f, panicked := l.call(flow)
	first, last := l.samples[0].frequency, l.samples[len(l.samples)-1].frequency
	switch {
	case panicked != nil:
		l.fail(solver.ErrModel, "%w", panicked)
	case !(f >= last*(1-1e-6)-16*epsilon*first && f <= first*(1+1e-6)):
		l.fail(solver.ErrModel, "the frequency is %g at flow %.6g, outside the %g to %g that it has on either side", f, flow, last, first)
	}
	return max(f, last) // rounding can reach zero just short of saturation
}

// flow returns w(α), the flow at which v/f is α, or the limit if that is less.
func (l *line) flow(alpha float64) float64 {
	if alpha <= 0 {
		return 0
	}
	i := sort.Search(len(l.samples), func(i int) bool { return l.samples[i].wait() >= alpha })
	if i == len(l.samples) {
		return l.limit()
	}
	lo, hi := l.samples[i-1], l.samples[i]
	top := min(hi.flow, alpha*lo.frequency) // v = αf, and f is no more than at lo
	if top <= lo.flow {
		return lo.flow
	}
	excess := func(v float64) float64 { return (v - alpha*l.frequency(v)) / top }
	above := (hi.flow - alpha*hi.frequency) / top
	if top < hi.flow {
		above = excess(top)
	}
	if above <= 0 {
		return top
	}
	return root(lo.flow, top, (lo.flow-alpha*lo.frequency)/top, above, excess)
}

// slope returns w′ = f/(1 − vf′/f) at the α where w is the given flow.
func (l *line) slope(flow float64) float64 {
	h := max(1e-5*min(flow, l.limit()-flow), 1e-13*flow)
	lo, hi := flow-h, min(flow+h, l.limit())
	if !(hi > lo) {
		return l.samples[0].frequency
	}
	left, right := l.frequency(lo), l.frequency(hi)
	f := (left + right) / 2
	if flow >= l.limit() {
		return epsilon * f // w is flat, but a rate must be positive
	}
	return f / (1 + max(0, left-right)/f*(flow/(hi-lo)))
}
