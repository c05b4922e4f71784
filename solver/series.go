package solver

import (
	"cmp"
	"context"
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
