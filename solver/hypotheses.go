package solver

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
)

// A Hypothesis is something that the paper assumes of a frequency function.
type Hypothesis string

// The solver needs the first two hypotheses, and copes without the others.
const (
	Defined    Hypothesis = "f is a positive number below saturation"
	NeverRises Hypothesis = "f never rises"
	Decreasing Hypothesis = "f is strictly decreasing"
	Smooth     Hypothesis = "f is smooth"
	Saturates  Hypothesis = "f tends to zero at a finite flow"
	Concave    Hypothesis = "w is concave"
)

// A Violation is the first place at which a hypothesis fails.
type Violation struct {
	Hypothesis Hypothesis
	Flow       float64 // +Inf where the fault is that nothing ever happens
	Detail     string
}

// A Report is the result of [CheckModel].
type Report struct {
	Violations []Violation // none if the model is as the paper assumes
	Solvable   bool        // whether the solver accepts the model
	Saturation float64     // +Inf if there is none; zero unless Solvable
}

// String gives the verdict, and a line for each violation.
func (r Report) String() string {
	lines := []string{"The model meets the paper's hypotheses."}
	if !r.Solvable {
		lines[0] = "The solver cannot use this model."
	} else if len(r.Violations) > 0 {
		lines[0] = "The model is outside the paper's hypotheses, but the solver handles it."
	}
	if r.Solvable && r.Saturation < inf {
		lines[0] += fmt.Sprintf(" It saturates at flow %.6g.", r.Saturation)
	}
	for _, v := range r.Violations {
		lines = append(lines, fmt.Sprintf("- Not true that %s: %s.", v.Hypothesis, v.Detail))
	}
	return strings.Join(lines, "\n")
}

// CheckModel tests a model against the paper's hypotheses. It stops at a fault
// that makes the model unsolvable. The error is for a model that is nil or has
// an invalid parameter.
func CheckModel(model Model) (Report, error) {
	response, err := builtIn(model)
	if err != nil {
		return Report{}, err
	}
	var r Report
	if response == nil {
		s := &sampler{ctx: context.Background(), model: model}
		if response, err = s.run(); err != nil {
			hypothesis, flow := Defined, min(s.end, s.panicFlow)
			if s.err != nil {
				hypothesis, flow = Smooth, s.lowest.flow
			} else if strings.Contains(err.Error(), neverRise) {
				hypothesis = NeverRises
			}
			r.add(hypothesis, flow, "%v", err)
			return r, nil
		}
	}
	l := line{response: response}
	l.table, _ = response.(*table)
	r.Solvable, r.Saturation = true, l.limit()
	if l.table != nil {
		r.findFlat(model, l.table)
		r.inspect(l)
	} else if l.walks() {
		r.add(Decreasing, 0, "a walk's frequency is infinite at every flow")
	} else if first := model.Frequency(0); r.Saturation == inf && model.Frequency(largest) == first {
		r.add(Decreasing, 0, "it stays at %.6g", first)
	}
	if r.Saturation == inf {
		r.add(Saturates, inf, "it is positive at every flow")
	} else if l.endsAbruptly() {
		r.add(Saturates, r.Saturation, "it ends abruptly, still at %.6g, at flow %.6g", l.table.frequency(r.Saturation), r.Saturation)
	}
	return r, nil
}

// add records a violation, unless its hypothesis has one already.
func (r *Report) add(h Hypothesis, flow float64, format string, args ...any) {
	if !slices.ContainsFunc(r.Violations, func(v Violation) bool { return v.Hypothesis == h }) {
		r.Violations = append(r.Violations, Violation{h, flow, fmt.Sprintf(format, args...)})
	}
}

// findFlat looks for flows over which the frequency does not change. A smooth f
// can be flat to rounding for a while, as 1 − v¹⁰ is near zero, but it then
// leaves that level as gently as it kept to it.
func (r *Report) findFlat(model Model, t *table) {
	f := func(flow float64) float64 {
		value, _ := call(model, flow) // a panic gives NaN, which is no level
		return value
	}
	first, end, to := t.pieces[0].first, t.pieces[len(t.pieces)-1].hi, 0.0
	for _, p := range t.pieces {
		inside := p.flowAt(0)
		level := f(inside)
		if inside <= to || level < 1e-9*first || f(inside*(1+1e-4)) != level && f(inside*(1-1e-4)) != level {
			continue
		}
		from := 0.0
		if level != first {
			_, from = lastTrue(0, inside, func(v float64) bool { return f(v) != level })
		}
		if to = end; f(end) != level {
			to, _ = lastTrue(inside, end, func(v float64) bool { return f(v) == level })
		}
		if to == end || level-f(min(to+(to-from)/1000, end)) > 1000*epsilon*first {
			r.add(Decreasing, from, "it stays at %.6g from flow %.6g", level, from)
			return
		}
	}
}

func (r *Report) inspect(l line) {
	t := l.table
	for _, i := range t.breaks {
		if i == len(t.pieces) {
			break
		}
		p := &t.pieces[i-1]
		last, fall := p.at(p.hi)
		next, nextFall := t.pieces[i].at(t.pieces[i].lo)
		if p.high < t.pieces[i].low {
			r.add(Smooth, p.hi, "it steps from %.6g to %.6g at flow %.6g", last, next, p.hi)
		} else if math.Abs(fall-nextFall) > 1e-3*max(fall, nextFall)+1e-6*last/p.hi {
			r.add(Smooth, p.hi, "it has a kink at flow %.6g", p.hi)
		}
	}
	if i := slices.IndexFunc(t.rises, rise.isReal); i >= 0 {
		from, to := l.at(t.rises[i].valley.alpha).flow, l.at(t.rises[i].peak.alpha).flow
		if where := fmt.Sprintf("from flow %.6g to %.6g", from, to); to > from*(1+1e-6) {
			r.add(Concave, from, "w′ grows %s, so the optimum may jump", where)
		} else {
			r.add(Concave, from, "w′ jumps up at flow %.6g, so the optimum may jump", from)
		}
	}
}

// limit returns the line's saturation flow, or +Inf if its frequency only fades
// away until float64 loses it.
func (l line) limit() float64 {
	most := l.saturation()
	_, unbounded := l.response.(DeCea)
	if unbounded || most > largest || l.table != nil && l.table.fades(most) {
		return inf
	}
	return most
}

// fades reports whether the frequency ends by underflow, or by rounding in a
// formula such as 1 − tanh. In such a tail, each factor of 1000 takes about as
// long as the last; towards a true zero, each takes much less.
func (t *table) fades(end float64) bool {
	first := t.pieces[0].first
	if t.frequency(end/2) < 1e-30*first {
		return true
	}
	var at [3]float64
	for i, share := range []float64{1e-7, 1e-10, 1e-13} {
		at[i], _ = lastTrue(0, end, func(v float64) bool { return t.frequency(v) > share*first })
	}
	return at[1]-at[0] > 1e-6*end && at[2]-at[1] > 0.8*(at[1]-at[0]) && end-at[2] < 2*(at[2]-at[1])
}
