package solver

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
)

// The limits of a study. Each stop costs a fresh reading of its models.
const (
	mostTrials = 2_000_000
	mostStops  = 100_000
)

// A Parameter is a quantity that a study varies, and the values it takes. They
// must be finite, and may be uneven and in any order.
type Parameter struct {
	Name   string // for tables and charts
	Values []float64
}

// A Study is the result of [Vary] or [VaryTwo]. It is a snapshot: reading it
// builds no stop and calls no model.
type Study struct {
	X, Y   Parameter
	Trials [][]Trial // Trials[j][i] is at Y.Values[j] and X.Values[i]

	// Curves is nil unless X is the demand. Curves[j] is then the sweep at
	// Y.Values[j] over the feasible demands, and has no points if there are none.
	Curves []Curve
}

// A Trial is one point of a study. If Err is not nil the point is a gap: every
// number but Demand is NaN, with as many flows as the stop had lines.
type Trial struct {
	Comparison
	Err error // why the point is infeasible
}

// Vary sweeps the demands at the stop that build returns for each value of a
// parameter. The study's X is the demand, and its Y the parameter.
//
// A demand that saturates its stop is a gap, as is every demand at a stop that
// is invalid or whose build panics. It is an error if all points are gaps, if
// a demand is negative or not finite, or if there are more than 100,000 stops
// or 2,000,000 points. Build is called once for each value, in order, on the
// caller's goroutine, and each stop is solved before the next is built.
func Vary(build func(value float64) Stop, p Parameter, demands []float64) (Study, error) {
	return VaryContext(context.Background(), build, p, demands, nil)
}

// VaryContext is [Vary] with a context and progress, as in [SweepContext].
func VaryContext(ctx context.Context, build func(value float64) Stop, p Parameter, demands []float64, progress func(done, total int)) (Study, error) {
	s, err := newStudy(build != nil, Parameter{"demand", demands}, p.named("parameter"), len(p.Values), demands)
	if err != nil {
		return Study{}, err
	}
	if progress == nil {
		progress = func(int, int) {}
	}
	s.Curves = make([]Curve, len(s.Y.Values))
	width := len(s.X.Values)
	for j, value := range s.Y.Values {
		stop, err := buildStop(ctx, func() Stop { return build(value) })
		if err := s.checkRoom(stop); err != nil {
			return Study{}, err
		}
		var refused []error
		if err == nil {
			s.Curves[j], refused, err = sweepFeasible(ctx, stop, s.X.Values, func(done, _ int) { progress(j*width+done, s.size()) })
		}
		if ctx.Err() != nil {
			return Study{}, ctx.Err()
		}
		s.Trials[j] = make([]Trial, width)
		solved := s.Curves[j].Points
		for i, x := range s.X.Values {
			switch {
			case err != nil:
				s.Trials[j][i] = gapAt(x, stop, err)
			case refused[i] != nil:
				s.Trials[j][i] = gapAt(x, stop, refused[i])
			default:
				s.Trials[j][i], solved = Trial{Comparison: solved[0]}, solved[1:]
			}
		}
		progress((j+1)*width, s.size())
	}
	return s.unlessAllGaps()
}

// VaryTwo compares the equilibrium and the optimum, at one demand, at the stop
// that build returns for each pair of values of two parameters. Gaps, errors
// and limits are as in [Vary].
func VaryTwo(build func(x, y float64) Stop, x, y Parameter, demand float64) (Study, error) {
	return VaryTwoContext(context.Background(), build, x, y, demand, nil)
}

// VaryTwoContext is [VaryTwo] with a context and progress, as in [SweepContext].
func VaryTwoContext(ctx context.Context, build func(x, y float64) Stop, x, y Parameter, demand float64, progress func(done, total int)) (Study, error) {
	s, err := newStudy(build != nil, x.named("x"), y.named("y"), len(x.Values)*len(y.Values), []float64{demand})
	if err != nil {
		return Study{}, err
	}
	width := len(s.X.Values)
	for j, b := range s.Y.Values {
		s.Trials[j] = make([]Trial, width)
		for i, a := range s.X.Values {
			stop, err := buildStop(ctx, func() Stop { return build(a, b) })
			if err := s.checkRoom(stop); err != nil {
				return Study{}, err
			}
			if err == nil {
				s.Trials[j][i].Comparison, err = compareAt(ctx, stop, demand)
			}
			if ctx.Err() != nil {
				return Study{}, ctx.Err()
			}
			if err != nil {
				s.Trials[j][i] = gapAt(demand, stop, err)
			}
			if progress != nil {
				progress(j*width+i+1, s.size())
			}
		}
	}
	return s.unlessAllGaps()
}

func (p Parameter) named(fallback string) Parameter {
	if strings.TrimSpace(p.Name) == "" {
		p.Name = fallback
	}
	return p
}

// newStudy refuses whatever is wrong with the call rather than with one stop.
func newStudy(canBuild bool, x, y Parameter, stops int, demands []float64) (Study, error) {
	if !canBuild {
		return Study{}, errorf(ErrArgument, "the function that builds the stop is nil")
	}
	if nx, ny := len(x.Values), len(y.Values); int64(nx)*int64(ny) > mostTrials || stops > mostStops {
		return Study{}, errorf(ErrArgument, "%d values of %q by %d of %q are too many; a study holds at most %d stops and %d points",
			nx, x.Name, ny, y.Name, mostStops, mostTrials)
	}
	unlimited := problem{saturation: inf}
	for _, demand := range demands {
		if err := unlimited.checkDemand(demand); err != nil {
			return Study{}, err
		}
	}
	for _, p := range []Parameter{x, y} {
		if len(p.Values) == 0 {
			return Study{}, errorf(ErrArgument, "%q has no values; give it at least one", p.Name)
		}
		for _, v := range p.Values {
			if !(math.Abs(v) < inf) {
				return Study{}, errorf(ErrArgument, "%q has the value %g; its values must be finite", p.Name, v)
			}
		}
	}
	x.Values, y.Values = slices.Clone(x.Values), slices.Clone(y.Values)
	return Study{X: x, Y: y, Trials: make([][]Trial, len(y.Values))}, nil
}

func (s Study) size() int { return len(s.X.Values) * len(s.Y.Values) }

// checkRoom applies a sweep's limit on memory, once the number of lines is known.
func (s Study) checkRoom(stop Stop) error { return checkRoom(s.size(), len(stop), "points") }

func (s Study) unlessAllGaps() (Study, error) {
	for _, row := range s.Trials {
		if slices.ContainsFunc(row, func(t Trial) bool { return t.Err == nil }) {
			return s, nil
		}
	}
	return Study{}, fmt.Errorf("no point of the study is feasible; at %s = %g and %s = %g: %w",
		s.X.Name, s.X.Values[0], s.Y.Name, s.Y.Values[0], s.Trials[0][0].Err)
}

// buildStop returns what build does, or its panic as an error.
func buildStop(ctx context.Context, build func() Stop) (stop Stop, err error) {
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case error:
			err = fmt.Errorf("building the stop panicked: %w", cause)
		default:
			err = fmt.Errorf("building the stop panicked: %v", cause)
		}
	}()
	return build(), nil
}

// sweepFeasible sweeps the demands that the stop can carry, and says why it
// cannot carry each of the others.
func sweepFeasible(ctx context.Context, stop Stop, demands []float64, progress func(done, total int)) (Curve, []error, error) {
	p, err := newProblem(ctx, stop)
	if err != nil {
		return Curve{}, nil, err
	}
	refused, feasible := make([]error, len(demands)), make([]float64, 0, len(demands))
	for i, x := range demands {
		if refused[i] = p.checkDemand(x); refused[i] == nil {
			feasible = append(feasible, x)
		}
	}
	curve, _, err := p.sweep(ctx, feasible, progress)
	return curve, refused, err
}

// compareAt is [Stop.Compare] that can be cancelled.
func compareAt(ctx context.Context, stop Stop, demand float64) (c Comparison, err error) {
	p, err := newProblem(ctx, stop, demand)
	if err != nil {
		return c, err
	}
	both, err := p.solveBoth(ctx, demand, demand)
	if err != nil {
		return c, err
	}
	c = both.newComparer().at(demand)
	return c, p.confirm(ctx, c.Equilibrium, c.Optimum)
}

func gapAt(demand float64, stop Stop, reason error) Trial {
	nan := math.NaN()
	unknown := func() Assignment {
		return Assignment{Demand: demand, Flows: slices.Repeat([]float64{nan}, len(stop)), Cost: nan, Alpha: nan, Lambda: nan}
	}
	return Trial{Comparison{Demand: demand, Equilibrium: unknown(), Optimum: unknown(), PriceOfAnarchy: nan}, reason}
}
