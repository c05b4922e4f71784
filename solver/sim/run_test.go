package sim_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"wardrop/solver"
	"wardrop/solver/sim"
)

func TestSeedAloneDecides(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	with := func(seed, cores int) string {
		runtime.GOMAXPROCS(cores)
		settings := sim.Settings{Seed: seed, Duration: 200, Services: []sim.Service{{Headways: sim.Bunched, CV: 1.5}, {Places: []float64{2, 7.5}}}}
		return fmt.Sprintf("%#v", run(t, solver.Stop{bus(10, 5), bus(6, 5)}, append(all(1, 10), all(2, 15)...), settings))
	}
	if one := with(1, 1); one != with(1, 7) || one == with(2, 1) {
		t.Error("the result must depend on the seed, and not on the cores")
	}
}

func TestErrors(t *testing.T) {
	one, two, nan := solver.Stop{bus(10, 5)}, solver.Stop{bus(10, 5), {Name: "foot", Model: solver.Walk{}}}, math.NaN()
	many := slices.Repeat(one, 65)
	var star []solver.Strategy
	for i := range 40 {
		star = append(star, solver.Strategy{Lines: []int{0, i + 1}, Flow: 1})
	}
	for _, c := range []struct {
		stop       solver.Stop
		strategies []solver.Strategy
		settings   sim.Settings
		kind       error
		want       string
	}{
		{nil, nil, sim.Settings{}, solver.ErrNoLines, "no lines"},
		{solver.Stop{bus(-3, 5)}, all(1, 1), sim.Settings{}, solver.ErrModel, `line "bus"`},
		{solver.Stop{{Name: "x"}}, all(1, 1), sim.Settings{}, solver.ErrModel, `line "x"`},
		{one, all(2, 1), sim.Settings{}, solver.ErrArgument, "index 1"},
		{one, all(1, nan), sim.Settings{}, solver.ErrArgument, "flow NaN"},
		{solver.Stop{{Model: solver.Func(func(v float64) float64 { return 9 - v })}}, all(1, 1), sim.Settings{}, solver.ErrArgument, "line 1: its model does not say"},
		{one, all(1, 1), service(sim.Service{CV: 2}), solver.ErrArgument, `"bus": CV is 2, but Poisson`},
		{one, all(1, 1), service(sim.Service{Headways: sim.Bunched}), solver.ErrArgument, `"bus": CV is 0`},
		{two, all(1, 1), service(sim.Service{Headways: sim.Regular, CV: nan}), solver.ErrArgument, "every line: CV is NaN"},
		{one, all(1, 1), service(sim.Service{Headways: 7}), solver.ErrArgument, "Headways is 7"},
		{one, all(1, 1), service(sim.Service{Rate: -1}), solver.ErrArgument, `"bus": its Rate is -1`},
		{one, all(1, 1), service(sim.Service{Places: []float64{3, -2}}), solver.ErrArgument, `"bus": its Places[1] is -2`},
		{one, all(1, 1), service(sim.Service{Places: []float64{0}}), solver.ErrArgument, "nobody could ever board"},
		{two, all(1, 1), sim.Settings{Services: []sim.Service{{}, {Rate: 2}}}, solver.ErrArgument, `"foot" is a walk`},
		{two, all(1, 1), sim.Settings{Services: make([]sim.Service, 3)}, solver.ErrArgument, "3 Services for 2 lines"},
		{one, all(1, 1), sim.Settings{Duration: nan}, solver.ErrArgument, "Duration is NaN"},
		{one, all(1, 1), sim.Settings{WarmUp: -1}, solver.ErrArgument, "WarmUp is -1"},
		{one, all(1, 1), sim.Settings{Replications: 1}, solver.ErrArgument, "Replications is 1"},

		{one, all(1, 50), sim.Settings{}, solver.ErrSaturated, `put 50 on line "bus"`},
		{one, all(1, 30), service(sim.Service{Places: []float64{0, 5}}), solver.ErrSaturated, "less than 25"},
		{many[:2], append(all(1, 55), all(2, 1)...), sim.Settings{}, solver.ErrSaturated, "put 55 on"},
		// No strategy overloads its own lines, but together they do.
		{many[:3], append(all(2, 80), solver.Strategy{Lines: []int{1, 2}, Flow: 80}), sim.Settings{}, solver.ErrSaturated, "put 160 on"},

		{one, all(1, 49.9999), sim.Settings{}, sim.ErrTooLarge, "near saturation (the load is 99.999"},
		{one, all(1, 1), sim.Settings{Duration: 1e300}, sim.ErrTooLarge, "limit is 1e+10"},
		{one, all(1, 1), sim.Settings{Replications: 1 << 30}, sim.ErrTooLarge, "limit is 10000"},
		{many, all(65, 1), sim.Settings{}, sim.ErrTooLarge, "65 lines"},
		{one, slices.Repeat(all(1, 1e-3), 1025), sim.Settings{}, sim.ErrTooLarge, "1025 strategies"},
		{many, star, sim.Settings{}, sim.ErrTooLarge, "overlap"},
	} {
		if _, err := sim.Run(c.stop, c.strategies, c.settings); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q with %q", err, c.kind, c.want)
		}
	}
}

func TestWarnings(t *testing.T) {
	for _, c := range []struct {
		flow     float64
		settings sim.Settings
		want     string
	}{
		{30, sim.Settings{WarmUp: 0.1}, "warm-up is too short"},
		{30, sim.Settings{Duration: 5}, "too short to trust its intervals: Duration is 5"},
		{48, sim.Settings{Duration: 500}, "so near saturation (the load is 96%)"},
		{30, sim.Settings{Replications: 3}, "Replications is 3"},
		{1e-9, sim.Settings{Duration: 100}, `Too few passengers or vehicles were seen to trust the figures for line "bus" and strategy 1`},
		{60, service(sim.Service{Rate: 30}), "The formula predicts nothing"},
	} {
		r, err := sim.Run(solver.Stop{bus(10, 5)}, all(1, c.flow), c.settings)
		if err != nil || len(r.Warnings) != 1 || !strings.Contains(r.String(), c.want) || !strings.Contains(r.Verdict(), "cannot say") {
			t.Errorf("got %v, %v; want %q", r, err, c.want)
		}
		if f := r.Lines[0].Flow; c.flow < 1 && !(f.Mean+f.Margin > c.flow) {
			t.Errorf("a count of none gave %v", f)
		}
	}
}

func TestWalksAndUnusedLines(t *testing.T) {
	stop := solver.Stop{bus(10, 5), {Time: 0.6, Model: solver.Walk{}}, {Time: 2, Model: solver.Func(func(v float64) float64 { return 9 - v })}}
	a, err := stop.Equilibrium(80)
	if err != nil {
		t.Fatal(err)
	}
	strategies, err := stop.Strategies(a)
	if err != nil {
		t.Fatal(err)
	}
	r := run(t, stop, strategies, sim.Settings{})
	near(t, "cost", r.Cost, 80*0.6)
	near(t, "wait", r.Wait, a.Alpha/80)
	for i, l := range r.Lines {
		near(t, "flow", l.Flow, a.Flows[i])
	}
	if !math.IsNaN(r.Lines[2].Wait.Mean) {
		t.Errorf("an unused line has the wait %v", r.Lines[2].Wait)
	}
	near(t, "walkers' cost", run(t, stop, all(2, 10), sim.Settings{}).Cost, 6)
	near(t, "nobody's cost", run(t, stop, nil, sim.Settings{}).Cost, 0)
}

func TestProgressAndCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var seen []int
	_, err := sim.RunContext(ctx, solver.Stop{bus(10, 5)}, all(1, 20), sim.Settings{}, func(done, total int) {
		if seen = append(seen, done, total); done == 2 {
			cancel()
		}
	})
	if !errors.Is(err, context.Canceled) || !slices.Equal(seen, []int{1, 40, 2, 40}) {
		t.Errorf("got %v after %v", err, seen)
	}
}

func BenchmarkRun(b *testing.B) {
	stop, strategies := solver.Stop{bus(16, 20), bus(10, 20)}, append(all(1, 150), all(2, 200)...)
	for b.Loop() {
		r, err := sim.Run(stop, strategies, sim.Settings{})
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(350*(r.WarmUp+r.Duration)*float64(r.Replications), "passengers/op")
	}
}
