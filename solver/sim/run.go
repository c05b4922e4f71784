package sim

import (
	"context"
	"errors"
	"runtime"
	"sync"
	"sync/atomic"

	"wardrop/solver"
)

// Settings describes a run. The zero value runs the stop as its models describe
// it, for long enough to measure the mean wait to about 1%.
type Settings struct {
	// Services has an entry for each of the stop's lines, or one for them all,
	// or none. The stop's models make the prediction whatever it says.
	Services []Service

	Seed         int
	Replications int     // independent runs; 40 by default, and at most 10,000
	WarmUp       float64 // the time discarded at the start of each; by default, enough
	Duration     float64 // the time measured in each, after the warm-up
}

// Run simulates the stop with passengers who follow the given strategies, such
// as those that [solver.Stop.Strategies] returns for an equilibrium or an
// optimum. Passengers keep to their strategy, however long the queue.
//
// If some lines lack room for the passengers who accept no others, the error is
// [solver.ErrSaturated]. A run too short to trust succeeds, with Warnings.
func Run(stop solver.Stop, strategies []solver.Strategy, settings Settings) (Result, error) {
	return RunContext(context.Background(), stop, strategies, settings, nil)
}

// RunContext is Run that gives up with ctx's error once ctx is done. Unless
// progress is nil, it is told on the caller's goroutine how many replications
// have ended.
func RunContext(ctx context.Context, stop solver.Stop, strategies []solver.Strategy, settings Settings, progress func(done, total int)) (Result, error) {
	if err := errors.Join(ctx.Err(), settings.check(), checkSize(stop, strategies)); err != nil {
		return Result{}, err
	}
	// The vehicles may have room where the models have none. There is then no
	// prediction, but still something to measure.
	usage, saturated := predict(stop, strategies)
	if saturated != nil && !errors.Is(saturated, solver.ErrSaturated) {
		return Result{}, saturated
	}
	s, err := newSystem(stop, strategies, settings.Services)
	if err != nil {
		return Result{}, err
	}
	strain, err := s.strain()
	if err != nil {
		return Result{}, err
	}
	settings, warnings, err := s.plan(settings, strain)
	if err != nil {
		return Result{}, err
	}
	tallies, err := s.replicateAll(ctx, settings, progress)
	if err != nil {
		return Result{}, err
	}
	r := s.measure(settings, tallies)
	r.Warnings = append(warnings, r.Warnings...)
	if saturated != nil {
		r.Warnings = append(r.Warnings, "The formula predicts nothing, as by its account "+saturated.Error()+".")
	} else {
		s.addPrediction(&r, usage)
	}
	return r, nil
}

func (s *system) replicateAll(ctx context.Context, c Settings, progress func(done, total int)) ([]tally, error) {
	var workers sync.WaitGroup
	defer workers.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel() // should progress panic

	tallies, ended := make([]tally, c.Replications), make(chan struct{}, c.Replications)
	var taken atomic.Int64
	for range min(runtime.GOMAXPROCS(0), len(tallies)) {
		workers.Go(func() {
			for i := int(taken.Add(1)) - 1; i < len(tallies) && ctx.Err() == nil; i = int(taken.Add(1)) - 1 {
				tallies[i] = s.replicate(ctx, c, i)
				ended <- struct{}{}
			}
		})
	}
	for done := range tallies {
		select {
		case <-ended:
		case <-ctx.Done():
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if progress != nil {
			progress(done+1, len(tallies))
		}
	}
	return tallies, nil
}
