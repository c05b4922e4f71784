package solver

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

// A Curve is the result of a sweep. It is a snapshot: reading it calls no
// model, and later changes to the stop do not reach it.
type Curve struct {
	Stop   Stop
	Points []Comparison // one for each demand, in the order given

	// Kinks holds the solutions, in order of demand, at every demand in the
	// swept range where a flow or a cost bends or jumps. A jump has two, at
	// adjacent float64 demands.
	Kinks []Comparison

	// The stop's thresholds, within the swept range or not. OptimumThresholds
	// is nil if the optimum jumps; [Stop.OptimumThresholds] says where.
	EquilibriumThresholds, OptimumThresholds []Threshold

	// Inefficient holds the parts of the swept range, in order, where the
	// price of anarchy exceeds 1.
	Inefficient []Range
}

// A Range is an interval of demand.
type Range struct{ From, To float64 }

// Span returns n evenly spaced numbers from first to last, both included. It
// returns first alone if n is 1, and nothing if n is less.
func Span(first, last float64, n int) []float64 {
	if n < 1 {
		return nil
	}
	span := make([]float64, n)
	for i := 1; i < n-1; i++ {
		span[i] = first + (last-first)*float64(i)/float64(n-1)
	}
	span[n-1], span[0] = last, first
	return span
}

// Sweep compares the equilibrium and the optimum at each of the demands, which
// may be in any order. It is much faster than a loop over [Stop.Compare]. It
// uses every core, but its results do not depend on their number. A sweep
// whose points would take more than 4 GiB is refused.
func Sweep(stop Stop, demands []float64) (Curve, error) {
	return SweepContext(context.Background(), stop, demands, nil)
}

// SweepContext is [Sweep] that gives up with ctx's error once ctx is done.
// Unless progress is nil, it is told from time to time, on the caller's
// goroutine, how many demands have been solved.
func SweepContext(ctx context.Context, stop Stop, demands []float64, progress func(done, total int)) (Curve, error) {
	if err := checkRoom(len(demands), len(stop), "demands"); err != nil {
		return Curve{}, err
	}
	curve, _, err := sweep(ctx, stop, demands, progress)
	return curve, err
}

// sweep returns a curve, and the solutions from which it was read.
func sweep(ctx context.Context, stop Stop, demands []float64, progress func(done, total int)) (Curve, pair, error) {
	p, err := newProblem(ctx, stop, demands...)
	if err != nil {
		return Curve{}, pair{}, err
	}
	return p.sweep(ctx, demands, progress)
}

// sweep needs demands that checkDemand accepts.
func (p *problem) sweep(ctx context.Context, demands []float64, progress func(done, total int)) (Curve, pair, error) {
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

// checkRoom refuses a sweep whose points would take more than 4 GiB.
func checkRoom(points, lines int, what string) error {
	const budget, pointSize = 4 << 30, 144
	if most := budget / (pointSize + 16*int64(lines)); int64(points) > most {
		return errorf(ErrDemand, "%d %s are too many; a sweep of %d lines holds at most %d", points, what, lines, most)
	}
	return nil
}

// compareAll solves the demands on every core. Each batch starts cold, and its
// size depends only on the stop, so the results do not depend on who took it.
func (p pair) compareAll(ctx context.Context, demands []float64, progress func(done, total int)) []Comparison {
	total, width := len(demands), 2*len(p.stop)
	size := max(8, 8192/width)
	batches := (total + size - 1) / size
	points := make([]Comparison, total)
	useHugePages(points)

	var workers sync.WaitGroup
	defer workers.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel() // progress may panic, or end the goroutine

	var taken atomic.Int64
	solved := make(chan int, batches)
	for range min(runtime.GOMAXPROCS(0), batches) {
		workers.Go(func() {
			for ctx.Err() == nil {
				start := int(taken.Add(1)-1) * size
				if start >= total {
					return
				}
				batch := demands[start:min(start+size, total)]
				c, flows := p.newComparer(), make([]float64, len(batch)*width)
				for i, x := range batch {
					c.into(&points[start+i], flows[i*width:], x)
				}
				solved <- len(batch)
			}
		})
	}
	for done := 0; done < total && ctx.Err() == nil; {
		select {
		case n := <-solved:
			if done += n; progress != nil {
				progress(done, total)
			}
		case <-ctx.Done():
		}
	}
	return points
}
