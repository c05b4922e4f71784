package sim_test

import (
	"math"
	"strings"
	"testing"

	"wardrop/solver"
	"wardrop/solver/sim"
)

func bus(rate, capacity float64) solver.Line {
	return solver.Line{Name: "bus", Time: 0.25, Model: solver.Poisson{Rate: rate, Capacity: capacity}}
}

// all is one strategy of the first n lines.
func all(n int, flow float64) []solver.Strategy {
	s := solver.Strategy{Flow: flow}
	for i := range n {
		s.Lines = append(s.Lines, i)
	}
	return []solver.Strategy{s}
}

func service(s sim.Service) sim.Settings { return sim.Settings{Services: []sim.Service{s}} }

func run(t *testing.T, stop solver.Stop, strategies []solver.Strategy, settings sim.Settings) sim.Result {
	t.Helper()
	r, err := sim.Run(stop, strategies, settings)
	if err != nil || r.Warnings != nil {
		t.Fatal(err, r.Warnings)
	}
	return r
}

// near wants the truth within about four standard errors, and those small.
func near(t *testing.T, what string, e sim.Estimate, want float64) {
	t.Helper()
	if e.Mean != want && !(math.Abs(e.Mean-want) <= 2*e.Margin+1e-12 && e.Margin <= 0.03*want) {
		t.Errorf("%s is %v, want %g", what, e, want)
	}
}

func TestAgreesWhereTheFormulaIsExact(t *testing.T) {
	tram, walk := solver.Line{Time: 0.5, Model: solver.Poisson{Rate: 10, Capacity: 20}}, solver.Line{Time: 1, Model: solver.Walk{}}
	for name, c := range map[string]struct {
		stop       solver.Stop
		strategies []solver.Strategy
	}{
		"one place":      {solver.Stop{bus(10, 1)}, all(1, 7)},
		"light":          {solver.Stop{bus(16, 20)}, all(1, 5)},
		"crowded":        {solver.Stop{bus(16, 20)}, all(1, 240)},
		"equal vehicles": {solver.Stop{bus(16, 20), tram}, all(2, 300)},
		"apart": {solver.Stop{bus(4, 3), tram, walk},
			[]solver.Strategy{{Lines: []int{1}, Flow: 50}, {Lines: []int{0, 2}, Flow: 9}, {Lines: []int{0}, Flow: 6}}},
		"never full": {solver.Stop{{Time: 1, Model: solver.Constant{Rate: 3}}, {Time: 2, Model: solver.Constant{Rate: 5}}},
			append(all(1, 4), all(2, 9)...)},
	} {
		t.Run(name, func(t *testing.T) {
			r := run(t, c.stop, c.strategies, sim.Settings{})
			cost, err := c.stop.StrategyCost(c.strategies)
			if err != nil || math.Abs(r.Cost.Predicted/cost-1) > 1e-9 {
				t.Errorf("predicted cost %g, want %g (%v)", r.Cost.Predicted, cost, err)
			}
			estimates := []sim.Estimate{r.Wait, r.Cost}
			for _, l := range r.Lines {
				estimates = append(estimates, l.Flow, l.Wait, l.Frequency)
			}
			for _, s := range r.Strategies {
				estimates = append(estimates, s.Wait, s.Time)
			}
			for _, e := range estimates {
				near(t, "an estimate", e, e.Predicted)
			}
			if !strings.Contains(r.Verdict(), "agrees") {
				t.Error(r.Verdict())
			}
		})
	}
}

// With room for all, the wait is (1 + CV²)/2 headways.
func TestHeadways(t *testing.T) {
	stop := solver.Stop{{Model: solver.Constant{Rate: 6}}}
	for _, s := range []sim.Service{
		{Headways: sim.Regular}, {Headways: sim.Regular, CV: 0.5}, {Headways: sim.Regular, CV: 1},
		{Headways: sim.Bunched, CV: 1.5}, {Headways: sim.Bunched, CV: 5},
	} {
		r, want := run(t, stop, all(1, 6), service(s)), (1+s.CV*s.CV)/12
		near(t, "wait", r.Wait, want)
		near(t, "frequency", r.Lines[0].Frequency, 1/want)
		if off := 2/(1+s.CV*s.CV) - 1; math.Abs(r.Wait.Off()-off) > 0.02 {
			t.Errorf("CV %g: off by %g, want %g", s.CV, r.Wait.Off(), off)
		}
	}
}

// Over all offsets of two clockwork lines, the wait is a third of a headway.
func TestTimetablesAreNotCoordinated(t *testing.T) {
	line := solver.Line{Model: solver.Constant{Rate: 2}}
	r := run(t, solver.Stop{line, line}, all(2, 10), sim.Settings{Services: []sim.Service{{Headways: sim.Regular}}, Replications: 1000, Duration: 30})
	near(t, "wait", r.Wait, 1.0/6)
}

// With random places K the queue is still geometric, and v = μ Σ P(K ≥ k) ρᵏ.
func TestRandomPlaces(t *testing.T) {
	const rate, rho = 10, 0.75
	for _, c := range []struct{ places, tail []float64 }{
		{[]float64{0, 1, 3, 3}, []float64{0.75, 0.5, 0.5}},
		{[]float64{1.25}, []float64{1, 0.25}},
	} {
		flow := 0.0
		for k, p := range c.tail {
			flow += rate * p * math.Pow(rho, float64(k+1))
		}
		custom := solver.Stop{{Model: solver.Func(func(v float64) float64 { return 100 - v })}}
		r := run(t, custom, all(1, flow), service(sim.Service{Rate: rate, Places: c.places}))
		near(t, "wait", r.Wait, rho/(1-rho)/flow)
		if math.Abs(r.Wait.Predicted*(100-flow)-1) > 1e-6 {
			t.Errorf("predicted %g, want the model's %g", r.Wait.Predicted, 1/(100-flow))
		}
	}
}

// Vehicles of one place make an order-independent queue, whose waits are known
// exactly for nested strategies. They depend on boarding in order of arrival.
func TestNestedStrategies(t *testing.T) {
	const mu1, mu2, choosy, easy = 10.0, 6.0, 5.0, 7.0
	r := run(t, solver.Stop{bus(mu1, 1), bus(mu2, 1)}, append(all(1, choosy), all(2, easy)...), sim.Settings{})
	pooled := 1 / (mu1 + mu2 - choosy - easy)
	near(t, "wait for either", r.Strategies[1].Wait, pooled)
	near(t, "wait for the first", r.Strategies[0].Wait, pooled+1/(mu1-choosy)-1/(mu1+mu2-choosy))
	if !strings.Contains(r.Verdict(), "is off") {
		t.Error(r.Verdict())
	}
}

func TestCoverage(t *testing.T) {
	const runs = 400
	for name, c := range map[string]struct {
		stop     solver.Stop
		flow     float64
		settings sim.Settings
		wait     float64 // if not the formula's
	}{
		"two lines":          {solver.Stop{bus(6, 3), bus(4, 3)}, 12, sim.Settings{Duration: 40}, 0},
		"shortest unwarned":  {solver.Stop{bus(10, 1)}, 7, sim.Settings{Duration: 117, Replications: 10}, 0},
		"bunched, with room": {solver.Stop{{Model: solver.Constant{Rate: 4}}}, 2, sim.Settings{Duration: 150, Services: []sim.Service{{Headways: sim.Bunched, CV: 2}}}, 0.625},
	} {
		covered, alarms := map[string]int{}, 0
		for c.settings.Seed = range runs {
			r := run(t, c.stop, all(len(c.stop), c.flow), c.settings)
			l := r.Lines[0]
			if c.wait != 0 {
				r.Wait.Predicted, l.Frequency.Predicted = c.wait, 1/c.wait
			} else if strings.Contains(r.Verdict(), "is off") {
				alarms++
			}
			for what, e := range map[string]sim.Estimate{"wait": r.Wait, "flow": l.Flow, "frequency": l.Frequency} {
				if math.Abs(e.Mean-e.Predicted) <= e.Margin {
					covered[what]++
				}
			}
		}
		t.Log(name, covered, "of", runs, "with false alarms:", alarms)
		for _, what := range []string{"wait", "flow", "frequency"} {
			// Three standard deviations of a binomial count.
			if math.Abs(float64(covered[what])-0.95*runs) > 3*math.Sqrt(runs*0.95*0.05) {
				t.Errorf("%s: %d of %d intervals hold the %s", name, covered[what], runs, what)
			}
		}
		if alarms > 10 {
			t.Errorf("%s: a right formula was called wrong in %d of %d runs", name, alarms, runs)
		}
	}
}
