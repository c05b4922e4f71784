package solver_test

import (
	"cmp"
	"flag"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"
	"pgregory.net/rapid"

	"wardrop/solver"
)

func TestMain(m *testing.M) {
	// Defaults, which the command line may override.
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// A specimen is a model together with what the brute force needs of it.
type specimen struct {
	solver.Model
	label string
	limit float64 // saturation, or a large flow if there is none
}

// drawModel draws round parameters, so that ties and coincidences are common.
func drawModel(t *rapid.T) specimen {
	rate := float64(rapid.IntRange(1, 30).Draw(t, "rate"))
	k := rapid.SampledFrom([]float64{20, 1, 8, 50, 160, 1500}).Draw(t, "capacity")
	beta := rapid.SampledFrom([]float64{2, 0.1, 0.2, 0.5, 1, 3, 10}).Draw(t, "exponent")
	c := rate * k
	at := c * float64(rapid.IntRange(1, 8).Draw(t, "break")) / 10
	drop := float64(rapid.IntRange(1, 9).Draw(t, "drop")) / 10
	models := []specimen{
		{solver.Poisson{Rate: rate, Capacity: k}, "Poisson", c},
		{solver.Power{Rate: rate, Capacity: k, Exponent: beta}, "Power", c},
		{sShaped(rate, c, drop, at, c/100), "S-shaped", c},
		{fn(func(v float64) float64 { return rate * min(1, (c-v)/(c-at)) }), "flat then falling", c},
		{fn(func(v float64) float64 {
			if v < at {
				return rate * (1 - (1-drop)*v/at)
			}
			return rate * drop * (c - v) / (c - at)
		}), "two slopes", c},
		{fn(func(v float64) float64 {
			if v <= at {
				return rate
			} else if v <= c {
				return rate * drop
			}
			return 0
		}), "two steps", c},
		{fn(func(v float64) float64 {
			if v < at {
				return rate * (1 - v/c)
			}
			return rate * drop * (1 - v/c)
		}), "slope with a step", c},
		{fn(func(v float64) float64 { return rate * math.Pow(1-v/c, min(beta, 3)) }), "power of the room", c},
		{fn(func(v float64) float64 { return rate * max(drop, 1-v/c) }), "floored", 3 * c},
		{fn(func(v float64) float64 { return rate * math.Exp(-v/c) }), "exponential", 5 * c},
		{fn(func(v float64) float64 { return 1 / (1/rate + drop*math.Pow(v/c, beta)) }), "polynomial wait", 2 * c},
		{fn(func(v float64) float64 { return rate * (1 - math.Pow(max(v-at, 0)/(c-at), beta)) }), "late power", c},
		{power(rate, k, beta), "scripted Power", c},
		{solver.DeCea{Rate: rate, LineCapacity: c, Delay: drop, Exponent: beta}, "DeCea", 2 * c},
		{solver.Constant{Rate: rate}, "Constant", c},
		{solver.Walk{}, "Walk", c},
	}
	return models[rapid.IntRange(0, len(models)-1).Draw(t, "model")]
}

// drawStop returns a stop and a demand that it can carry.
func drawStop(t *rapid.T) (stop solver.Stop, demand float64) {
	limit := 0.0
	for range rapid.IntRange(1, 5).Draw(t, "lines") {
		s := drawModel(t)
		t.Log(s.label)
		stop = append(stop, solver.Line{Time: float64(rapid.IntRange(0, 20).Draw(t, "time")) / 20, Model: s.Model})
		limit += s.limit
	}
	return stop, limit * min(float64(rapid.IntRange(1, 200).Draw(t, "load"))/200, 0.9999) * (1 - 1e-7)
}

func TestAgainstBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stop, demand := drawStop(t)
		checkAgainstBruteForce(t, stop, demand)
	})
}

func TestOrderAndUnitsDoNotMatter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stop, demand := drawStop(t)
		want, err := stop.Compare(demand)
		check(t, err)
		clock := rapid.SampledFrom([]float64{60, 1, 3600, 1e-6}).Draw(t, "time unit")
		crowd := rapid.SampledFrom([]float64{1, 1e-3, 1e-9, 1e9}).Draw(t, "passenger unit")
		var other solver.Stop
		for _, l := range slices.Backward(stop) {
			model := solver.Func(func(v float64) float64 { return l.Model.Frequency(v*clock/crowd) / clock })
			other = append(other, solver.Line{Time: l.Time * clock, Model: model})
		}
		got, err := other.Compare(demand * crowd / clock)
		check(t, err)
		for _, pair := range [][2]solver.Assignment{{got.Equilibrium, want.Equilibrium}, {got.Optimum, want.Optimum}} {
			for i, v := range pair[1].Flows {
				near(t, "flow", pair[0].Flows[len(stop)-1-i]*clock/crowd, v, 1e-7*demand)
			}
			near(t, "cost", pair[0].Cost/crowd, pair[1].Cost, 1e-7*pair[1].Cost)
		}
	})
}

func TestSweepDescribesItsPoints(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stop, demand := drawStop(t)
		curve, err := solver.Sweep(stop, solver.Span(demand, 0, 300))
		check(t, err)
		p := curve.Points[rapid.IntRange(0, 299).Draw(t, "point")]
		single, err := stop.Compare(p.Demand)
		check(t, err)
		sameComparison(t, p, single, 1e-8)

		for _, p := range curve.Points {
			inside := func(margin float64) bool {
				return slices.ContainsFunc(curve.Inefficient, func(r solver.Range) bool {
					return p.Demand >= r.From*(1+margin) && p.Demand <= r.To*(1-margin)
				})
			}
			if p.PriceOfAnarchy > 1+1e-9 && !inside(0) || p.Optimum.Alpha == p.Equilibrium.Alpha && p.Demand > 0 && inside(1e-6) {
				t.Fatalf("%+v disagrees with Inefficient = %v", p, curve.Inefficient)
			}
			if !(p.Optimum.Cost <= p.Equilibrium.Cost*(1+1e-11)) {
				t.Fatalf("the optimum is dearer than the equilibrium: %+v", p)
			}
		}

		// No flow changes faster than demand, except across a recorded jump.
		all := slices.Concat(curve.Points, curve.Kinks)
		slices.SortFunc(all, func(a, b solver.Comparison) int { return cmp.Compare(a.Demand, b.Demand) })
		for i, b := range all[1:] {
			a := all[i]
			for j := range stop {
				change := max(math.Abs(b.Optimum.Flows[j]-a.Optimum.Flows[j]), math.Abs(b.Equilibrium.Flows[j]-a.Equilibrium.Flows[j]))
				if change > b.Demand-a.Demand+1e-6*b.Demand &&
					(b.Demand != math.Nextafter(a.Demand, b.Demand) || curve.OptimumThresholds != nil || !b.Optimum.NonConcave) {
					t.Fatalf("unreported jump from %+v to %+v", a, b)
				}
			}
		}
	})
}

func TestExtremeParameters(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := func(name string, most int) float64 {
			return math.Pow(10, float64(rapid.IntRange(-most, most).Draw(t, name)))
		}
		var stop solver.Stop
		limit := 0.0
		for range rapid.IntRange(1, 4).Draw(t, "lines") {
			rate, capacity := size("rate", 39), size("capacity", 39)
			var model solver.Model = solver.Poisson{Rate: rate, Capacity: capacity}
			if rapid.Bool().Draw(t, "power") {
				model = solver.Power{Rate: rate, Capacity: capacity, Exponent: size("exponent", 6)}
			}
			stop, limit = append(stop, solver.Line{Time: size("time", 39), Model: model}), limit+rate*capacity
		}
		load := rapid.SampledFrom([]float64{0.5, 1e-100, 1e-9, 0.9999}).Draw(t, "load")
		curve, err := solver.Sweep(stop, []float64{min(limit, 1e40) * load})
		check(t, err)
		c := curve.Points[0]
		// Close to what the open lines can carry, an ulp of demand moves the cost this much.
		ulp := 0x1p-52 * c.Demand * c.Optimum.Lambda
		for _, a := range []solver.Assignment{c.Equilibrium, c.Optimum} {
			near(t, "total flow", floats.Sum(a.Flows), c.Demand, 1e-12*c.Demand)
			if !(a.Lambda > 0 && a.Cost > 0 && a.Cost <= c.Equilibrium.Cost*(1+1e-9)+16*ulp) {
				t.Fatalf("%+v", c)
			}
		}
		near(t, "equilibrium's cost", c.Equilibrium.Cost, c.Demand*c.Equilibrium.Lambda, 1e-9*c.Equilibrium.Cost)
	})
}

// Tabulated models have a kink, or a jump in curvature, at every point.
func TestTabulatedModels(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var stop solver.Stop
		limit := 0.0
		for range rapid.IntRange(2, 3).Draw(t, "lines") {
			n := rapid.IntRange(3, 12).Draw(t, "points")
			flows, rates := make([]float64, n), make([]float64, n)
			for i := 1; i < n; i++ {
				flows[i] = flows[i-1] + float64(rapid.IntRange(1, 100).Draw(t, "width"))
				rates[n-1-i] = rates[n-i] + float64(rapid.IntRange(max(0, 2-i), 8).Draw(t, "drop"))/2
			}
			var curve interp.FittablePredictor = new(interp.PiecewiseLinear)
			if rapid.Bool().Draw(t, "smooth") {
				curve = new(interp.FritschButland)
			}
			check(t, curve.Fit(flows, rates))
			time := float64(rapid.IntRange(0, 20).Draw(t, "time")) / 20
			stop, limit = append(stop, solver.Line{Time: time, Model: fn(curve.Predict)}), limit+flows[n-1]
		}
		checkAgainstBruteForce(t, stop, limit*float64(rapid.IntRange(1, 99).Draw(t, "load"))/100)
	})
}
