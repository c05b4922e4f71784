package solver_test

import (
	"encoding/json"
	"math"
	"os"
	"testing"

	"wardrop/solver"
)

// The reference answers come from a SciPy solver that does not use the paper's
// characterisation of the optimum.
type referenceCase struct {
	Name   string
	Lines  []referenceLine
	Points []struct {
		Demand               float64
		Equilibrium, Optimum solver.Assignment
	}
	EquilibriumThresholds []solver.Threshold `json:"equilibrium_thresholds"`
	OptimumThresholds     []solver.Threshold `json:"optimum_thresholds"`
}

type referenceLine struct {
	Model                                   string
	Time, Mu, K, Beta, S, A, C, N, Floor, M float64
}

func (l referenceLine) model(scripted bool) solver.Model {
	switch l.Model {
	case "poisson":
		return solver.Poisson{Rate: l.Mu, Capacity: l.K}
	case "walk":
		return solver.Walk{}
	case "power":
		if scripted {
			return power(l.Mu, l.K, l.Beta)
		}
		return solver.Power{Rate: l.Mu, Capacity: l.K, Exponent: l.Beta}
	case "constant":
		if scripted {
			return solver.Func(func(float64) float64 { return l.Mu })
		}
		return solver.Constant{Rate: l.Mu}
	case "exp":
		return solver.Func(func(v float64) float64 { return l.Mu * math.Exp(-v/l.S) })
	case "bpr":
		return solver.Func(func(v float64) float64 { return 1 / (1/l.Mu + l.A*math.Pow(v/l.C, l.N)) })
	case "step":
		return sShaped(l.Mu, l.C, l.Floor, l.M, l.S)
	}
	return nil
}

func power(rate, capacity, beta float64) solver.Func {
	return func(v float64) float64 { return rate * (1 - math.Pow(v/(rate*capacity), beta)) }
}

func sShaped(rate, limit, floor, middle, width float64) solver.Func {
	return func(v float64) float64 {
		return rate * (1 - v/limit) * (floor + (1-floor)/(1+math.Exp((v-middle)/width)))
	}
}

// tester is what testing.T and rapid.T share.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
}

func check(t tester, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

func near(t tester, what string, got, want, slack float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= slack && !math.IsInf(want, 0)) {
		t.Fatalf("%s is %.15g, want %.15g within %.2g", what, got, want, slack)
	}
}

// sameAssignment compares flows to a tolerance of demand, and costs more closely.
func sameAssignment(t tester, got, want solver.Assignment, tolerance float64) {
	t.Helper()
	near(t, "cost", got.Cost, want.Cost, max(tolerance/100, min(tolerance, 1e-9))*want.Cost)
	near(t, "number of flows", float64(len(got.Flows)), float64(len(want.Flows)), 0)
	for i, v := range want.Flows {
		near(t, "flow", got.Flows[i], v, tolerance*got.Demand)
	}
}

func sameComparison(t tester, got, want solver.Comparison, tolerance float64) {
	t.Helper()
	sameAssignment(t, got.Equilibrium, want.Equilibrium, tolerance)
	sameAssignment(t, got.Optimum, want.Optimum, tolerance)
}

func sameThresholds(t tester, got, want []solver.Threshold, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("thresholds are %v, want %v", got, want)
	}
	for i, w := range want {
		if w.Upper == 0 { // JSON has no infinity
			w.Upper = math.Inf(1)
		}
		near(t, "threshold's Time", got[i].Time, w.Time, 0)
		near(t, "Lower", got[i].Lower, w.Lower, tolerance*w.Lower)
		near(t, "Upper", got[i].Upper, w.Upper, tolerance*w.Upper)
	}
}

func TestReference(t *testing.T) {
	data, err := os.ReadFile("testdata/solver.json")
	check(t, err)
	var cases []referenceCase
	check(t, json.Unmarshal(data, &cases))
	if len(cases) == 0 {
		t.Fatal("no cases")
	}
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) { c.run(t, false) })
		t.Run(c.Name+"-scripted", func(t *testing.T) { c.run(t, true) })
	}
}

func (c referenceCase) run(t *testing.T, scripted bool) {
	var stop solver.Stop
	tolerance := 1e-9
	for _, l := range c.Lines {
		model := l.model(scripted)
		if _, ok := model.(solver.Func); ok {
			tolerance = 1e-6
		}
		stop = append(stop, solver.Line{Time: l.Time, Model: model})
	}
	var demands []float64
	for _, p := range c.Points {
		demands = append(demands, p.Demand)
	}
	curve, err := solver.Sweep(stop, append(demands, solver.Span(demands[0], demands[len(demands)-1], 2000)...))
	check(t, err)
	for i, p := range c.Points {
		want := solver.Comparison{Equilibrium: p.Equilibrium, Optimum: p.Optimum}
		sameComparison(t, curve.Points[i], want, tolerance)
		got, err := stop.Compare(p.Demand)
		check(t, err)
		sameComparison(t, got, want, tolerance)
		got.Equilibrium, err = stop.Equilibrium(p.Demand)
		check(t, err)
		got.Optimum, err = stop.Optimum(p.Demand)
		check(t, err)
		sameComparison(t, got, want, tolerance)
	}
	found, err := stop.EquilibriumThresholds()
	check(t, err)
	sameThresholds(t, found, c.EquilibriumThresholds, tolerance)
	sameThresholds(t, curve.EquilibriumThresholds, c.EquilibriumThresholds, tolerance)
	if c.OptimumThresholds != nil {
		found, err = stop.OptimumThresholds()
		check(t, err)
		sameThresholds(t, found, c.OptimumThresholds, tolerance)
		sameThresholds(t, curve.OptimumThresholds, c.OptimumThresholds, tolerance)
		if curve.Points[0].Optimum.NonConcave {
			t.Error("a concave stop is flagged as not concave")
		}
	}
}
