package direct_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"wardrop/solver"
	"wardrop/solver/direct"
)

type method struct {
	name       string
	solve      func(solver.Stop, float64, direct.Settings) (direct.Result, error)
	exact      func(solver.Stop, float64) (solver.Assignment, error)
	cost, flow float64 // the stated tolerances
}

var methods = []method{
	{"strategy", direct.StrategyOptimum, solver.Stop.Optimum, 1e-9, 1e-6},
	{"line", direct.LineOptimum, solver.Stop.Optimum, 1e-9, 1e-6},
	{"equilibrium", direct.Equilibrium, solver.Stop.Equilibrium, 1e-9, 1e-6},
}

type instance struct {
	name   string
	stop   solver.Stop
	demand float64
}

type spec struct {
	Model                                   string
	Time, Mu, K, Beta, S, A, C, N, Floor, M float64
}

func (l spec) line() solver.Line {
	return solver.Line{Time: l.Time, Model: map[string]solver.Model{
		"poisson":  solver.Poisson{Rate: l.Mu, Capacity: l.K},
		"power":    solver.Power{Rate: l.Mu, Capacity: l.K, Exponent: l.Beta},
		"constant": solver.Constant{Rate: l.Mu},
		"walk":     solver.Walk{},
		"exp":      solver.Func(func(v float64) float64 { return l.Mu * math.Exp(-v/l.S) }),
		"bpr":      solver.Func(func(v float64) float64 { return 1 / (1/l.Mu + l.A*math.Pow(v/l.C, l.N)) }),
		"step": solver.Func(func(v float64) float64 {
			return l.Mu * (1 - v/l.C) * (l.Floor + (1-l.Floor)/(1+math.Exp((v-l.M)/l.S)))
		}),
	}[l.Model]}
}

func TestReferenceCases(t *testing.T) {
	data, err := os.ReadFile("../testdata/solver.json")
	if err != nil {
		t.Fatal(err)
	}
	var cases []struct {
		Name   string
		Lines  []spec
		Points []struct{ Demand float64 }
	}
	if err := json.Unmarshal(data, &cases); err != nil || len(cases) == 0 {
		t.Fatalf("%d cases, error %v", len(cases), err)
	}
	var all []instance
	for _, c := range cases {
		var stop solver.Stop
		for _, l := range c.Lines {
			stop = append(stop, l.line())
		}
		for _, p := range c.Points {
			all = append(all, instance{c.Name, stop, p.Demand})
		}
	}
	agree(t, all)
}

func TestRandomStops(t *testing.T) {
	var all []instance
	for seed := range 120 {
		r := rand.New(rand.NewPCG(uint64(seed), 1))
		unit := []float64{1, 60}[r.IntN(2)]
		kinds := []string{"poisson", "power", "poisson", "power", "bpr", "exp", "constant", "walk"}[:[]int{4, 6, 8}[seed%3]]
		var stop solver.Stop
		capacity := 0.0
		for range []int{1, 2, 3, 4, 5, 7, 25}[seed%7] {
			l := spec{
				Model: kinds[r.IntN(len(kinds))], Time: unit * float64(2+r.IntN(12)) / 10, Mu: (2 + 20*r.Float64()) / unit,
				K: []float64{1, 20, 90, 1500}[r.IntN(4)], Beta: []float64{0.2, 1, 4}[r.IntN(3)], A: 0.2 * unit, N: 3,
			}
			l.C, l.S = l.Mu*l.K, l.Mu*l.K/2
			stop, capacity = append(stop, l.line()), capacity+l.C
		}
		load := []float64{0, 0.9999, 0.1 * r.Float64(), r.Float64(), r.Float64(), r.Float64()}[r.IntN(6)]
		all = append(all, instance{fmt.Sprint("seed ", seed), stop, load * capacity})
	}
	agree(t, all)
}

// agree compares every method with the characterisation, and logs the worst.
func agree(t *testing.T, all []instance) {
	for _, m := range methods {
		t.Run(m.name, func(t *testing.T) {
			t.Parallel()
			var worstCost, worstFlow float64
			var runs, assisted, iterations int
			for _, c := range all {
				if m.name == "strategy" && len(c.stop) > 12 {
					continue
				}
				r, cost, flow := compare(t, m, c)
				worstCost, worstFlow, iterations = max(worstCost, cost), max(worstFlow, flow), max(iterations, r.Iterations)
				if runs++; r.Assisted {
					assisted++
				}
			}
			if assisted > runs/10 {
				t.Errorf("%d of %d runs needed the line-flow program's answer", assisted, runs)
			}
			t.Logf("%d runs, %d assisted; worst cost %.2g, flow %.2g, iterations %d", runs, assisted, worstCost, worstFlow, iterations)
		})
	}
}

// compare returns a run and its relative errors in cost and flow.
func compare(t *testing.T, m method, c instance) (r direct.Result, cost, flow float64) {
	t.Helper()
	name := fmt.Sprintf("%s, %s at %g", m.name, c.name, c.demand)
	want, err := m.exact(c.stop, c.demand)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	if r, err = m.solve(c.stop, c.demand, direct.Settings{}); err != nil || r.Status != direct.Converged {
		t.Errorf("%s: %v, %v", name, r.Status, err)
		return r, 0, 0
	}
	got, x := r.Assignment, max(c.demand, 1e-300)
	byTime, total := map[float64]float64{}, 0.0
	for i, l := range c.stop {
		byTime[l.Time] += got.Flows[i] - want.Flows[i]
		if total += got.Flows[i]; got.Flows[i] < 0 {
			t.Errorf("%s: flows are %v", name, got.Flows)
		}
	}
	for _, d := range byTime {
		flow = max(flow, math.Abs(d)/x)
	}
	cost = math.Abs(got.Cost-want.Cost) / max(want.Cost, 1e-300)
	if !(cost <= m.cost && flow <= m.flow && math.Abs(total-c.demand) <= 1e-11*x && math.Abs(got.Lambda-want.Lambda) <= 1e-3*want.Lambda) {
		t.Errorf("%s: cost is off by %.2g and flow by %.2g\n got %v\nwant %v", name, cost, flow, got, want)
	}
	if last := r.History[len(r.History)-1]; !(math.Abs(last.Cost-got.Cost) <= 1e-10*got.Cost) {
		t.Errorf("%s: history ends at %v, but the cost is %v", name, last, got.Cost)
	}
	if m.name != "equilibrium" && !(r.LowerBound <= want.Cost*(1+m.cost) && r.LowerBound >= 0.999*want.Cost*(1-m.cost)) {
		t.Errorf("%s: the lower bound is %v, and the least cost %v", name, r.LowerBound, want.Cost)
	}
	if got.NonConcave && !want.NonConcave {
		t.Errorf("%s: a concave stop is reported not to be", name)
	}
	if m.name == "strategy" {
		// The paper's own objective, Σ hₛTₛ, from the strategies returned.
		sum := 0.0
		for _, s := range r.Strategies {
			weighted, rate := 1.0, 0.0
			for _, i := range s.Lines {
				model, v := c.stop[i].Model, got.Flows[i]
				f := model.Frequency(v)
				if math.IsInf(f, 1) {
					weighted, rate = c.stop[i].Time, 1
					break
				}
				if model.Frequency(v*(1-1e-9)) > 2*model.Frequency(v*(1+1e-9)) {
					return r, cost, flow // on a step, the flow does not settle f
				}
				weighted, rate = weighted+c.stop[i].Time*f, rate+f
			}
			sum += s.Flow * weighted / rate
		}
		if !(math.Abs(sum-got.Cost) <= 1e-7*got.Cost) {
			t.Errorf("%s: the strategies cost %v, want %v", name, sum, got.Cost)
		}
	}
	return r, cost, flow
}
