package fit_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"wardrop/solver"
	"wardrop/solver/fit"
)

// observe returns a model's waits with normal errors in proportion to them.
func observe(m solver.Model, flows []float64, noise float64, stated bool, seed int) (data []fit.Observation) {
	random := rand.New(rand.NewPCG(uint64(seed), 7))
	for _, v := range flows {
		wait := 1 / m.Frequency(v)
		o := fit.Observation{Flow: v, Wait: wait * (1 + noise*random.NormFloat64())}
		if stated {
			o.StdErr = noise * wait
		}
		data = append(data, o)
	}
	return data
}

func mustFit(t testing.TB, family fit.Family, data []fit.Observation) fit.Result {
	t.Helper()
	r, err := fit.Waits(family, data)
	if err != nil {
		t.Fatalf("%v: %v\n%v", family, err, data)
	}
	return r
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %.10g, want %.10g", what, got, want)
	}
}

// kinked waits are level up to a knee, and then rise.
func kinked(p []float64) solver.Model {
	return solver.Func(func(v float64) float64 { return 1 / (p[0] + p[1]*max(0, v-p[2])) })
}

func straight(p []float64) solver.Model {
	return solver.Func(func(v float64) float64 { return 1 / (p[0] + p[1]*v) })
}

var (
	bus   = solver.Power{Rate: 10, Capacity: 20, Exponent: 2}
	flows = solver.Span(10, 180, 12)
	known = []struct {
		family fit.Family
		model  solver.Model
		truth  []float64
	}{
		{fit.Constant(), solver.Constant{Rate: 6}, []float64{6}},
		{fit.Poisson(), solver.Poisson{Rate: 10, Capacity: 20}, []float64{10, 20}},
		{fit.Power(), bus, []float64{10, 20, 2}},
		{fit.Power().Fix("Capacity", 20), bus, []float64{10, 20, 2}},
		{fit.DeCea().Fix("LineCapacity", 150), solver.DeCea{Rate: 10, LineCapacity: 150, Delay: 0.2, Exponent: 3}, []float64{10, 150, 0.2, 3}},
		{fit.Custom("kinked", kinked, fit.Parameter{Name: "base", Start: 1}, fit.Parameter{Name: "slope", Start: 0.01}, fit.Parameter{Name: "knee", Start: 50, Max: 200}),
			kinked([]float64{0.1, 0.002, 80}), []float64{0.1, 0.002, 80}},
	}
)

func TestExactDataGiveTheParametersBack(t *testing.T) {
	for _, c := range known {
		r := mustFit(t, c.family, observe(c.model, flows, 0, false, 0))
		for i, e := range r.Estimates {
			near(t, fmt.Sprint(c.family, " ", e.Name), e.Value, c.truth[i], 1e-7)
		}
		near(t, "the model's frequency", r.Model.Frequency(99), c.model.Frequency(99), 1e-7)
		if r.Warnings != nil {
			t.Errorf("%v: %v", c.family, r.Warnings)
		}
	}
}

// In 300 trials a true 95% interval covers from 91% to 99% of the time, within
// 3.2 standard deviations.
func TestCoverage(t *testing.T) {
	const trials = 300
	for _, c := range known {
		for _, stated := range []bool{false, true} {
			t.Run(fmt.Sprint(c.family, stated), func(t *testing.T) {
				t.Parallel()
				n := len(c.truth)
				covered, values, errs := make([]float64, n), make([][]float64, n), make([][]float64, n)
				for seed := range trials {
					for i, e := range mustFit(t, c.family, observe(c.model, flows, 0.03, stated, seed)).Estimates {
						if e.Lower <= c.truth[i] && c.truth[i] <= e.Upper {
							covered[i] += 1.0 / trials
						}
						if !e.Fixed {
							values[i], errs[i] = append(values[i], e.Value), append(errs[i], e.StdErr)
						}
					}
				}
				for i := range n {
					if values[i] == nil {
						continue
					}
					mean, spread := stat.MeanStdDev(values[i], nil)
					ratio := stat.Mean(errs[i], nil) / spread
					t.Logf("parameter %d: coverage %.3f, standard error over spread %.2f", i, covered[i], ratio)
					if covered[i] < 0.91 || covered[i] > 0.99 || !(0.85 < ratio && ratio < 1.25) || math.Abs(mean-c.truth[i]) > spread/4 {
						t.Errorf("parameter %d: mean %g, want %g; coverage %g; ratio %g", i, mean, c.truth[i], covered[i], ratio)
					}
				}
			})
		}
	}
}

// Weak data, in any units, must give a wide or an open interval, not a wrong one.
func TestRandomModelsInAnyUnits(t *testing.T) {
	covered, total := 0, 0
	for seed := range 120 {
		r := rand.New(rand.NewPCG(uint64(seed), 3))
		rate, places, power := math.Pow(10, 8*r.Float64()-4), math.Pow(10, 3*r.Float64()), math.Pow(10, 1.5*r.Float64()-0.6)
		family, model, truth := fit.Power(), solver.Model(solver.Power{Rate: rate, Capacity: places, Exponent: power}), []float64{rate, places, power}
		if seed%3 == 1 {
			family, model = fit.Poisson(), solver.Poisson{Rate: rate, Capacity: places}
		} else if seed%3 == 2 {
			family, model = fit.DeCea().Fix("LineCapacity", rate*places), solver.DeCea{Rate: rate, LineCapacity: rate * places, Delay: 2 / rate, Exponent: power}
			truth = []float64{rate, rate * places, 2 / rate, power}
		}
		top := rate * places * []float64{0.2, 0.6, 0.9, 0.99}[r.IntN(4)]
		data := observe(model, solver.Span(top/20, top, 5+r.IntN(12)), []float64{0.001, 0.03, 0.15}[r.IntN(3)], seed%2 == 0, seed)
		result, truthful := mustFit(t, family, data), family
		for i, e := range result.Estimates {
			if truthful = truthful.Fix(e.Name, truth[i]); e.Fixed {
				continue
			}
			if total++; e.Lower <= truth[i] && truth[i] <= e.Upper {
				covered++
			}
			if math.Abs(e.Value-truth[i]) > 6*e.StdErr {
				t.Errorf("seed %d: %+v, but the truth is %g", seed, e, truth[i])
			}
		}
		if sum := mustFit(t, truthful, data).SumOfSquares; result.SumOfSquares > sum {
			t.Errorf("seed %d: the fit has %g, but the truth has only %g", seed, result.SumOfSquares, sum)
		}
	}
	if t.Logf("%d of %d intervals cover", covered, total); float64(covered) < 0.91*float64(total) {
		t.Error("too few")
	}
}

// A straight line has its estimates and errors in closed form.
func TestAgreesWithLinearRegression(t *testing.T) {
	data := observe(straight([]float64{0.1, 0.001}), flows, 0.02, true, 1)
	var waits, weights []float64
	var s, sx, sxx, chi float64
	for i := range data {
		data[i].StdErr *= 2 // so that the scatter does not widen the errors
		w, v := 1/(data[i].StdErr*data[i].StdErr), data[i].Flow
		waits, weights, s, sx, sxx = append(waits, data[i].Wait), append(weights, w), s+w, sx+w*v, sxx+w*v*v
	}
	a, b := stat.LinearRegression(flows, waits, weights, false)
	inf := math.Inf(1)
	for _, bounds := range [][2]float64{{0, 0}, {-inf, inf}, {-inf, 5}, {-1, 1}, {-1e300, 1e300}} {
		r := mustFit(t, fit.Custom("line", straight,
			fit.Parameter{Name: "a", Start: 0.5, Min: bounds[0], Max: bounds[1]}, fit.Parameter{Name: "b", Start: 0.01, Min: bounds[0], Max: bounds[1]}), data)
		for i, want := range [][2]float64{{a, math.Sqrt(sxx / (s*sxx - sx*sx))}, {b, math.Sqrt(s / (s*sxx - sx*sx))}} {
			e := r.Estimates[i]
			near(t, fmt.Sprint(bounds, " value"), e.Value, want[0], 1e-6)
			near(t, fmt.Sprint(bounds, " error"), e.StdErr, want[1], 1e-6)
			near(t, fmt.Sprint(bounds, " upper arm"), e.Upper-e.Value, 1.959964*want[1], 1e-3)
			near(t, fmt.Sprint(bounds, " lower arm"), e.Value-e.Lower, 1.959964*want[1], 1e-3)
		}
		chi = 0
		for i, residual := range r.Residuals {
			z := (waits[i] - a - b*flows[i]) / data[i].StdErr
			chi += z * z
			near(t, "residual", residual.Scaled, z, 1e-3)
		}
		near(t, "χ²", r.SumOfSquares, chi, 1e-9)
		near(t, "p", r.PValue, distuv.ChiSquared{K: 10}.Survival(chi), 1e-9)
	}
}

func BenchmarkWaits(b *testing.B) {
	for _, n := range []int{12, 10_000} {
		data := observe(bus, solver.Span(10, 180, n), 0.03, true, 1)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				mustFit(b, fit.Power(), data)
			}
		})
	}
}
