package fit_test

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
	"wardrop/solver/fit"
)

func two(build func([]float64) solver.Model) fit.Family {
	return fit.Custom("", build, fit.Parameter{Name: "a", Start: 0.2}, fit.Parameter{Name: "b", Start: 0.01})
}

// walled has no model beyond b = 0.0005, short of where the data point.
func walled(p []float64) solver.Model {
	if p[1] > 0.0005 {
		return solver.Constant{Rate: math.NaN()}
	}
	return straight(p)
}

func TestUndetermined(t *testing.T) {
	deCea := solver.DeCea{Rate: 10, LineCapacity: 150, Delay: 0.2, Exponent: 3}
	level := observe(solver.Constant{Rate: 10}, flows, 0, false, 0)
	falling := observe(straight([]float64{0.1, -1e-4}), flows, 0.01, true, 1)
	rising := observe(straight([]float64{0.1, 1e-3}), flows, 0.01, true, 1)
	for name, c := range map[string]struct {
		family fit.Family
		data   []fit.Observation
		want   []string // part of each parameter's reason; "" if it is determined
	}{
		"confounded":        {fit.DeCea(), observe(deCea, flows, 0.03, true, 1), []string{"", "change in Delay makes", "change in LineCapacity makes", ""}},
		"confounded, exact": {fit.DeCea(), observe(deCea, flows, 0, false, 1), []string{"", "change in Delay makes", "change in LineCapacity makes", ""}},
		"never crowded":     {fit.Poisson(), level, []string{"", "runs to infinity; it is at least"}},
		"light flows":       {fit.Poisson(), observe(solver.Poisson{Rate: 10, Capacity: 80}, flows[:4], 0.03, true, 1), []string{"", "runs to infinity"}},
		"level, for Power":  {fit.Power(), observe(solver.Constant{Rate: 10}, flows[:4], 0.1, true, 1), []string{"fit", "infinity", "no effect"}},
		"at a bound":        {two(straight), falling, []string{"", "lower bound of 0; it is at most"}},
		"at an upper bound": {fit.Custom("", straight, fit.Parameter{Name: "a", Start: 1}, fit.Parameter{Name: "b", Start: 1e-4, Max: 5e-4}), rising, []string{"", "upper bound of 0.0005"}},
		"at a hidden bound": {two(walled), rising, []string{"", "as far as 0.0005"}},
		"unused":            {two(func(p []float64) solver.Model { return solver.Constant{Rate: p[0]} }), falling, []string{"", "no effect"}},
		"two points":        {fit.Poisson(), observe(bus, []float64{20, 150}, 0.03, false, 1), []string{"too few observations (2)", "too few"}},
		"one flow":          {fit.Poisson(), observe(bus, []float64{90, 90, 90, 90}, 0.03, true, 1), []string{"too few different flows (1)", "too few"}},
		"no flow":           {fit.Power(), observe(bus, []float64{0, 0, 0, 0}, 0.03, false, 1), []string{"", "too few", "too few"}},
		"one exact point":   {fit.Constant(), observe(bus, []float64{0}, 0.03, true, 1), []string{""}},
	} {
		r := mustFit(t, c.family, c.data)
		for i, e := range r.Estimates {
			open := c.want[i] != ""
			warned := strings.Contains(strings.Join(r.Warnings, ""), "cannot determine "+e.Name+":")
			if !strings.Contains(e.Undetermined, c.want[i]) || open != (e.Undetermined != "") || open != math.IsInf(e.StdErr, 1) || open != warned {
				t.Errorf("%s: got %+v, want %q", name, e, c.want[i])
			}
		}
	}
}

func TestTwoEqualFitsShareOneInterval(t *testing.T) {
	squared := fit.Custom("", func(p []float64) solver.Model { return solver.Constant{Rate: p[0] * p[0]} },
		fit.Parameter{Name: "root", Start: 1, Min: -10, Max: 10})
	e := mustFit(t, squared, observe(solver.Constant{Rate: 9}, flows, 0.01, true, 1)).Estimates[0]
	if e.Lower > -3 || e.Upper < 3 || e.StdErr < 1 {
		t.Errorf("both 3 and −3 fit, but got %+v", e)
	}
}

func TestWarnings(t *testing.T) {
	r := mustFit(t, fit.Constant(), observe(bus, flows, 0.01, true, 1))
	if e := r.Estimates[0]; len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "misses the data") || e.StdErr < 0.05*e.Value {
		t.Errorf("a wrong family: %+v, %q", e, r.Warnings)
	}
	if r = mustFit(t, fit.Power(), counts); !strings.Contains(fmt.Sprint(r.Warnings), "only 3 degrees of freedom") {
		t.Errorf("few observations: %q", r.Warnings)
	}
	falling := straight([]float64{0.1, -1e-4})
	r = mustFit(t, two(func(p []float64) solver.Model { return straight([]float64{p[0], -p[1]}) }), observe(falling, flows, 0.01, true, 1))
	if !strings.Contains(fmt.Sprint(r.Warnings), "solver cannot use") {
		t.Errorf("a rising frequency: %q", r.Warnings)
	}
}

func TestErrors(t *testing.T) {
	good := observe(bus, flows, 0.03, true, 1)
	third := func(o fit.Observation) []fit.Observation { return append(slices.Clone(good[:2]), o) }
	custom := func(p ...fit.Parameter) fit.Family { return fit.Custom("mine", straight, p...) }
	nan, inf := math.NaN(), math.Inf(1)
	for want, data := range map[string][]fit.Observation{
		"there are 0":                            nil,
		"there are 10001":                        make([]fit.Observation, 10_001),
		"observation 3 has flow -1":              third(fit.Observation{Flow: -1, Wait: 1, StdErr: 1}),
		"observation 3 has flow NaN":             third(fit.Observation{Flow: nan, Wait: 1, StdErr: 1}),
		"observation 3 has wait 0":               third(fit.Observation{Flow: 1, StdErr: 1}),
		"observation 3 has wait +Inf":            third(fit.Observation{Flow: 1, Wait: inf, StdErr: 1}),
		"observation 3 has standard error -2":    third(fit.Observation{Flow: 1, Wait: 1, StdErr: -2}),
		"observation 3 has standard error NaN":   third(fit.Observation{Flow: 1, Wait: 1, StdErr: nan}),
		"standard error 0, but observation 1 ha": third(fit.Observation{Flow: 1, Wait: 1}),
	} {
		if _, err := fit.Waits(fit.Power(), data); !errors.Is(err, fit.ErrObservation) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for want, family := range map[string]fit.Family{
		"no function":                        {},
		"has 0 parameters":                   custom(),
		"parameter 1 of mine has no name":    custom(fit.Parameter{Start: 1}),
		"two parameters named":               custom(fit.Parameter{Name: "a", Start: 1}, fit.Parameter{Name: "a", Start: 1}),
		"a starts at 0":                      custom(fit.Parameter{Name: "a"}),
		"Min 3 and Max 2":                    custom(fit.Parameter{Name: "a", Min: 3, Max: 2}),
		`"K" to fix; it has Rate and Capaci`: fit.Poisson().Fix("K", 1),
		"Rate is fixed at -1":                fit.Poisson().Fix("Rate", -1),
		"0 at observation 7 (flow 102.7":     fit.Power().Fix("Rate", 10).Fix("Capacity", 10),
		"panicked while it was built":        two(func(p []float64) solver.Model { return solver.Constant{Rate: p[2]} }),
		"is a nil model":                     two(func([]float64) solver.Model { return nil }),
		"at observation 1 (flow 10): ouch":   two(func([]float64) solver.Model { return solver.Func(func(float64) float64 { panic("ouch") }) }),
	} {
		if _, err := fit.Waits(family, good); !errors.Is(err, fit.ErrFamily) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// The waits pin the parameters to a thin, winding valley, along which the fit improves for
// more turns than the search has steps.
func TestNotConvergedIsAnError(t *testing.T) {
	winding := fit.Custom("winding", func(p []float64) solver.Model {
		x, y := math.Log(p[0]), math.Log(p[1])
		return solver.Func(func(v float64) float64 {
			return math.Exp([]float64{10 * (y - math.Sin(40*x)), (x - 100) / 30}[int(v)%2])
		})
	}, fit.Parameter{Name: "a", Start: 1}, fit.Parameter{Name: "b", Start: 1})
	r, err := fit.Waits(winding, observe(solver.Constant{Rate: 1}, []float64{0, 1, 2, 3}, 0, false, 0))
	if !errors.Is(err, fit.ErrNotConverged) || r.Model != nil {
		t.Errorf("got %+v, %v", r, err)
	}
}

// The walled family takes the search through the simplex as well.
func TestCallersGoroutineAndCancellation(t *testing.T) {
	goroutine := func() string {
		b := make([]byte, 32)
		return strings.Fields(string(b[:runtime.Stack(b, false)]))[1]
	}
	data := observe(straight([]float64{0.1, 1e-3}), flows, 0.01, true, 1)
	mine, all := goroutine(), 0
	for part := range 12 {
		ctx, cancel := context.WithCancel(t.Context())
		calls, stop, done, total := 0, all*part/12, 0, 0
		_, err := fit.WaitsContext(ctx, two(func(p []float64) solver.Model {
			if calls++; calls == stop {
				cancel()
			}
			if part == 0 && goroutine() != mine {
				t.Error("the family was called on another goroutine")
			}
			return walled(p)
		}), data, func(d, n int) { done, total = d, n })
		cancel()
		if part == 0 {
			if all = calls; err != nil || done != 3 || total != 3 {
				t.Fatalf("%v after %d of %d stages", err, done, total)
			}
		} else if err != context.Canceled || calls != stop {
			t.Errorf("cancelled at call %d: %v after %d", stop, err, calls)
		}
	}
}

// A start in the wrong units lies where the sum of squares is nearly level.
func TestPoorStarts(t *testing.T) {
	for _, stated := range []bool{false, true} {
		data := observe(straight([]float64{0.1, 1e-3}), flows, 0.01, stated, 1)
		want := mustFit(t, two(straight), data)
		for _, a := range []float64{1e-12, 1e-5, 1, 1e8} {
			for _, b := range []float64{1e-15, 1e-6, 1, 1e8} {
				got := mustFit(t, fit.Custom("", straight, fit.Parameter{Name: "a", Start: a}, fit.Parameter{Name: "b", Start: b}), data)
				for i, e := range got.Estimates {
					near(t, fmt.Sprint("from ", a, b, stated, ", the value"), e.Value, want.Estimates[i].Value, 1e-5)
					near(t, fmt.Sprint("from ", a, b, stated, ", the error"), e.StdErr, want.Estimates[i].StdErr, 1e-4)
				}
			}
		}
	}
}
