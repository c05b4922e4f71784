package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
)

const (
	maxIterations = 500
	longestStep   = 2
)

// A descent chooses Levenberg-Marquardt directions for gonum's line search.
type descent struct {
	r       []float64
	columns [][]float64
	radius  float64   // the longest step to propose
	last    []float64 // where the last one began
	length  float64   // and its length
}

func (d *descent) InitDirection(loc *optimize.Location, dir []float64) float64 {
	return d.NextDirection(loc, dir)
}

func (d *descent) NextDirection(loc *optimize.Location, dir []float64) float64 {
	if d.last != nil {
		if taken := floats.Distance(loc.X, d.last, 2); taken < 0.75*d.length {
			d.radius = taken
		} else {
			d.radius = min(2*d.radius, longestStep)
		}
	}
	d.step(dir, d.radius)
	d.last, d.length = slices.Clone(loc.X), floats.Norm(dir, 2)
	return 1
}

// step sets dir to the Gauss-Newton step, damped until it is within the radius,
// and returns the fall in the sum of squares that it promises.
func (d *descent) step(dir []float64, radius float64) (gain float64) {
	clear(dir)
	var svd mat.SVD
	if !svd.Factorize(mat.NewDense(len(dir), len(d.r), slices.Concat(d.columns...)), mat.SVDThin) {
		return inf
	}
	var directions, effects mat.Dense
	svd.UTo(&directions)
	svd.VTo(&effects)
	s := svd.Values(nil)
	along, length := make([]float64, len(s)), make([]float64, len(s))
	mat.NewVecDense(len(s), along).MulVec(effects.T(), mat.NewVecDense(len(d.r), d.r))
	for damping := max(1e-18*s[0]*s[0], 1e-200); ; damping *= 2 {
		for k := range s {
			length[k] = -s[k] * along[k] / (s[k]*s[k] + damping)
		}
		if !(floats.Norm(length, 2) > radius) {
			break
		}
	}
	for k := range s {
		gain -= s[k] * length[k] * (2*along[k] + s[k]*length[k])
		for j := range dir {
			dir[j] += directions.At(j, k) * length[k]
		}
	}
	return gain
}

// unit is about the rise in the sum of squares that one standard error makes.
func (p *problem) unit(sum float64) float64 {
	return max(p.leastVariance(), sum/float64(len(p.data)))
}

// minimize descends from a point while one coordinate, or none if it is −1, is
// held. It drives gonum's method step by step, because optimize.Minimize would
// call the family on other goroutines.
func (p *problem) minimize(from point, held int) point {
	n := len(from.x)
	best := point{x: from.x, sum: from.sum, converged: true}
	if n == 0 || n == 1 && held == 0 {
		return best
	}
	d := &descent{r: make([]float64, len(p.data)), radius: 1}
	loc := &optimize.Location{X: slices.Clone(from.x), Gradient: make([]float64, n)}
	evaluate := func(op optimize.Operation) {
		if held >= 0 {
			loc.X[held] = from.x[held]
		}
		if op&optimize.FuncEvaluation != 0 {
			loc.F = p.residuals(d.r, loc.X)
		}
		if op&optimize.GradEvaluation != 0 {
			d.columns = p.jacobian(d.r, loc.X, held)
			for j, column := range d.columns {
				loc.Gradient[j] = 2 * floats.Dot(column, d.r)
			}
		}
	}
	// A profile needs only the height of the minimum, and not its place.
	tolerance := 1e-11
	if held >= 0 {
		tolerance = 1e-6
	}
	scratch := make([]float64, n)
	promise := func() float64 { return d.step(scratch, 1) / p.unit(best.sum) }
	evaluate(optimize.FuncEvaluation | optimize.GradEvaluation)
	left, sums := promise(), []float64{best.sum}
	method := optimize.LinesearchMethod{NextDirectioner: d, Linesearcher: &optimize.Backtracking{DecreaseFactor: 0.1}}
	for op, err := method.Init(loc); err == nil && left > tolerance; op, err = method.Iterate(loc) {
		if op != optimize.MajorIteration {
			evaluate(op)
			continue
		}
		best.x, best.sum = slices.Clone(loc.X), loc.F
		left, sums = promise(), append(sums, loc.F)
		if k := len(sums) - 1; k >= 10 && sums[k-10]-sums[k] < 1e-5*p.unit(best.sum) {
			break
		} else if k >= maxIterations {
			// A valley that runs to infinity is never finished, but it levels out.
			best.converged = sums[k-100]-sums[k] < 1e-2*p.unit(best.sum)
			return best
		}
	}
	if left > 1e-4 {
		return p.simplex(best, held)
	}
	return best
}

// simplex finishes a search that the derivatives misled, as they do at a kink or
// at the edge of the model's domain.
func (p *problem) simplex(from point, held int) point {
	whole := func(y []float64) []float64 {
		if y = slices.Clone(y); held >= 0 {
			return slices.Insert(y, held, from.x[held])
		}
		return y
	}
	start := slices.Clone(from.x)
	if held >= 0 {
		start = slices.Delete(start, held, held+1)
	}
	// gonum asks from its own goroutines, and this one answers.
	asked, answers := make(chan []float64), make(chan float64)
	program := optimize.Problem{Func: func(y []float64) float64 {
		asked <- whole(y)
		return <-answers
	}}
	settings := &optimize.Settings{
		FuncEvaluations: 1000 * len(start),
		Converger:       &optimize.FunctionConverge{Absolute: 1e-5 * p.unit(from.sum), Iterations: 25 * len(start)},
	}
	var converged bool
	go func() {
		defer close(asked)
		r, err := optimize.Minimize(program, start, settings, &optimize.NelderMead{})
		converged = err == nil && r.Status != optimize.FunctionEvaluationLimit
	}()
	owed := false
	defer func() { // after an abort, let gonum run out on a flat function
		for ; owed; _, owed = <-asked {
			answers <- math.MaxFloat64
		}
	}()
	for x := range asked {
		owed = true
		q := p.at(x)
		if owed = false; q.sum < from.sum {
			from = q
		}
		answers <- q.sum
	}
	from.converged = converged
	return from
}
