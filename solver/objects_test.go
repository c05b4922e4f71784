package solver_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"wardrop/solver"
)

var express = solver.Power{Rate: 16, Capacity: 20, Exponent: 0.2}

func TestPaperTollsAndWorstCase(t *testing.T) {
	for _, model := range []solver.Model{express, power(16, 20, 0.2)} {
		stop := paperStop(model)
		for demand, want := range map[float64][2]float64{100: {0.102675553, 0.018015170}, 50: {0.068813782, 0}, 0: {0, 0}} {
			tolls, err := stop.Tolls(demand)
			check(t, err)
			near(t, "first toll", tolls[0], want[0], 1e-9)
			near(t, "second toll", tolls[1], want[1], 1e-9)
		}
		found, err := solver.WorstCase(stop)
		check(t, err)
		near(t, "worst price", found.Worst.PriceOfAnarchy, 1.071647943, 1e-9)
		near(t, "its demand", found.Worst.Demand, 75.9375, 1e-9)
		near(t, "ranges", float64(len(found.Ranges)), 1, 0)
		near(t, "start", found.Ranges[0].From, 38.594519063, 1e-8)
		near(t, "end", found.Ranges[0].To, 123.3984375, 1e-8)
	}
}

// With f = 1/(1 + v) and a walk of time 3, the optimum carries 1 on the line at
// a saving of 1, and the equilibrium carries 2 at no saving.
func TestWorstCaseBesideAWalk(t *testing.T) {
	stop := solver.Stop{{Model: solver.DeCea{Rate: 1, LineCapacity: 1, Delay: 1, Exponent: 1}}, {Time: 3, Model: solver.Walk{}}}
	found, err := solver.WorstCase(stop)
	check(t, err)
	near(t, "worst price", found.Worst.PriceOfAnarchy, 6.0/5, 1e-13)
	near(t, "its demand", found.Worst.Demand, 2, 1e-13)
	near(t, "start", found.Ranges[0].From, 1, 1e-13)
	near(t, "end", found.Ranges[0].To, math.Inf(1), 0)

	found, err = solver.WorstCase(stop[:1])
	check(t, err)
	if found.Worst.PriceOfAnarchy != 1 || found.Worst.Demand != 0 || found.Ranges != nil {
		t.Errorf("one line gives %+v", found)
	}
}

// With three lines the ratio can peak away from every threshold.
func TestWorstCaseAtASmoothPeak(t *testing.T) {
	small := solver.Power{Rate: 8, Capacity: 20, Exponent: 0.5}
	stop := solver.Stop{{Time: 0.1, Model: small}, {Time: 0.3, Model: solver.Power{Rate: 2, Capacity: 1500, Exponent: 10}}, {Time: 0.65, Model: small}}
	found, err := solver.WorstCase(stop)
	check(t, err)
	x := found.Worst.Demand
	curve, err := solver.Sweep(stop, solver.Span(x*0.9, x*1.1, 2001))
	check(t, err)
	if len(curve.Kinks) > 0 || found.Worst.PriceOfAnarchy < 1.001 {
		t.Fatalf("%+v is not a smooth peak", found.Worst)
	}
	for _, p := range curve.Points {
		if p.PriceOfAnarchy > found.Worst.PriceOfAnarchy*(1+1e-12) {
			t.Fatalf("%+v beats %+v", p, found.Worst)
		}
	}
}

func TestLevelAtAThreshold(t *testing.T) {
	stop := paperStop(express)
	thresholds, err := stop.OptimumThresholds()
	check(t, err)
	level, err := stop.Level(thresholds[0].Alpha)
	check(t, err)
	near(t, "λ̄", level.Optimum.Lambda, 0.5, 1e-12)
	near(t, "ψ(λ̄)", level.Psi(0.5), 1, 1e-12)
	near(t, "ψ below every time", level.Psi(0.1), 0, 0)
	near(t, "x̂", level.Optimum.Least, 38.594519063, 1e-9)
	near(t, "x̌", level.Optimum.Most, 62.716093478, 1e-9)
	near(t, "the equilibrium's x̌", level.Equilibrium.Most, 38.594519063, 1e-9)
}

func TestDeCeaInvertsItsFormula(t *testing.T) {
	for _, m := range []solver.DeCea{{8, 400, 0.5, 4}, {8, 400, 0.5, 0.1}, {1e-3, 1e6, 1e3, 30}, {8, 400, 0, 4}} {
		for _, load := range []float64{1e-12, 1e-3, 0.9, 1, 2.5} {
			v := load * m.LineCapacity
			crowding := m.Delay * math.Pow(load, m.Exponent)
			near(t, "wait", 1/m.Frequency(v), 1/m.Rate+crowding, 1e-14*(1/m.Rate+crowding))
			level, err := solver.Stop{{Model: m}}.Level(v/m.Rate + v*crowding)
			check(t, err)
			near(t, "w", level.W[0], v, 1e-14*v)
			near(t, "w′", level.WPrime[0]*(1/m.Rate+(m.Exponent+1)*crowding), 1, 1e-12)
		}
	}
}

func TestTabulate(t *testing.T) {
	flows, frequencies := solver.Span(0, 320, 2000), make([]float64, 2000)
	smooth := solver.Power{Rate: 16, Capacity: 20, Exponent: 3}
	for i, v := range flows {
		frequencies[i] = smooth.Frequency(v)
	}
	model, err := solver.Tabulate(flows, frequencies)
	check(t, err)
	near(t, "a point of the table", model.Frequency(flows[7]), frequencies[7], 0)
	clear(frequencies) // the model keeps its own copy
	got, err := paperStop(model).Compare(300)
	check(t, err)
	want, err := paperStop(smooth).Compare(300)
	check(t, err)
	sameComparison(t, got, want, 1e-5) // the table's own error
}

func TestUsage(t *testing.T) {
	stop := solver.Stop{
		{Name: "a", Time: 1, Model: solver.Power{Rate: 4, Capacity: 10, Exponent: 1}},
		{Name: "b", Time: 1, Model: solver.DeCea{Rate: 2, LineCapacity: 4, Delay: 0.25, Exponent: 1}},
		{Name: "c", Time: 9, Model: solver.Walk{}},
	}
	// f = (2, 1) and v/f = (10, 8), so 24 wait 1/3 for either line and 4 wait 1/2 for the first.
	usage, err := stop.Usage(solver.Assignment{Flows: []float64{20, 8, 5}})
	check(t, err)
	for i, want := range []solver.Usage{{"a", 20, 2, (16.0/3 + 4.0/2) / 20, 0.5}, {"b", 8, 1, 1.0 / 3, 2}, {"c", 5, math.Inf(1), 0, 0}} {
		near(t, "frequency", usage[i].Frequency, want.Frequency, 1e-13)
		near(t, "wait", usage[i].Wait, want.Wait, 1e-13)
		near(t, "load", usage[i].Load, want.Load, 1e-13)
	}
}

func TestCheckModel(t *testing.T) {
	type at = map[solver.Hypothesis]float64
	never := math.Inf(1)
	for name, c := range map[string]struct {
		model      solver.Model
		saturation float64
		want       at
	}{
		"Poisson":     {solver.Poisson{Rate: 4, Capacity: 20}, 80, at{}},
		"formula":     {power(16, 20, 0.2), 320, at{}},
		"late":        {power(16, 20, 10), 320, at{}},
		"steep end":   {fn(func(v float64) float64 { return math.Pow(1-v/80, 0.2) }), 80, at{}},
		"gentle end":  {fn(func(v float64) float64 { return math.Pow(1-v/80, 3) }), 80, at{}},
		"power of 20": {fn(func(v float64) float64 { return math.Pow(1-v/80, 20) }), 80, at{}},
		"tanh":        {fn(func(v float64) float64 { return 8 * (1 - math.Tanh((v-100)/20)) }), never, at{solver.Saturates: never}},
		"table":       {must(solver.Tabulate([]float64{0, 80, 160, 240, 320}, []float64{16, 15, 12, 7, 0})), 320, at{}},
		"flat table":  {must(solver.Tabulate([]float64{0, 50, 100}, []float64{10, 10, 0})), 100, at{solver.Decreasing: 0}},
		"Constant":    {solver.Constant{Rate: 4}, never, at{solver.Decreasing: 0, solver.Saturates: never}},
		"constant":    {fn(func(float64) float64 { return 4 }), never, at{solver.Decreasing: 0, solver.Saturates: never}},
		"Walk":        {solver.Walk{}, never, at{solver.Decreasing: 0, solver.Saturates: never}},
		"DeCea":       {solver.DeCea{Rate: 4, LineCapacity: 80, Delay: 1, Exponent: 9}, never, at{solver.Saturates: never}},
		"exponential": {fn(func(v float64) float64 { return math.Exp(-v / 80) }), never, at{solver.Saturates: never}},
		"flat start":  {fn(func(v float64) float64 { return min(4, 8-v/10) }), 80, at{solver.Decreasing: 0, solver.Smooth: 40}},
		"floor": {fn(func(v float64) float64 { return max(4, 8-v/10) }), never,
			at{solver.Decreasing: 40, solver.Smooth: 40, solver.Saturates: never, solver.Concave: 40}},
		"cliff":  {fn(func(v float64) float64 { return (8 - v/10) * float64(1-min(int(min(v, 99)/50), 1)) }), 50, at{solver.Saturates: 50}},
		"rises":  {fn(func(v float64) float64 { return 1 + math.Abs(v-30) }), 0, at{solver.NeverRises: 30}},
		"NaN":    {fn(func(v float64) float64 { return 1 + math.Sqrt(30-v) }), 0, at{solver.Defined: 30}},
		"panics": {fn(func(v float64) float64 { return []float64{2}[int(v/30)] - v/100 }), 0, at{solver.Defined: 30}},
		"zero":   {fn(func(v float64) float64 { return 0 }), 0, at{solver.Defined: 0}},
	} {
		t.Run(name, func(t *testing.T) {
			report, err := solver.CheckModel(c.model)
			check(t, err)
			if len(report.Violations) != len(c.want) || report.Solvable != (c.saturation > 0) {
				t.Fatalf("%v\nwant %v", report, c.want)
			}
			near(t, "saturation", report.Saturation, c.saturation, 1e-6)
			for _, v := range report.Violations {
				want, ok := c.want[v.Hypothesis]
				if !ok {
					t.Fatalf("%v\nwant %v", report, c.want)
				}
				near(t, string(v.Hypothesis), v.Flow, want, 1e-6)
			}
		})
	}
}

// The flow is where 2ff′ − 2v(f′)² + vff″ turns positive.
func TestCheckModelFindsWhereWIsNotConcave(t *testing.T) {
	f := sShaped(10, 500, 0.3, 100, 10)
	report, err := solver.CheckModel(f)
	check(t, err)
	if len(report.Violations) != 1 || report.Violations[0].Hypothesis != solver.Concave {
		t.Fatal(report)
	}
	curvature := func(v float64) float64 {
		const h = 1e-3
		d1, d2 := (f(v+h)-f(v-h))/(2*h), (f(v+h)-2*f(v)+f(v-h))/(h*h)
		return 2*f(v)*d1 - 2*v*d1*d1 + v*f(v)*d2
	}
	if v := report.Violations[0].Flow; curvature(v-0.01) >= 0 || curvature(v+0.01) <= 0 {
		t.Errorf("the sign does not change at %g", v)
	}
}

func TestBadArguments(t *testing.T) {
	stop := paperStop(express)
	stop[0].Name, stop[1].Name = "fast", "slow"
	second := func(_ any, err error) error { return err }
	flows := func(v ...float64) solver.Assignment { return solver.Assignment{Flows: v} }
	one := func(flow float64, lines ...int) []solver.Strategy {
		return []solver.Strategy{{Lines: lines, Flow: flow}}
	}
	table := func(v, f []float64) error { return second(solver.Tabulate(v, f)) }
	epsilonBranch := paperStop(fn(func(v float64) float64 {
		if v >= 320 {
			return 1.0 / 999
		}
		return power(16, 20, 0.2)(v)
	}))
	for _, c := range []struct {
		err, kind error
		text      string
	}{
		{second(stop.Evaluate([]float64{1})), solver.ErrArgument, "number of flows is 1"},
		{second(stop.Gap(flows(1, -2))), solver.ErrArgument, `"slow": the flow is -2`},
		{second(stop.Residual(flows(math.NaN(), 2))), solver.ErrArgument, `"fast": the flow is NaN`},
		{second(stop.Usage(flows(320, 2))), solver.ErrSaturated, `"fast": flow 320 is at or above the 320`},
		{second(epsilonBranch.Strategies(flows(330, 2))), solver.ErrSaturated, "flow 330"},
		{second(epsilonBranch.Strategies(flows(320, 2))), solver.ErrSaturated, "flow 320"},
		{second(solver.Stop{}.Evaluate(nil)), solver.ErrNoLines, "no lines"},
		{second(stop.StrategyTime(nil, []float64{1, 1})), solver.ErrArgument, "no lines"},
		{second(stop.StrategyTime([]int{2}, []float64{1, 1})), solver.ErrArgument, "index 2"},
		{second(stop.LineFlows(one(1, 0, 0))), solver.ErrArgument, `"fast" twice`},
		{second(stop.LineFlows(one(math.Inf(1), 0))), solver.ErrArgument, "flow +Inf"},
		{second(stop.StrategyCost(append(one(200, 1), one(10, 0, 1)...))), solver.ErrSaturated, `put 200 on line "slow"`},
		{second(stop.Level(-1)), solver.ErrArgument, "α is -1"},
		{second(stop.Tolls(600)), solver.ErrSaturated, "520"},
		{second(stop.WithTolls([]float64{1})), solver.ErrArgument, "number of tolls is 1"},
		{second(stop.WithTolls([]float64{0, -1})), solver.ErrArgument, `"slow": a toll of -1`},
		{second(solver.WorstCase(solver.Stop{{Name: "x"}})), solver.ErrModel, `"x"`},
		{second(solver.CheckModel(nil)), solver.ErrModel, "nil"},
		{second(solver.CheckModel(solver.DeCea{Rate: 1, LineCapacity: 1, Delay: -1, Exponent: 1})), solver.ErrModel, "Delay is -1"},
		{table([]float64{0, 1}, []float64{1}), solver.ErrModel, "2 flows but 1"},
		{table(nil, nil), solver.ErrModel, "length is 0"},
		{table([]float64{5, 6}, []float64{1, 0}), solver.ErrModel, "first flow is 5"},
		{table([]float64{0, 2, 2}, []float64{2, 1, 0}), solver.ErrModel, "flow 2 follows 2"},
		{table([]float64{0, 1, 2}, []float64{2, 3, 0}), solver.ErrModel, "rises from 2 to 3 at flow 1"},
		{table([]float64{0, 1, 2}, []float64{2, math.NaN(), 0}), solver.ErrModel, "at flow 1 is NaN"},
		{table([]float64{0, 1}, []float64{2, 1}), solver.ErrModel, "reaches 0"},
	} {
		if !errors.Is(c.err, c.kind) || !strings.Contains(c.err.Error(), c.text) {
			t.Errorf("got %v; want %q with %q", c.err, c.kind, c.text)
		}
	}
}

func TestAThousandLines(t *testing.T) {
	stop := make(solver.Stop, 1000)
	for i := range stop {
		stop[i] = solver.Line{Time: 0.2 + float64(i)/1e5, Model: solver.Poisson{Rate: 1 + float64(i%7), Capacity: 10 + float64(i%13)}}
	}
	c, err := stop.Compare(30000)
	check(t, err)
	gap, err := stop.Gap(c.Equilibrium)
	check(t, err)
	residual, err := stop.Residual(c.Optimum)
	check(t, err)
	near(t, "gap and residual", gap+residual, 0, 1e-12)
	strategies, err := stop.Strategies(c.Optimum)
	check(t, err)
	cost, err := stop.StrategyCost(strategies)
	check(t, err)
	near(t, "cost of the strategies", cost, c.Optimum.Cost, 1e-12*cost)
}

func TestTablesOfAConcaveModelStayConcave(t *testing.T) {
	for _, exponent := range []float64{1.5, 2, 3, 4} {
		for n := 4; n <= 13; n++ {
			flows, frequencies := solver.Span(0, 320, n), make([]float64, n)
			for i, v := range flows {
				frequencies[i] = power(16, 20, exponent)(v)
			}
			report := must(solver.CheckModel(must(solver.Tabulate(flows, frequencies))))
			if report.Violations != nil {
				t.Errorf("exponent %g, %d points: %v", exponent, n, report)
			}
		}
	}
}

// The wait is x/f(x), as exactly as rounding in x allows.
func TestCostWhereTheFrequencyTouchesZero(t *testing.T) {
	for _, model := range []solver.Model{
		fn(func(v float64) float64 { return 16 * math.Pow(1-v/100, 2) }),
		fn(func(v float64) float64 { return 16 * math.Pow(1-v/100, 5) }),
		must(solver.Tabulate([]float64{0, 10, 100}, []float64{10, 1, 0})),
	} {
		for spare := 1.0; spare > 1e-9; spare /= 10 {
			x := 100 - spare
			a, err := solver.Stop{{Model: model}}.Equilibrium(x)
			check(t, err)
			near(t, "α over x/f(x)", a.Alpha*model.Frequency(x)/x, 1, 1e-9+1e-12/spare)
		}
	}
}

// A slight convex kink gives the optimum two local minima close together, and
// so a small jump, if the second line opens just there.
func TestSlightKinkIsNotSteppedOver(t *testing.T) {
	f := fn(func(v float64) float64 { return max(16-v/20, 8-(v-160)/20.4) })
	left, right := 8/(1+20.0/20), 8/(1+20/20.4) // w′ on each side of flow 160, where α is 20
	stop := solver.Stop{{Model: f}, {Time: 2 / (left + right), Model: solver.Constant{Rate: 5}}}
	report := must(solver.CheckModel(f))
	near(t, "where w is not concave", report.Violations[len(report.Violations)-1].Flow, 160, 1e-6)
	if _, err := stop.OptimumThresholds(); !errors.Is(err, solver.ErrNotConcave) {
		t.Errorf("the thresholds gave %v", err)
	}
	for _, x := range solver.Span(155, 270, 24) {
		if got, brute := must(stop.Optimum(x)).Cost, bruteOptimum(stop, x, 30); got > brute*(1+1e-12) {
			t.Errorf("at demand %g the optimum costs %.15g, and brute force %.15g", x, got, brute)
		}
	}
}
