package fit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"wardrop/solver"
)

// An abort is the panic that carries an error out of a search.
type abort struct{ err error }

// A point has one coordinate for each free parameter.
type point struct {
	x         []float64
	sum       float64 // of squares; +Inf where the model lacks a wait
	converged bool
}

func bySum(a, b point) int { return cmp.Compare(a.sum, b.sum) }

type problem struct {
	ctx    context.Context
	family Family
	data   []Observation
	stated bool      // whether the data have standard errors
	free   []int     // indexes of the parameters that are not fixed
	base   []float64 // every parameter's value, of which the fixed are used
	f      []float64 // the frequencies at the last point
	starts []point   // best first
	minima []point   // best first
}

func newProblem(ctx context.Context, family Family, data []Observation) *problem {
	p := &problem{ctx: ctx, family: family, data: data, stated: data[0].StdErr > 0, f: make([]float64, len(data))}
	for i, parameter := range family.parameters {
		value, held := family.held(parameter.Name)
		if p.base = append(p.base, value); !held {
			p.free = append(p.free, i)
		}
	}
	return p
}

func (p *problem) parameter(j int) Parameter { return p.family.parameters[p.free[j]] }

func (p *problem) values(x []float64) []float64 {
	values := slices.Clone(p.base)
	for j, i := range p.free {
		values[i] = p.parameter(j).value(x[j])
	}
	return values
}

func (p *problem) describe(values []float64) string {
	parts := p.family.names()
	for i := range parts {
		parts[i] += fmt.Sprintf(" = %.6g", values[i])
	}
	return p.family.name + " with " + strings.Join(parts, ", ")
}

// frequencies builds a model and reads it into p.f.
func (p *problem) frequencies(values []float64) solver.Model {
	if err := p.ctx.Err(); err != nil {
		panic(abort{err})
	}
	at := -1
	defer func() {
		r := recover()
		if a, ours := r.(abort); ours {
			panic(a)
		} else if r != nil {
			where := "while it was built"
			if at >= 0 {
				where = fmt.Sprintf("at observation %d (flow %g)", at+1, p.data[at].Flow)
			}
			panic(abort{cmp.Or(p.ctx.Err(), fmt.Errorf("%w: %s panicked %s: %v", ErrFamily, p.describe(values), where, r))})
		}
	}()
	model := p.family.build(slices.Clone(values))
	if model == nil {
		panic(abort{fmt.Errorf("%w: %s is a nil model", ErrFamily, p.describe(values))})
	}
	for at = range p.data {
		p.f[at] = model.Frequency(p.data[at].Flow)
	}
	return model
}

func (p *problem) residual(o Observation, fitted float64) float64 {
	if p.stated {
		return (o.Wait - fitted) / o.StdErr
	}
	return math.Log(o.Wait / fitted)
}

// leastVariance is the floor under the variance of a scaled residual. Without
// one, exact data would let rounding pass for information.
func (p *problem) leastVariance() float64 {
	if p.stated {
		return 1
	}
	return 1e-12
}

func unusable(f float64) bool { return !(0 < f && f < inf) }

// residuals fills r and returns its sum of squares.
func (p *problem) residuals(r, x []float64) float64 {
	values := p.values(x)
	if !finite(floats.Norm(values, 1)) {
		return inf
	}
	if p.frequencies(values); slices.ContainsFunc(p.f, unusable) {
		return inf
	}
	for i, o := range p.data {
		r[i] = p.residual(o, 1/p.f[i])
	}
	if sum := floats.Dot(r, r); sum < 1e200 {
		return sum
	}
	return inf
}

func (p *problem) at(x []float64) point {
	return point{x: x, sum: p.residuals(make([]float64, len(p.data)), x)}
}

// jacobian returns the derivatives of the residuals r at x, a column for each
// coordinate. The column of the held one, if any, is zero.
func (p *problem) jacobian(r, x []float64, held int) [][]float64 {
	const h = 1e-6
	columns, below, y := make([][]float64, len(x)), make([]float64, len(r)), slices.Clone(x)
	for j := range x {
		if columns[j] = make([]float64, len(r)); j == held {
			continue
		}
		width := 0.0
		for k, side := range [][]float64{columns[j], below} {
			if y[j] = x[j] + h*float64(1-2*k); p.residuals(side, y) < inf {
				width += h
			} else {
				copy(side, r)
			}
		}
		y[j] = x[j]
		floats.Sub(columns[j], below)
		floats.Scale(1/max(width, h), columns[j])
	}
	return columns
}

func (p *problem) guesses() [][]float64 {
	if p.family.guess == nil {
		var values []float64
		for _, parameter := range p.family.parameters {
			values = append(values, parameter.Start)
		}
		return [][]float64{values}
	}
	o := outline{low: inf}
	for _, d := range p.data {
		o = outline{max(o.flow, d.Flow), min(o.low, d.Wait), max(o.high, d.Wait)}
	}
	o.flow = cmp.Or(o.flow, 1)
	return p.family.guess(o)
}

// explore searches from the family's guesses, and from the best of a scatter
// around the first, which widens until it meets models that carry every flow.
func (p *problem) explore() {
	for _, values := range p.guesses() {
		x := make([]float64, len(p.free))
		for j, i := range p.free {
			x[j] = p.parameter(j).coordinate(values[i])
		}
		p.starts = append(p.starts, p.at(x))
	}
	first := p.starts[0].x
	random := rand.New(rand.NewPCG(1, 1))
	var scatter []point
	for try := 0; try < 1000 && len(scatter) < 12*len(first); try++ {
		x := slices.Clone(first)
		for j := range x {
			x[j] += (1.5 + float64(try)/100) * random.NormFloat64()
		}
		if q := p.at(x); q.sum < inf {
			scatter = append(scatter, q)
		}
	}
	slices.SortStableFunc(scatter, bySum)
	p.starts = slices.DeleteFunc(p.starts, func(q point) bool { return q.sum == inf })
	p.starts = append(p.starts, scatter[:min(len(scatter), max(2, 6-len(p.starts)))]...)
	if len(p.starts) == 0 {
		values := p.values(first)
		p.frequencies(values)
		i := max(0, slices.IndexFunc(p.f, unusable))
		panic(abort{fmt.Errorf("%w: %s has frequency %g at observation %d (flow %g), and no values were found that give every observed flow a wait; check the fixed and starting values, and the units",
			ErrFamily, p.describe(values), p.f[i], i+1, p.data[i].Flow)})
	}
	slices.SortStableFunc(p.starts, bySum)
	for _, start := range p.starts {
		p.descend(start)
	}
}

// descend adds the minimum that is reached from a point.
func (p *problem) descend(from point) {
	p.minima = append(p.minima, p.minimize(from, -1))
	slices.SortStableFunc(p.minima, bySum)
}

func (p *problem) notConverged(q point) error {
	return fmt.Errorf("%w: it was still improving at %s; try other starting values, or fix a parameter", ErrNotConverged, p.describe(p.values(q.x)))
}
