package solver

import (
	"context"
	"fmt"
	"math"
)

// Evaluate returns the assignment with the given flows, in the order of the
// stop's lines. Its Alpha is Φ(v) = max vᵢ/fᵢ(vᵢ), the least total wait with
// which strategies can produce these flows. Its Cost is the social cost
// Σ tᵢvᵢ + Φ(v), and its Lambda is T̂(v), the time of the best strategy.
func (s Stop) Evaluate(flows []float64) (Assignment, error) {
	l, err := s.load(Assignment{Flows: flows})
	if err != nil {
		return Assignment{}, err
	}
	return Assignment{
		Demand: l.demand, Flows: append([]float64(nil), flows...),
		Cost: l.cost(), Alpha: l.alpha, Lambda: l.lambda(l.frequencies),
	}, nil
}

// A loading is a stop with given flows on its lines, in the stop's order.
type loading struct {
	*problem
	flows       []float64
	frequencies []float64
	waits       []float64 // vᵢ/fᵢ
	demand      float64
	alpha       float64
}

// blur is how far, relatively, rounding may have moved a flow.
const blur = 1e-11

// load reads the models at an assignment's flows. A flow that rests on a step
// of its frequency, or all but saturates the line, leaves vᵢ/fᵢ uncertain. The
// assignment's Alpha settles that, but only within what the flows allow.
func (s Stop) load(a Assignment) (*loading, error) {
	p, err := newProblem(context.Background(), s)
	if err != nil {
		return nil, err
	}
	return p.load(a)
}

// load is [Stop.load] for models that have been read.
func (p *problem) load(a Assignment) (*loading, error) {
	if len(a.Flows) != len(p.stop) {
		return nil, errorf(ErrArgument, "the number of flows is %d, but that of the stop's lines is %d", len(a.Flows), len(p.stop))
	}
	l := &loading{problem: p, flows: a.Flows, frequencies: make([]float64, len(p.stop)), waits: make([]float64, len(p.stop))}
	var least, most float64
	highs := make([]float64, len(p.stop))
	for i, v := range a.Flows {
		f, err := p.frequencies(i, v, a.Alpha)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", p.name(i), err)
		}
		l.demand += v
		l.frequencies[i], l.waits[i], highs[i] = f[1], v/f[1], v*(1+blur)/f[2]
		l.alpha, least, most = max(l.alpha, l.waits[i]), max(least, v*(1-blur)/f[0]), max(most, highs[i])
	}
	if a.Alpha >= least && a.Alpha <= most && a.Alpha < inf {
		l.alpha = a.Alpha
	}
	for i, v := range a.Flows {
		if v > 0 && highs[i] >= l.alpha && !p.all[i].walks() {
			l.frequencies[i], l.waits[i] = v/l.alpha, l.alpha
		}
	}
	return l, nil
}

// frequencies returns a line's frequency a blur below a flow, at it, and a blur above.
func (p *problem) frequencies(i int, flow, alpha float64) (f [3]float64, err error) {
	line := p.all[i]
	if !(flow >= 0 && flow <= largest) {
		return f, errorf(ErrArgument, "the flow is %g; it must be between 0 and %g", flow, largest)
	}
	// The middle one is taken from just below, which is the high side of a step.
	limit := line.saturation()
	for k, v := range [3]float64{flow * (1 - blur), flow * (1 - 4*epsilon), flow * (1 + blur)} {
		if v > limit { // beyond it the model may return anything
			break
		}
		if line.table != nil && v < line.table.pieces[0].hi { // and it may be mere noise here
			f[k] = line.table.frequency(v)
		} else if f[k], err = call(p.stop[i].Model, v); err != nil {
			return f, err
		} else if math.IsNaN(f[k]) {
			return f, errNaN(v)
		}
	}
	// After a long enough wait, w rounds to the saturation flow.
	full := flow > limit || flow == limit && line.table == nil // a table ends on its last usable flow
	if !(f[1] > 0) || full && !line.endsAbruptly() && !(alpha > 0 && line.at(alpha).flow >= flow*(1-blur)) {
		return f, errorf(ErrSaturated, "flow %.12g is at or above the %.12g that it can carry", flow, limit)
	}
	f[0], f[2] = max(f[0], f[1]), min(max(f[2], 0), f[1])
	return f, nil
}

// endsAbruptly reports whether the frequency is still positive at the line's
// last flow, which the line can then carry.
func (l line) endsAbruptly() bool { return l.table != nil && l.table.abrupt }

func (l *loading) cost() float64 {
	cost := l.alpha
	for i, v := range l.flows {
		cost += l.all[i].time * v
	}
	return cost
}
