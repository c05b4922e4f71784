package direct_test

import (
	"context"
	"errors"
	"math"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"wardrop/solver"
	"wardrop/solver/direct"
)

func paper() solver.Stop {
	return solver.Stop{
		{Name: "express", Time: 0.25, Model: solver.Power{Rate: 16, Capacity: 20, Exponent: 0.2}},
		{Name: "local", Time: 0.5, Model: solver.Power{Rate: 10, Capacity: 20, Exponent: 0.2}},
	}
}

// with returns the paper's stop with another model for its first line.
func with(f solver.Func) solver.Stop {
	stop := paper()
	stop[0].Model = f
	return stop
}

// until is the model f below a flow, and beyond from there on.
func until(flow float64, f, beyond solver.Func) solver.Func {
	return func(v float64) float64 {
		if v < flow {
			return f(v)
		}
		return beyond(v)
	}
}

func always(f float64) solver.Func { return func(float64) float64 { return f } }

var errBroken = errors.New("broken")

func broken(float64) float64 { panic(errBroken) }

func TestAnythingPastSaturation(t *testing.T) {
	for name, beyond := range map[string]solver.Func{
		"ε": always(1.0 / 999), "NaN": always(math.NaN()), "negative": always(-3), "+Inf": always(math.Inf(1)),
		"large": always(100), "panic": broken, "rising": func(v float64) float64 { return v - 320 },
	} {
		for _, beta := range []float64{0.2, 5} {
			stop := with(until(320, func(v float64) float64 { return 16 * (1 - math.Pow(v/320, beta)) }, beyond))
			for _, m := range methods {
				for _, demand := range []float64{100, 400, 519.95} {
					compare(t, m, instance{name, stop, demand})
				}
				if _, err := m.solve(stop, 520, direct.Settings{}); !errors.Is(err, solver.ErrSaturated) {
					t.Errorf("%s, %s: at saturation the error is %v", m.name, name, err)
				}
			}
		}
	}
}

func TestAwkwardStops(t *testing.T) {
	walk := solver.Line{Time: 0.45, Model: solver.Walk{}}
	var twelve, many solver.Stop
	for i := range 200 {
		many = append(many, solver.Line{Time: 0.2 + float64(i)/40, Model: solver.Power{Rate: 4, Capacity: 20, Exponent: 2}})
	}
	twelve = many[:12]
	for _, c := range []instance{
		{"kink", with(func(v float64) float64 { return min(16, 24-v/5) }), 110},
		{"step", with(until(50, always(16), always(2))), 90},
		{"cut", with(until(50, always(16), always(0))), 90},
		{"root", with(func(v float64) float64 { return 16 * math.Pow(1-v/320, 0.1) }), 400},
		{"two walks", append(paper(), walk, walk), 300},
		{"only a free walk", solver.Stop{{Model: solver.Walk{}}}, 10},
		{"tiny demand", paper(), 1e-200},
		{"huge demand", with(always(3)), 1e40},
		{"most lines", twelve, 400},
		{"many lines", many, 8000},
	} {
		for _, m := range methods {
			if m.name != "strategy" || len(c.stop) <= 12 {
				compare(t, m, c)
			}
		}
	}
	if _, err := direct.StrategyOptimum(many[:13], 10, direct.Settings{}); !errors.Is(err, direct.ErrTooManyLines) {
		t.Errorf("with 13 lines the error is %v", err)
	}
}

func TestNonConcaveIsReported(t *testing.T) {
	stop := paper()
	stop[0] = spec{Model: "step", Time: 0.25, Mu: 16, C: 900, Floor: 0.4, M: 60, S: 4}.line()
	for _, m := range methods[:2] {
		if r, _, _ := compare(t, m, instance{"S-shaped", stop, 110}); !r.Assignment.NonConcave {
			t.Errorf("%s: NonConcave is not set", m.name)
		}
	}
}

func TestBadInput(t *testing.T) {
	second := func(time float64, m solver.Model) solver.Stop {
		return solver.Stop{paper()[0], {Name: "odd", Time: time, Model: m}}
	}
	for _, c := range []struct {
		stop   solver.Stop
		demand float64
		kind   error
		text   string
	}{
		{nil, 1, solver.ErrNoLines, "no lines"},
		{paper(), -1, solver.ErrDemand, "-1"},
		{paper(), math.NaN(), solver.ErrDemand, "NaN"},
		{paper(), math.Inf(1), solver.ErrDemand, "+Inf"},
		{paper(), 600, solver.ErrSaturated, "600 is at or above the 520"},
		{second(-2, always(1)), 1, solver.ErrTime, `line 2 ("odd"): the time is -2`},
		{second(math.NaN(), always(1)), 0, solver.ErrTime, "NaN"},
		{second(1, nil), 1, solver.ErrModel, `("odd"): the model is nil`},
		{second(1, solver.Func(nil)), 1, solver.ErrModel, "nil"},
		{second(1, (*solver.Power)(nil)), 1, solver.ErrModel, "nil"},
		{second(1, solver.Poisson{Rate: -4, Capacity: 2}), 1, solver.ErrModel, "Rate:-4"},
		{second(1, solver.Constant{Rate: math.Inf(1)}), 1, solver.ErrModel, "+Inf"},
		{second(1, always(0)), 1, solver.ErrModel, "frequency 0 at flow 0"},
		{with(func(v float64) float64 { return 1 / v }), 100, solver.ErrModel, "+Inf at flow 0"},
		{with(func(v float64) float64 { return 5 + v }), 100, solver.ErrModel, "rises"},
		{with(until(30, always(5), always(6))), 100, solver.ErrModel, "rises from 5 at flow 30 to 6"},
		{with(until(30, always(5), always(math.NaN()))), 100, solver.ErrModel, "NaN at flow 30"},
		{with(until(30, always(5), broken)), 100, errBroken, `("express"): the model panicked at flow 30`},
		{with(func(float64) float64 { panic("no") }), 100, solver.ErrModel, "panicked at flow 0: no"},
	} {
		for _, m := range methods {
			r, err := m.solve(c.stop, c.demand, direct.Settings{})
			if !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.text) || r.Status != direct.Failed {
				t.Errorf("%s: status %v and error %v, want %v with %q", m.name, r.Status, err, c.kind, c.text)
			}
		}
	}
	for _, s := range []direct.Settings{{Tolerance: -1}, {Tolerance: math.NaN()}, {MaxIterations: -1}, {Starts: -1}} {
		if _, err := direct.LineOptimum(paper(), 1, s); !errors.Is(err, direct.ErrSettings) {
			t.Errorf("%+v: the error is %v", s, err)
		}
	}
}

func TestUnconvergedIsAnError(t *testing.T) {
	for _, m := range methods {
		r, err := m.solve(paper(), 50, direct.Settings{MaxIterations: 1})
		if m.name == "strategy" { // its last start, at the answer, needs no iterations
			if err != nil || !r.Assisted || r.Starts != 4 {
				t.Errorf("strategy: result %+v, error %v", r, err)
			}
			continue
		}
		if !errors.Is(err, direct.ErrNotConverged) || r.Status != direct.IterationLimit || !(r.Gap > 1e-10) || len(r.Assignment.Flows) != 2 {
			t.Errorf("%s: result %+v, error %v", m.name, r, err)
		}
	}
}

var withContext = []func(context.Context, solver.Stop, float64, direct.Settings, func(int, int)) (direct.Result, error){
	direct.StrategyOptimumContext, direct.LineOptimumContext, direct.EquilibriumContext,
}

func TestCallsStayOnTheCallersGoroutine(t *testing.T) {
	for _, solve := range withContext {
		calls := 0
		check := func() {
			if !strings.Contains(string(debug.Stack()), "testing.tRunner") {
				t.Error("called on another goroutine")
			}
		}
		stop := with(func(v float64) float64 {
			if calls++; calls%10 == 0 {
				check()
			}
			return paper()[0].Model.Frequency(v)
		})
		stop[1].Model = solver.Func(func(v float64) float64 { calls++; return 10 - v/20 })
		var done []int
		total := 0
		r, err := solve(t.Context(), stop, 50, direct.Settings{}, func(d, n int) { check(); done, total = append(done, d), n })
		if err != nil || r.Evaluations != calls || !slices.IsSorted(done) || done[len(done)-1] != total {
			t.Errorf("error %v, %d evaluations of %d, progress %v of %d", err, r.Evaluations, calls, done, total)
		}
	}
}

// A panic or a cancellation must end a run at any stage, gonum's included.
func TestInterruptions(t *testing.T) {
	for i, solve := range withContext {
		calls, limit, interrupt := 0, math.MaxInt, func() {}
		stop := with(func(v float64) float64 {
			if calls++; calls > limit {
				interrupt()
			}
			return paper()[0].Model.Frequency(v)
		})
		if _, err := solve(t.Context(), stop, 50, direct.Settings{}, nil); err != nil {
			t.Fatal(err)
		}
		for all, part := calls, 0; part < 9; part++ {
			ctx, cancel := context.WithCancel(t.Context())
			for want, f := range map[error]func(){context.Canceled: cancel, errBroken: func() { broken(0) }} {
				use := t.Context()
				if want == context.Canceled {
					use = ctx
				}
				calls, limit, interrupt = 0, all*part/10, f
				if r, err := solve(use, stop, 50, direct.Settings{}, nil); !errors.Is(err, want) || r.Status != direct.Failed {
					t.Errorf("%s after %d calls: error %v, want %v", methods[i].name, limit, err, want)
				}
			}
			cancel()
		}
	}
}
