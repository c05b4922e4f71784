package fit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// reach is how far a profile goes past both the estimate and the best start
// before it counts as open: a factor of about a million.
const reach = 14

// An analysis finds how well the data determine each parameter at one minimum.
type analysis struct {
	*problem
	best                       point
	columns                    [][]float64 // the Jacobian
	freedom                    int
	variance, quantile, pValue float64
	estimates                  []Estimate // of the free parameters
}

// analyse returns nil if it finds a better minimum, which it adds to the rest.
func (p *problem) analyse(stage func(done int)) *analysis {
	a := &analysis{problem: p, best: p.minima[0]}
	if !a.best.converged {
		panic(abort{p.notConverged(a.best)})
	}
	stage(1)
	r := make([]float64, len(p.data))
	p.residuals(r, a.best.x)
	a.columns = p.jacobian(r, a.best.x, -1)
	a.dropRounding()
	a.freedom = len(r) - len(basis(a.columns))
	a.noise()
	for j := range p.free {
		e, ok := a.estimate(j)
		if !ok {
			return nil
		}
		a.estimates = append(a.estimates, e)
		stage(j + 2)
	}
	return a
}

// estimate reports false if it finds a better minimum.
func (a *analysis) estimate(j int) (Estimate, bool) {
	p, x := a.parameter(j), a.best.x[j]
	e := Estimate{Name: p.Name, Value: p.value(x), StdErr: inf, Lower: p.Min, Upper: p.top()}
	if !a.stated && (a.freedom == 0 || len(a.data) <= len(a.free)) {
		e.Undetermined = fmt.Sprintf("too few observations (%d) to estimate %s and the scatter; add some, or give standard errors",
			len(a.data), count(len(a.free), "parameter"))
		return e, true
	}
	own := a.ownEffect(j)
	linear := math.Sqrt(a.variance) / own // the standard error of x
	var ends [2]end
	for k, sign := range []float64{-1, 1} {
		if ends[k] = a.profile(j, sign, a.quantile*linear); ends[k].kind == improved {
			return e, false
		}
	}
	lower, upper := ends[0].kind == closed, ends[1].kind == closed
	if lower && upper && own == 0 { // a step in the model, or rounding, closed it
		lower, upper = false, false
	}
	if lower {
		e.Lower = p.value(ends[0].x)
	}
	if upper {
		e.Upper = p.value(ends[1].x)
	}
	if !lower || !upper {
		e.Undetermined = a.explain(j, ends, own == 0)
		return e, true
	}
	// So wide an interval is often closed only by another parameter's bound.
	if !p.signed() && ends[1].x-ends[0].x > math.Log(100) {
		e.Undetermined = fmt.Sprintf("values as far apart as %.4g and %.4g fit about as well", e.Lower, e.Upper)
		return e, true
	}
	e.StdErr = linear * (p.value(x+1e-4) - p.value(x-1e-4)) / 2e-4
	// Far from a parabola, the curvature at the minimum promises too much.
	if far := max(e.Upper-e.Value, e.Value-e.Lower) / a.quantile; far > 1.5*e.StdErr {
		e.StdErr = far
	}
	return e, true
}

// An end is where a profile stopped, and why.
type end struct {
	kind ending
	x    float64
}

type ending int

const (
	closed   ending = iota // the fit became too poor
	open                   // it never did
	blocked                // the model ceased to give waits, or to converge, first
	improved               // it became better than the best
)

// height is how many standard errors worse than the best a point is.
func (a *analysis) height(q point) float64 {
	return math.Sqrt(max(0, q.sum-a.best.sum) / a.variance)
}

// profile moves coordinate j one way, fitting the others, to the end of its 95%
// interval. The end is expected at the given distance.
func (a *analysis) profile(j int, sign, distance float64) end {
	in := a.best // the farthest point known to be inside
	for _, m := range a.minima {
		if a.height(m) < a.quantile && sign*(m.x[j]-in.x[j]) > 0 {
			in = m
		}
	}
	limit := max(sign*in.x[j], sign*a.starts[0].x[j]) + reach
	slope := make([]float64, len(in.x)) // of the valley, along j
	step := min(max(distance, 1e-9), 0.5)
	for range 300 {
		if sign*in.x[j] >= limit {
			return a.beyond(j, sign, in)
		}
		to := in.x[j] + sign*step
		q := a.refit(j, to, floats.AddScaledTo(make([]float64, len(slope)), in.x, sign*step, slope), in.x)
		h, below := a.height(q), a.height(in)
		near := math.Abs(h-a.quantile) < 0.01 || step < 1e-7 || h > a.quantile && h-below < 0.05
		if near && h > a.quantile-0.01 {
			// The others may be stuck in a valley that is no longer the lowest.
			for _, start := range a.starts[:min(3, len(a.starts))] {
				if other := a.refit(j, to, start.x); a.height(other) < h-0.02 {
					q, h, near = other, a.height(other), false
					step = max(step, min(distance, 0.5)/10)
				}
			}
		}
		switch {
		case a.better(q):
			a.descend(q)
			return end{kind: improved}
		case near && (h == inf || h > a.quantile-0.01 && !q.converged):
			return end{blocked, in.x[j]}
		case near && h > a.quantile-0.01:
			if h-below > 1e-3 {
				to = in.x[j] + (to-in.x[j])*min((a.quantile-below)/(h-below), 1.5)
			}
			return end{closed, to}
		case h >= a.quantile:
			step *= min(max((a.quantile-below)/(h-below), 0.2), 0.95)
		default:
			moved := q.x[j] - in.x[j]
			floats.Scale(1/moved, floats.SubTo(slope, q.x, in.x))
			step, in = min(3*step, longestStep), q
			if h > below {
				step = min(step, max(math.Abs(moved)*(a.quantile-h)/(h-below), 1e-12))
			}
		}
	}
	return end{blocked, in.x[j]}
}

// beyond ends an open profile, unless a better fit lies farther out still. One
// may, if a start in the wrong units left the parameter with no effect.
func (a *analysis) beyond(j int, sign float64, last point) end {
	for distance := 1.0; distance < 80; distance++ {
		x := slices.Clone(last.x)
		x[j] += sign * distance
		if q := a.at(x); a.better(q) {
			a.descend(q)
			return end{kind: improved}
		} else if q.sum == inf {
			break
		}
	}
	return end{open, last.x[j]}
}

func (a *analysis) better(q point) bool { return q.sum < a.best.sum-0.01*a.variance }

// refit holds coordinate j at a value, and fits the others from the best of the
// guesses.
func (a *analysis) refit(j int, value float64, guesses ...[]float64) point {
	best := point{sum: inf}
	for _, x := range guesses {
		x = slices.Clone(x)
		x[j] = value
		if q := a.at(x); q.sum < best.sum {
			best = q
		}
	}
	if best.sum == inf {
		return best
	}
	return a.minimize(best, j)
}
