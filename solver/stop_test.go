package solver_test

import (
	"errors"
	"io"
	"math"
	"strings"
	"testing"

	"wardrop/solver"
)

type fn = solver.Func

// paperStop is the paper's second example with the given first line.
func paperStop(express solver.Model) solver.Stop {
	return solver.Stop{
		{Name: "express", Time: 0.25, Model: express},
		{Name: "local", Time: 0.5, Model: solver.Power{Rate: 10, Capacity: 20, Exponent: 0.2}},
	}
}

// halved embeds a built-in model and overrides its frequency.
type halved struct{ solver.Power }

func (h halved) Frequency(v float64) float64 { return h.Power.Frequency(v) / 2 }

// until follows a model below a flow, and another from there on.
func until(limit float64, below, beyond solver.Model) fn {
	return func(v float64) float64 {
		if v < limit {
			return below.Frequency(v)
		}
		return beyond.Frequency(v)
	}
}

func always(f float64) fn { return func(float64) float64 { return f } }

// typedPoisson is the paper's formula as a reader would type it, with the
// noise of a bisection that stops at the given tolerance.
func typedPoisson(rate float64, capacity int, tolerance float64) fn {
	return func(v float64) float64 {
		if v == 0 {
			return rate
		}
		lo, hi := 0.0, 1.0
		for hi-lo > tolerance {
			rho, sum := (lo+hi)/2, 0.0
			for range capacity {
				sum = rho * (1 + sum)
			}
			if rate*sum < v {
				lo = rho
			} else {
				hi = rho
			}
		}
		return v * (1/hi - 1)
	}
}

func TestSpellingsOfOneModelAgree(t *testing.T) {
	exact, typed := solver.Power{Rate: 16, Capacity: 20, Exponent: 0.2}, power(16, 20, 0.2)
	linear := solver.Power{Rate: 16, Capacity: 20, Exponent: 1}
	poisson := solver.Poisson{Rate: 16, Capacity: 20}
	for name, c := range map[string]struct {
		got, want solver.Model
		tolerance float64
	}{
		"pointer":         {&exact, exact, 0},
		"ε branch":        {until(320, typed, always(1.0/999)), exact, 1e-9},
		"small ε":         {until(320, typed, always(1e-12)), exact, 1e-9},
		"ε after a line":  {until(320, linear, always(1.0/999)), linear, 1e-9},
		"NaN beyond":      {until(320, typed, always(math.NaN())), exact, 1e-9},
		"Inf beyond":      {until(320, typed, always(math.Inf(1))), exact, 1e-9},
		"full beyond":     {until(320, typed, always(16)), exact, 1e-9},
		"panic beyond":    {until(320, typed, fn(func(float64) float64 { panic("full") })), exact, 1e-9},
		"mirrored":        {fn(func(v float64) float64 { return math.Abs(typed(v)) }), exact, 1e-9},
		"embedded":        {halved{solver.Power{Rate: 32, Capacity: 10, Exponent: 0.2}}, exact, 1e-9},
		"wrapped Poisson": {fn(poisson.Frequency), poisson, 1e-9},
		"typed Poisson":   {typedPoisson(16, 20, 2e-16), poisson, 1e-8},
		"noisy Poisson":   {typedPoisson(16, 20, 1e-12), poisson, 1e-6},
	} {
		t.Run(name, func(t *testing.T) {
			demands := []float64{0, 1e-6, 1, 50, 70, 100, 250, 300, 519.948}
			got, err := solver.Sweep(paperStop(c.got), demands)
			check(t, err)
			want, err := solver.Sweep(paperStop(c.want), demands)
			check(t, err)
			for i, p := range got.Points {
				for j := range 2 {
					near(t, "equilibrium flow", p.Equilibrium.Flows[j], want.Points[i].Equilibrium.Flows[j], c.tolerance*p.Demand)
					near(t, "optimal flow", p.Optimum.Flows[j], want.Points[i].Optimum.Flows[j], c.tolerance*p.Demand)
				}
				near(t, "cost", p.Optimum.Cost, want.Points[i].Optimum.Cost, c.tolerance*p.Optimum.Cost)
			}
			sameThresholds(t, got.OptimumThresholds, want.OptimumThresholds, c.tolerance)
			if got.Points[0].Optimum.NonConcave || len(got.Kinks) != 4 {
				t.Errorf("NonConcave is %v, with %d kinks", got.Points[0].Optimum.NonConcave, len(got.Kinks))
			}
			if _, err := paperStop(c.got).Optimum(520); !errors.Is(err, solver.ErrSaturated) {
				t.Errorf("at saturation the error is %v", err)
			}
		})
	}
}

func TestSaturationOfFunctions(t *testing.T) {
	for name, f := range map[string]fn{
		"double root":   func(v float64) float64 { return 8 * (1 - v/300) * (1 - v/300) },
		"expanded":      func(v float64) float64 { return 9 - 0.06*v + 0.0001*v*v },
		"square root":   func(v float64) float64 { return 8 * math.Sqrt(1-v/300) },
		"tenth root":    func(v float64) float64 { return 8 * math.Pow(1-v/300, 0.1) },
		"cosine":        func(v float64) float64 { return 8 * math.Cos(v*math.Pi/600) },
		"raised cosine": func(v float64) float64 { return 4 + 4*math.Cos(v*math.Pi/300) },
		"hard limit":    until(300, always(8), always(0)),
		"float32":       func(v float64) float64 { return float64(float32(8 * (1 - v*v/9e4))) },
		"whole people":  func(v float64) float64 { return 8 * (1 - math.Floor(v)/300) },
	} {
		t.Run(name, func(t *testing.T) {
			stop := solver.Stop{{Time: 0.5, Model: f}}
			for _, x := range []float64{1e-9, 100, 299.97} {
				a, err := stop.Optimum(x)
				check(t, err)
				near(t, "α", a.Alpha, x/f(x), 1e-6*a.Alpha)
			}
			if _, err := stop.Optimum(300.0001); !errors.Is(err, solver.ErrSaturated) {
				t.Errorf("past saturation the error is %v", err)
			}
		})
	}
}

func TestKnownAnswers(t *testing.T) {
	constant := func(rate float64) solver.Model { return solver.Constant{Rate: rate} }
	for name, c := range map[string]struct {
		times  []float64
		models []solver.Model
		demand float64
		flows  []float64
		cost   float64
	}{
		"zero demand":        {[]float64{0.2, 0.3}, []solver.Model{constant(4), constant(4)}, 0, []float64{0, 0}, 0},
		"tie shares by w":    {[]float64{1, 1}, []solver.Model{constant(1), constant(3)}, 8, []float64{2, 6}, 10},
		"flat tie, least α":  {[]float64{0.3, 0.4}, []solver.Model{constant(10), constant(30)}, 40, []float64{10, 30}, 16},
		"flat tie, function": {[]float64{0.3, 0.4}, []solver.Model{always(10), always(30)}, 40, []float64{10, 30}, 16},
		"tie with a walk":    {[]float64{0.3, 0.4}, []solver.Model{constant(10), solver.Walk{}}, 5, []float64{0, 5}, 2},
		"two walks":          {[]float64{1, 1, 1}, []solver.Model{solver.Walk{}, constant(9), always(math.Inf(1))}, 6, []float64{3, 0, 3}, 6},
		"free walk":          {[]float64{0}, []solver.Model{&solver.Walk{}}, 6, []float64{6}, 0},
		"top of a step":      {[]float64{0}, []solver.Model{until(math.Nextafter(100, 101), always(10), always(2))}, 100, []float64{100}, 10},
		"foot of a step":     {[]float64{0}, []solver.Model{until(100, always(10), always(2))}, 100, []float64{100}, 50},
		"huge demand":        {[]float64{1}, []solver.Model{always(4)}, 1e39, []float64{1e39}, 1.25e39},
	} {
		t.Run(name, func(t *testing.T) {
			var stop solver.Stop
			for i, m := range c.models {
				stop = append(stop, solver.Line{Time: c.times[i], Model: m})
			}
			got, err := stop.Compare(c.demand)
			check(t, err)
			want := solver.Assignment{Flows: c.flows, Cost: c.cost}
			sameComparison(t, got, solver.Comparison{Equilibrium: want, Optimum: want}, 1e-13)
			near(t, "price of anarchy", got.PriceOfAnarchy, 1, 0)
		})
	}
}

func TestThousandLines(t *testing.T) {
	stop, saturation := manyLines(1000)
	for _, load := range []float64{1e-4, 0.3, 0.9999} {
		c, err := stop.Compare(load * saturation)
		check(t, err)
		rate, total := 0.0, 0.0
		for i, l := range stop {
			rate += max(c.Equilibrium.Lambda-l.Time, 0) * l.Model.Frequency(c.Equilibrium.Flows[i])
			total += c.Optimum.Flows[i]
		}
		near(t, "ψ at the equilibrium", rate, 1, 1e-9)
		near(t, "total flow", total, c.Demand, 1e-13*c.Demand)
		step := 1e-8 * c.Demand
		more, err := stop.Optimum(c.Demand + step)
		check(t, err)
		near(t, "marginal cost", (more.Cost-c.Optimum.Cost)/step, c.Optimum.Lambda, 1e-3*c.Optimum.Lambda)
	}
}

func TestBadInput(t *testing.T) {
	good, nan := solver.Poisson{Rate: 4, Capacity: 20}, math.NaN()
	bus := func(m solver.Model) solver.Stop { return solver.Stop{{Name: "night bus", Time: 0.25, Model: m}} }
	for _, c := range []struct {
		stop   solver.Stop
		demand float64
		kind   error
		text   string
	}{
		{nil, 1, solver.ErrNoLines, "no lines"},
		{bus(nil), 1, solver.ErrModel, `"night bus": Model is nil`},
		{bus(fn(nil)), 1, solver.ErrModel, "is nil"},
		{bus((*solver.Power)(nil)), 1, solver.ErrModel, "is nil"},
		{bus((*halved)(nil)), 1, solver.ErrModel, "panicked"},
		{solver.Stop{{Model: good}, {Time: -2, Model: good}}, 1, solver.ErrTime, "line 2 of the stop: Time is -2"},
		{solver.Stop{{Time: nan, Model: good}}, 1, solver.ErrTime, "NaN"},
		{solver.Stop{{Model: solver.Walk{}}, {Time: 1, Model: solver.Constant{}}}, 1, solver.ErrModel, "Rate is 0"},
		{bus(solver.Poisson{Rate: -4, Capacity: 20}), 1, solver.ErrModel, `"night bus": Poisson's Rate is -4`},
		{bus(solver.Power{Rate: 4, Capacity: 20}), 1, solver.ErrModel, "Exponent is 0"},
		{bus(solver.Power{Rate: 4, Capacity: math.Inf(1), Exponent: 1}), 1, solver.ErrModel, "Capacity is +Inf"},
		{bus(solver.Power{Rate: 4, Capacity: 20, Exponent: 1e20}), 1, solver.ErrModel, "between 1e-06 and 1e+06"},
		{bus(fn(func(v float64) float64 { return math.Round(16e4-500*v) / 1e4 })), 1, solver.ErrModel, "too rough"},
		{bus(always(nan)), 1, solver.ErrModel, "NaN"},
		{bus(always(-1)), 1, solver.ErrModel, "is -1"},
		{bus(fn(func(v float64) float64 { return 1 / v })), 1, solver.ErrModel, "+Inf"},
		{bus(until(5e-324, good, always(0))), 1, solver.ErrModel, "carry nobody"},
		{bus(until(30, good, always(nan))), 1, solver.ErrModel, "NaN at flow 30"},
		{bus(until(30, good, always(math.Inf(1)))), 1, solver.ErrModel, "+Inf at flow 30"},
		{bus(until(30, good, until(30.001, always(nan), good))), 30.0005, solver.ErrModel, "NaN at flow 30"},
		{bus(until(30, good, until(30.001, always(9), good))), 30.0005, solver.ErrModel, "never rise"},
		{bus(until(60, good, always(3))), 1, solver.ErrModel, "at flow 60 to 3"},
		{bus(fn(func(v float64) float64 { return 4 + v*v })), 1, solver.ErrModel, "rises from 4"},
		{bus(fn(func(v float64) float64 { return 4 + 1e-9*v })), 1, solver.ErrModel, "rises"},
		{bus(fn(func(v float64) float64 { return 4 + math.Sqrt(v) - v })), 1, solver.ErrModel, "rises"},
		{bus(fn(func(v float64) float64 { return 4 - v/50 + math.Sin(v)/10 })), 1, solver.ErrModel, "rises"},
		{bus(fn(func(float64) float64 { panic("boom") })), 1, solver.ErrModel, `"night bus": the model panicked at flow 0: boom`},
		{bus(until(30, good, fn(func(float64) float64 { panic(io.EOF) }))), 1, io.EOF, "panicked at flow 30"},
		{bus(good), -1, solver.ErrDemand, "demand is -1"},
		{bus(good), nan, solver.ErrDemand, "demand is NaN"},
		{bus(solver.Walk{}), math.Inf(1), solver.ErrDemand, "demand is +Inf"},
		{bus(always(1)), 1e41, solver.ErrDemand, "1e+40"},
		{bus(good), 80, solver.ErrSaturated, "demand 80 is at or above the 80 "},
		{bus(power(4, 20, 2)), 95, solver.ErrSaturated, "demand 95 is at or above the 80 "},
	} {
		_, first := c.stop.Equilibrium(c.demand)
		_, second := c.stop.Optimum(c.demand)
		_, third := c.stop.Compare(c.demand)
		_, fourth := solver.Sweep(c.stop, []float64{0, c.demand})
		for _, err := range []error{first, second, third, fourth} {
			if !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.text) {
				t.Errorf("error is %v, want %q of the kind %q", err, c.text, c.kind)
				break
			}
		}
	}
}

func TestModelsAreReadAfresh(t *testing.T) {
	rate := 4.0
	stop := solver.Stop{{Model: fn(func(float64) float64 { return rate })}}
	for ; rate < 20; rate *= 2 {
		a, err := stop.Equilibrium(1)
		check(t, err)
		near(t, "wait", a.Cost, 1/rate, 1e-15)
	}
}

func TestPoissonFrequency(t *testing.T) {
	for _, capacity := range []int{1, 20, 1500} {
		m := solver.Poisson{Rate: 7, Capacity: float64(capacity)}
		for _, v := range solver.Span(0, 7*m.Capacity, 23) {
			near(t, "frequency", m.Frequency(v), typedPoisson(7, capacity, 2e-16)(v), 1e-11)
		}
	}
}

// The frequency falls infinitely fast just past the kink, where the optimum rests.
func TestOptimumAtACusp(t *testing.T) {
	for _, at := range []float64{22800, 100, 64, 7.3, 1234.5} {
		cusp := fn(func(v float64) float64 { return 19 * (1 - math.Sqrt(max(v-at, 0)/(at/4))) })
		a, err := solver.Stop{{Model: cusp}, {Time: 0.1, Model: solver.Walk{}}}.Optimum(1.1 * at)
		check(t, err)
		near(t, "α", a.Alpha, at/19, 1e-9*a.Alpha)
	}
}
