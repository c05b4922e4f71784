package solver_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"wardrop/solver"
)

// drawSolved returns a stop and its solutions at a demand where the flows still
// decide the frequencies: within rounding of saturation, they do not.
func drawSolved(t *rapid.T) (solver.Stop, solver.Comparison) {
	stop, demand := drawStop(t)
	c, err := stop.Compare(demand)
	check(t, err)
	if c.Equilibrium.Alpha > 1e5*demand {
		t.Skip("the wait is beyond 100,000 units of time")
	}
	t.Logf("%+v", c)
	return stop, c
}

func TestCertificates(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stop, c := drawSolved(t)
		gap, err := stop.Gap(c.Equilibrium)
		check(t, err)
		near(t, "the equilibrium's gap", gap, 0, 1e-8)
		residual, err := stop.Residual(c.Optimum)
		check(t, err)
		near(t, "the optimum's residual", residual, 0, 1e-7)

		// Each certificate must turn down the other solution.
		if loss := 1 - 1/c.PriceOfAnarchy; loss > 1e-6 && !c.Optimum.NonConcave {
			residual, err := stop.Residual(c.Equilibrium)
			check(t, err)
			gap, err := stop.Gap(c.Optimum)
			check(t, err)
			if residual < loss*(1-1e-6) || gap < 1e-9 {
				t.Fatalf("the equilibrium loses %g but has residual %g; the optimum has gap %g", loss, residual, gap)
			}
		}
	})
}

func TestTollsMakeTheOptimumAnEquilibrium(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stop, c := drawSolved(t)
		tolls, err := stop.Tolls(c.Demand)
		check(t, err)
		t.Log(tolls)
		tolled, err := stop.WithTolls(tolls)
		check(t, err)
		gap, err := tolled.Gap(c.Optimum)
		check(t, err)
		near(t, "the optimum's gap under tolls", gap, 0, 1e-7)

		// A flat or stepped frequency can leave several equilibria.
		if !slices.ContainsFunc(stop, func(l solver.Line) bool {
			report, _ := solver.CheckModel(l.Model)
			return slices.ContainsFunc(report.Violations, func(v solver.Violation) bool { return v.Hypothesis != solver.Concave })
		}) {
			a, err := tolled.Equilibrium(c.Demand)
			check(t, err)
			plain, err := stop.Evaluate(a.Flows)
			check(t, err)
			near(t, "cost under tolls", plain.Cost, c.Optimum.Cost, 1e-6*c.Optimum.Cost)
		}
	})
}

func TestStrategiesGiveBackTheirFlows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stop, c := drawSolved(t)
		for k, a := range []solver.Assignment{c.Equilibrium, c.Optimum} {
			strategies, err := stop.Strategies(a)
			check(t, err)
			t.Log(strategies)
			var total, cost, waiting float64
			for _, s := range strategies {
				total, cost = total+s.Flow, cost+s.Flow*s.Time
				if k == 0 && s.Flow > 1e-6*a.Demand {
					near(t, "a used strategy's time", s.Time, a.Lambda, 1e-7*a.Lambda)
				}
			}
			near(t, "total of the strategies", total, a.Demand, 1e-9*a.Demand)
			near(t, "cost of the strategies", cost, a.Cost, 1e-8*a.Cost)
			usage, err := stop.Usage(a)
			check(t, err)
			for _, u := range usage {
				waiting += u.Flow * u.Wait
			}
			near(t, "total wait", waiting, a.Alpha, 1e-8*a.Cost)

			flows, err := stop.LineFlows(strategies)
			if errors.Is(err, solver.ErrSaturated) && slices.ContainsFunc(usage, func(u solver.Usage) bool { return u.Load > 1-1e-9 }) {
				continue // a line that is filled to its abrupt end
			}
			check(t, err)
			for i, v := range flows {
				near(t, "induced flow", v, a.Flows[i], 1e-8*a.Demand)
			}
		}
	})
}

func TestLineFlowsOfAnyStrategies(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stop, demand := drawStop(t)
		strategies := make([]solver.Strategy, rapid.IntRange(1, 6).Draw(t, "strategies"))
		for k := range strategies {
			strategies[k].Lines = rapid.SliceOfNDistinct(rapid.IntRange(0, len(stop)-1), 1, len(stop), rapid.ID).Draw(t, "set")
			strategies[k].Flow = demand / float64(len(strategies))
		}
		// By Hall's theorem there is room unless some set of lines has too many captives.
		spare := math.Inf(1)
		for set := 1; set < 1<<len(stop); set++ {
			var room, captives float64
			for i := range stop {
				if report, _ := solver.CheckModel(stop[i].Model); set>>i&1 == 1 {
					room += report.Saturation
				}
			}
			for _, s := range strategies {
				if !slices.ContainsFunc(s.Lines, func(i int) bool { return set>>i&1 == 0 }) {
					captives += s.Flow
				}
			}
			spare = min(spare, 1-captives/room)
		}
		flows, err := stop.LineFlows(strategies)
		if spare < 1e-9 && errors.Is(err, solver.ErrSaturated) {
			return
		}
		if errors.Is(err, solver.ErrSaturated) && slices.ContainsFunc(stop, func(l solver.Line) bool { return l.Model.Frequency(demand) < 1e-150 && l.Model.Frequency(demand) >= 0 }) {
			t.Skip("a frequency may have underflowed")
		}
		check(t, err)
		if spare <= 0 {
			t.Fatalf("flows %v for strategies that do not fit", flows)
		}
		near(t, "total flow", floats.Sum(flows), demand, 1e-12*demand)
		cost, err := stop.StrategyCost(strategies)
		check(t, err)
		best, err := stop.Optimum(demand)
		check(t, err)
		if cost < best.Cost*(1-1e-8) {
			t.Fatalf("strategies cost %.15g, less than the optimum's %.15g", cost, best.Cost)
		}
		checkBoardingShares(t, tamed(stop), strategies, flows)
	})
}

// checkBoardingShares checks the defining equation, where it is well conditioned.
func checkBoardingShares(t *rapid.T, stop solver.Stop, strategies []solver.Strategy, flows []float64) {
	f := make([]float64, len(stop))
	for i, v := range flows {
		f[i] = stop[i].Model.Frequency(v * (1 - 1e-10))
		if !(stop[i].Model.Frequency(v*(1+1e-10)) > f[i]*(1-1e-7)) {
			return // a walk, a step, or the brink of saturation
		}
	}
	want := make([]float64, len(stop))
	for _, s := range strategies {
		rate := 0.0
		for _, i := range s.Lines {
			rate += f[i]
		}
		for _, i := range s.Lines {
			want[i] += s.Flow * f[i] / rate
		}
	}
	for i, v := range flows {
		near(t, "induced flow", v, want[i], 1e-6*floats.Sum(flows))
	}
}

func TestWorstCaseBeatsAnyGrid(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stop, demand := drawStop(t)
		found, err := solver.WorstCase(stop)
		check(t, err)
		t.Logf("%+v", found)
		again, err := stop.Compare(found.Worst.Demand)
		check(t, err)
		near(t, "the worst price", found.Worst.PriceOfAnarchy, again.PriceOfAnarchy, 1e-7*again.PriceOfAnarchy)
		curve, err := solver.Sweep(stop, solver.Span(0, demand, 2000))
		check(t, err)
		for _, p := range append(curve.Points, curve.Kinks...) {
			inside := slices.ContainsFunc(found.Ranges, func(r solver.Range) bool { return p.Demand >= r.From && p.Demand <= r.To })
			if p.PriceOfAnarchy > found.Worst.PriceOfAnarchy*(1+1e-9) || p.PriceOfAnarchy > 1+1e-9 && !inside {
				t.Fatalf("missed %+v", p)
			}
		}
	})
}

func TestLevelsServeTheirDemands(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stop, c := drawSolved(t)
		levels, err := solver.Levels(stop, []float64{c.Equilibrium.Alpha, c.Optimum.Alpha})
		check(t, err)
		for _, cutoff := range []solver.Cutoff{levels[0].Equilibrium, levels[1].Optimum} {
			if c.Demand < cutoff.Least*(1-1e-9) || c.Demand > cutoff.Most*(1+1e-9) {
				t.Fatalf("demand %g is outside %+v", c.Demand, cutoff)
			}
		}
		near(t, "T̂", levels[0].Equilibrium.Lambda, c.Equilibrium.Lambda, 1e-8*c.Equilibrium.Lambda)
		for i, l := range tamed(stop) {
			near(t, "w", min(levels[1].W[i], c.Demand), bruteFlow(l.Model, c.Optimum.Alpha, c.Demand), 1e-9*c.Demand)
		}
	})
}
