package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// A TollCurve holds the tolls along a sweep. It is a snapshot: reading it calls
// no model.
type TollCurve struct {
	Curve  Curve       // the sweep itself
	Points []TollPoint // one for each demand, in the order given

	// Kinks holds the tolls, in order of demand, at the kinks of Curve, and
	// just beside those at which a toll jumps.
	Kinks []TollPoint
}

// A TollPoint is the result of [Stop.Tolls] at one demand.
type TollPoint struct {
	Demand float64
	Tolls  []float64 // τ, in the order of the stop's lines
}

// A StrategyCurve holds the strategy flows along a sweep. It is a snapshot:
// reading it calls no model.
type StrategyCurve struct {
	Curve  Curve           // the sweep itself
	Points []StrategyPoint // one for each demand, in the order given
	Kinks  []StrategyPoint // one for each kink of Curve
}

// A StrategyPoint is the result of [Stop.Strategies] for the equilibrium and
// for the optimum at one demand.
type StrategyPoint struct {
	Demand               float64
	Equilibrium, Optimum []Strategy
}

// SweepTolls is [Sweep] with [Stop.Tolls] at each demand. It reads the models
// only once.
func SweepTolls(stop Stop, demands []float64) (TollCurve, error) {
	return SweepTollsContext(context.Background(), stop, demands, nil)
}

// SweepTollsContext is [SweepTolls] with a context and progress, as in [SweepContext].
func SweepTollsContext(ctx context.Context, stop Stop, demands []float64, progress func(done, total int)) (TollCurve, error) {
	if err := checkSeries(len(demands), len(stop), 32+8*len(stop)); err != nil {
		return TollCurve{}, err
	}
	curve, both, err := sweep(ctx, stop, demands, half(progress, 0))
	if err != nil {
		return TollCurve{}, err
	}
	at := func(c Comparison) TollPoint { return TollPoint{c.Demand, both.tolls(c.Optimum)} }
	points, err := each(ctx, curve.Points, half(progress, 1), func(c Comparison) (TollPoint, error) { return at(c), nil })
	if err != nil {
		return TollCurve{}, err
	}
	if len(demands) == 0 {
		return TollCurve{Curve: curve}, nil
	}
	// A toll jumps at a kink of w, though no flow does.
	const aside, jump = 1e-7, 1e-4
	var kinks []TollPoint
	comparer, least, most := both.newComparer(), slices.Min(demands), slices.Max(demands)
	for _, k := range curve.Kinks {
		if ctx.Err() != nil {
			return TollCurve{}, ctx.Err()
		}
		here := at(k)
		kinks = append(kinks, here)
		for _, x := range []float64{k.Demand * (1 - aside), k.Demand * (1 + aside)} {
			if x < max(least, leastDemand) || x > most {
				continue
			}
			near := at(comparer.at(x))
			if !slices.EqualFunc(here.Tolls, near.Tolls, func(a, b float64) bool { return math.Abs(a-b) <= jump*k.Optimum.Lambda }) {
				kinks = append(kinks, near)
			}
		}
	}
	slices.SortStableFunc(kinks, func(a, b TollPoint) int { return cmp.Compare(a.Demand, b.Demand) })
	return TollCurve{curve, points, kinks}, nil
}

// SweepStrategies is [Sweep] with [Stop.Strategies] for both assignments at each
// demand. It samples the models only once, and then asks each for its frequency
// at the flows found.
func SweepStrategies(stop Stop, demands []float64) (StrategyCurve, error) {
	return SweepStrategiesContext(context.Background(), stop, demands, nil)
}

// SweepStrategiesContext is [SweepStrategies] with a context and progress, as in [SweepContext].
func SweepStrategiesContext(ctx context.Context, stop Stop, demands []float64, progress func(done, total int)) (StrategyCurve, error) {
	// Room for two strategies in each assignment, which is usual.
	if err := checkSeries(len(demands), len(stop), 56+4*(48+8*len(stop))); err != nil {
		return StrategyCurve{}, err
	}
	curve, both, err := sweep(ctx, stop, demands, half(progress, 0))
	if err != nil {
		return StrategyCurve{}, err
	}
	at := func(c Comparison) (StrategyPoint, error) {
		var found [2][]Strategy
		for i, a := range []Assignment{c.Equilibrium, c.Optimum} {
			l, err := both.load(a)
			if err != nil {
				return StrategyPoint{}, fmt.Errorf("at demand %.12g: %w", c.Demand, err)
			}
			found[i] = l.strategies()
		}
		return StrategyPoint{c.Demand, found[0], found[1]}, nil
	}
	result := StrategyCurve{Curve: curve}
	if result.Kinks, err = each(ctx, curve.Kinks, nil, at); err != nil {
		return StrategyCurve{}, err
	}
	if result.Points, err = each(ctx, curve.Points, half(progress, 1), at); err != nil {
		return StrategyCurve{}, err
	}
	return result, nil
}

// checkSeries is checkRoom for a sweep that keeps extra bytes at each demand.
func checkSeries(points, lines, extra int) error {
	if most := (4 << 30) / int64(144+16*lines+extra); int64(points) > most {
		return errorf(ErrDemand, "%d demands are too many; this sweep of %d lines holds at most %d", points, lines, most)
	}
	return nil
}

// half reports one of two passes over the demands as that half of the whole.
func half(progress func(done, total int), pass int) func(done, total int) {
	if progress == nil {
		return nil
	}
	return func(done, total int) { progress((pass*total+done)/2, total) }
}

// each applies f to every point, on the caller's goroutine, as f may call a model.
func each[T any](ctx context.Context, points []Comparison, progress func(done, total int), f func(Comparison) (T, error)) ([]T, error) {
	results := make([]T, len(points))
	for k, c := range points {
		err := ctx.Err()
		if err == nil {
			results[k], err = f(c)
		}
		if err != nil {
			return nil, err
		}
		if progress != nil && (k%1024 == 1023 || k == len(points)-1) {
			progress(k+1, len(points))
		}
	}
	return results, nil
}

// sweep returns a curve, and the solutions from which it was read.
func sweep(ctx context.Context, stop Stop, demands []float64, progress func(done, total int)) (Curve, pair, error) {
	p, err := newProblem(ctx, stop, demands...)
	if err != nil {
		return Curve{}, pair{}, err
	}
	both, err := p.solveBoth(ctx, 0, p.mostDemand())
	if err != nil {
		return Curve{}, pair{}, err
	}
	curve := Curve{Stop: p.stop}
	if curve.EquilibriumThresholds, err = p.thresholds(ctx, equilibrium, both.selfish); err != nil {
		return Curve{}, pair{}, err
	}
	if curve.OptimumThresholds, err = p.thresholds(ctx, optimum, both.social); err != nil && !errors.Is(err, ErrNotConcave) {
		return Curve{}, pair{}, err
	}
	if len(demands) == 0 {
		return curve, both, nil
	}
	swept := Range{slices.Min(demands), slices.Max(demands)}
	curve.Kinks, curve.Inefficient = both.kinks(ctx, swept), both.inefficient(ctx, swept)
	curve.Points = both.compareAll(ctx, demands, progress)
	if ctx.Err() != nil {
		return Curve{}, pair{}, ctx.Err()
	}
	// Confirming every point would cost more than the sweep.
	for i := 0; i < len(demands); i += 1 + len(demands)/64 {
		if err := p.confirm(ctx, curve.Points[i].Equilibrium, curve.Points[i].Optimum); err != nil {
			return Curve{}, pair{}, err
		}
	}
	return curve, both, nil
}

// tolls returns the tolls that go with an optimum.
func (p *problem) tolls(a Assignment) []float64 {
	tolls := make([]float64, len(p.stop))
	if a.Alpha == 0 {
		return tolls
	}
	at, lambda := p.pointsAt(a.Alpha), a.Lambda
	slopes := optimum.rates(at)
	if left, right := p.slopesAt(a.Alpha*(1-kinkWidth)), p.slopesAt(a.Alpha*(1+kinkWidth)); p.lambda(right) > p.lambda(left)*(1+1e-6) {
		// At a kink of w, take the slopes between its two sides for which ψ(λ) = 1.
		if !slices.ContainsFunc(p.groups, func(g group) bool { return g.time == lambda }) {
			lambda = p.lambda(left)
			for i, v := range a.Flows {
				if v > 0 {
					lambda = max(lambda, p.stop[i].Time)
				}
			}
		}
		high, low := p.psi(left, lambda), p.psi(right, lambda)
		weight := min(max((1-low)/(high-low), 0), 1)
		for _, l := range p.lines {
			if l.time < lambda {
				slopes[l.index] = weight*left[l.index] + (1-weight)*right[l.index]
			}
		}
	}
	for _, l := range p.lines {
		if i := l.index; l.time < lambda && !l.walks() {
			tolls[i] = (lambda - l.time) * max(1-slopes[i]/equilibrium.rate(&at[i]), 0)
		}
	}
	return tolls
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
