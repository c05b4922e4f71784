package solver_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"wardrop/solver"
)

func TestSweepOfThePaper(t *testing.T) {
	stop := paperStop(solver.Power{Rate: 16, Capacity: 20, Exponent: 0.2})
	curve, err := solver.Sweep(stop, []float64{200, 1})
	check(t, err)
	want := []float64{38.594519063, 62.716093478, 75.9375, 123.3984375}
	if len(curve.Kinks) != len(want) || len(curve.Inefficient) != 1 {
		t.Fatalf("kinks %v, inefficient %v", curve.Kinks, curve.Inefficient)
	}
	for i, x := range want {
		near(t, "kink", curve.Kinks[i].Demand, x, 1e-9)
	}
	near(t, "worst price of anarchy", curve.Kinks[2].PriceOfAnarchy, 1.071647943, 1e-9)
	near(t, "From", curve.Inefficient[0].From, want[0], 1e-9)
	near(t, "To", curve.Inefficient[0].To, want[3], 1e-9)

	if stop[0].Name = "renamed"; curve.Stop[0].Name != "express" {
		t.Error("the curve shares the caller's stop")
	}
	curve, err = solver.Sweep(stop, []float64{50, 70})
	check(t, err)
	if len(curve.Kinks) != 1 || !slices.Equal(curve.Inefficient, []solver.Range{{From: 50, To: 70}}) {
		t.Errorf("within [50, 70]: kinks %v, inefficient %v", curve.Kinks, curve.Inefficient)
	}
}

func TestOptimumThatJumps(t *testing.T) {
	stop := solver.Stop{
		{Name: "tram", Time: 0.25, Model: sShaped(16, 900, 0.4, 60, 4)},
		{Name: "bus", Time: 0.55, Model: solver.Power{Rate: 30, Capacity: 40, Exponent: 2}},
	}
	if _, err := stop.OptimumThresholds(); !errors.Is(err, solver.ErrNotConcave) || !strings.Contains(err.Error(), `"tram"`) {
		t.Errorf("error is %v", err)
	}
	curve, err := solver.Sweep(stop, []float64{1, 500})
	check(t, err)
	if curve.OptimumThresholds != nil || !curve.Points[0].Optimum.NonConcave || curve.Points[0].Equilibrium.NonConcave {
		t.Errorf("thresholds %v, first point %+v", curve.OptimumThresholds, curve.Points[0])
	}
	jumps := 0
	for i, right := range curve.Kinks[1:] {
		if left := curve.Kinks[i]; right.Demand == math.Nextafter(left.Demand, 1000) {
			jumps++
			near(t, "cost across the jump", right.Optimum.Cost, left.Optimum.Cost, 1e-12)
			near(t, "bus flow after the jump", right.Optimum.Flows[1], 0, 0)
		}
	}
	if jumps != 1 {
		t.Errorf("%d jumps in %v", jumps, curve.Kinks)
	}
}

func TestSweepIgnoresCoresAndOrder(t *testing.T) {
	stop, demands := paperStop(power(16, 20, 0.2)), solver.Span(0, 519, 40_000)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one, err := solver.Sweep(stop, demands)
	check(t, err)
	runtime.GOMAXPROCS(3)
	three, err := solver.Sweep(stop, demands)
	check(t, err)
	if !reflect.DeepEqual(one.Points, three.Points) {
		t.Error("the points depend on the number of cores")
	}
	place := func(i int) int { return i * 3571 % len(demands) }
	mixed := make([]float64, len(demands))
	for i := range mixed {
		mixed[i] = demands[place(i)]
	}
	other, err := solver.Sweep(stop, mixed)
	check(t, err)
	for i, p := range other.Points {
		sameComparison(t, p, one.Points[place(i)], 1e-11)
	}
}

func TestSmoothModelsTakeFewCalls(t *testing.T) {
	for i, f := range []fn{
		power(16, 20, 0.1), power(10, 40, 2), sShaped(16, 900, 0.4, 60, 4), always(3),
		solver.Poisson{Rate: 20, Capacity: 1500}.Frequency,
		func(v float64) float64 { return 14 * math.Exp(-v/150) },
		func(v float64) float64 { return 1 / (0.1 + math.Pow(v/300, 4)) },
	} {
		calls := 0
		_, err := solver.Sweep(solver.Stop{{Model: fn(func(v float64) float64 { calls++; return f(v) })}}, solver.Span(1, 300, 10_000))
		check(t, err)
		if t.Log(calls, "calls"); calls > 3000 {
			t.Errorf("model %d was called %d times", i, calls)
		}
	}
}

func TestProgressAndCancellation(t *testing.T) {
	stop, demands := paperStop(power(16, 20, 0.2)), solver.Span(1, 500, 20_000)
	var seen []int
	_, err := solver.SweepContext(t.Context(), stop, demands, func(done, total int) {
		near(t, "total", float64(total), 20_000, 0)
		seen = append(seen, done)
	})
	check(t, err)
	if len(seen) < 2 || !slices.IsSorted(seen) || seen[len(seen)-1] != len(demands) {
		t.Errorf("progress was %v", seen)
	}

	ctx, cancel := context.WithCancel(t.Context())
	if _, err := solver.SweepContext(ctx, stop, demands, func(int, int) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled while solving: error is %v", err)
	}

	ctx, cancel = context.WithCancel(t.Context())
	defer cancel()
	calls := 0
	stop[0].Model = fn(func(v float64) float64 {
		if calls++; calls == 100 {
			cancel()
		}
		return 16 - v/20
	})
	if _, err := solver.SweepContext(ctx, stop, demands, nil); !errors.Is(err, context.Canceled) || calls != 100 {
		t.Errorf("cancelled while sampling: error is %v after %d calls", err, calls)
	}
}

func TestModelMayEndTheCallersGoroutine(t *testing.T) {
	returned := make(chan bool)
	go func() {
		defer close(returned)
		_, err := solver.Sweep(paperStop(fn(func(float64) float64 { runtime.Goexit(); return 0 })), []float64{1})
		returned <- err == nil
	}()
	if _, ok := <-returned; ok {
		t.Error("the sweep returned")
	}
}

func TestSweepRefusesTooManyPoints(t *testing.T) {
	stop, _ := manyLines(1000)
	if _, err := solver.Sweep(stop, make([]float64, 300_000)); !errors.Is(err, solver.ErrDemand) {
		t.Errorf("error is %v", err)
	}
}

func TestSpan(t *testing.T) {
	for n, want := range map[int][]float64{-1: nil, 0: nil, 1: {3}, 2: {3, 0}, 4: {3, 2, 1, 0}} {
		if got := solver.Span(3, 0, n); !slices.Equal(got, want) {
			t.Errorf("Span(3, 0, %d) = %v, want %v", n, got, want)
		}
	}
}
