package solver

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// studied carries 16·capacity + 200 passengers.
func studied(beta, capacity float64) Stop {
	if beta == 13 {
		panic("unlucky")
	}
	return Stop{{"fast", 0.25, Power{16, capacity, beta}}, {"slow", 0.5, Power{10, 20, beta}}}
}

func studiedAt20(beta float64) Stop { return studied(beta, 20) }

// checkTrial holds a trial to the answer, or the error, of a call of its own.
func checkTrial(t *testing.T, got Trial, beta, capacity, demand float64) {
	t.Helper()
	var want Comparison
	err := errors.New("building the stop panicked: unlucky")
	if beta != 13 {
		want, err = studied(beta, capacity).Compare(demand)
	}
	numbers := func(c Comparison) []float64 {
		e, o := c.Equilibrium, c.Optimum
		return slices.Concat(e.Flows, o.Flows, []float64{c.PriceOfAnarchy, e.Cost, e.Alpha, e.Lambda, o.Cost, o.Alpha, o.Lambda})
	}
	var ok bool
	if err != nil {
		ok = got.Err != nil && got.Err.Error() == err.Error() &&
			!slices.ContainsFunc(numbers(got.Comparison), func(x float64) bool { return !math.IsNaN(x) })
	} else {
		ok = got.Err == nil && slices.EqualFunc(numbers(got.Comparison), numbers(want), func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*b })
	}
	if !ok || got.Demand != demand {
		t.Errorf("β %g, capacity %g, demand %g: got %v, want %v, %v", beta, capacity, demand, got, want, err)
	}
}

func TestVarySolvesAroundGaps(t *testing.T) {
	betas, demands := []float64{2, -1, 13, 0.2}, []float64{600, 100, 520, 0, 519, 250}
	var reports []int
	s, err := VaryContext(t.Context(), studiedAt20, Parameter{"β", betas}, demands, func(done, total int) {
		if reports = append(reports, done); total != 24 {
			t.Errorf("the total is %d", total)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	for j, beta := range betas {
		for i, x := range demands {
			checkTrial(t, s.Trials[j][i], beta, 20, x)
		}
		if got, want := len(s.Curves[j].Points), []int{4, 0, 0, 4}[j]; got != want {
			t.Errorf("the curve at %g has %d points, want %d", beta, got, want)
		}
	}
	if !errors.Is(s.Trials[0][0].Err, ErrSaturated) || !errors.Is(s.Trials[1][1].Err, ErrModel) {
		t.Errorf("the gaps lost their kinds: %v, %v", s.Trials[0][0].Err, s.Trials[1][1].Err)
	}
	if !slices.IsSorted(reports) || reports[len(reports)-1] != 24 {
		t.Errorf("progress went %v", reports)
	}
	if betas[0], demands[0] = 7, 7; s.Y.Values[0] != 2 || s.X.Values[0] != 600 {
		t.Error("the study shares the caller's slices")
	}
}

func TestVaryTwoSolvesAroundGaps(t *testing.T) {
	betas, capacities := []float64{0.5, 13, 2}, []float64{20, 5, 0, 40}
	s, err := VaryTwo(studied, Parameter{Values: betas}, Parameter{Values: capacities}, 300)
	if err != nil || s.Curves != nil || s.X.Name != "x" {
		t.Fatal(s, err)
	}
	for j, capacity := range capacities {
		for i, beta := range betas {
			checkTrial(t, s.Trials[j][i], beta, capacity, 300)
		}
	}
}

// The builder reuses its stop and its variable, as a script's may.
func TestVaryWithOneModelThatChanges(t *testing.T) {
	var beta float64
	stop := studiedAt20(1)
	stop[0].Model = Func(func(v float64) float64 { return 16 * (1 - math.Pow(v/320, beta)) })
	build := func(b float64) Stop { beta, stop[1].Model = b, Power{10, 20, b}; return stop }
	s, err := Vary(build, Parameter{"β", []float64{1, 2}}, []float64{240, 600})
	if err != nil {
		t.Fatal(err)
	}
	if got := s.Trials[0][0].PriceOfAnarchy; math.Abs(got-1.2) > 1e-6 || s.Curves[0].Stop[1].Model != (Power{10, 20, 1}) {
		t.Errorf("the first stop gave %v, and is now %v", got, s.Curves[0].Stop)
	}
}

func TestSaturatedDemandsCostNoMoreSamples(t *testing.T) {
	samples := func(demands ...float64) (calls int) {
		counted := Func(func(v float64) float64 { calls++; return 10 - v/20 })
		build := func(time float64) Stop { return Stop{{Time: time, Model: counted}} }
		if _, err := Vary(build, Parameter{Values: []float64{1}}, demands); err != nil {
			t.Fatal(err)
		}
		return calls
	}
	if got, want := samples(50, 500), samples(50); got != want {
		t.Errorf("the model was called %d times with a saturated demand, and %d times without", got, want)
	}
}

func TestStudiesRefuse(t *testing.T) {
	p := func(values ...float64) Parameter { return Parameter{"β", values} }
	never := func(float64) Stop { t.Error("a stop was built"); return nil }
	fails := func(_ Study, err error) error { return err }
	for _, c := range []struct {
		err, kind error
		want      string
	}{
		{fails(Vary(nil, p(1), []float64{1})), ErrArgument, "is nil"},
		{fails(Vary(never, p(), []float64{1})), ErrArgument, `"β" has no values`},
		{fails(Vary(never, p(1), nil)), ErrArgument, `"demand" has no values`},
		{fails(Vary(never, p(math.NaN()), []float64{1})), ErrArgument, "NaN"},
		{fails(Vary(never, p(1), []float64{1, -1})), ErrDemand, "demand is -1"},
		{fails(Vary(never, p(Span(1, 2, 2001)...), Span(1, 2, 1000))), ErrArgument, "too many"},
		{fails(VaryTwo(studied, p(Span(1, 2, 400)...), p(Span(1, 2, 400)...), 1)), ErrArgument, "too many"},
		{fails(VaryTwo(studied, p(1), p(20), math.Inf(1))), ErrDemand, "+Inf"},
		{fails(Vary(func(float64) Stop { return make(Stop, 1000) }, p(1), Span(1, 2, 1e6))), ErrDemand, "too many"},
		{fails(Vary(studiedAt20, p(1, 13), []float64{600})), ErrSaturated, "no point of the study is feasible; at demand = 600 and β = 1"},
		{fails(VaryTwo(studied, p(1), p(-1), 1)), ErrModel, "no point"},
	} {
		if !errors.Is(c.err, c.kind) || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got %v, want %v with %q", c.err, c.kind, c.want)
		}
	}
}

func TestCancellingAStudyIsNoGap(t *testing.T) {
	values := Parameter{"β", []float64{1, 2, 3}}
	for _, two := range []bool{false, true} {
		ctx, cancel := context.WithCancel(t.Context())
		built := 0
		build := func(beta float64) Stop {
			if built++; built == 2 {
				cancel()
				panic("interrupted")
			}
			return studiedAt20(beta)
		}
		var s Study
		var err error
		if two {
			s, err = VaryTwoContext(ctx, func(x, _ float64) Stop { return build(x) }, values, values, 1, nil)
		} else {
			s, err = VaryContext(ctx, build, values, []float64{1}, nil)
		}
		if cancel(); err != context.Canceled || built != 2 || !reflect.DeepEqual(s, Study{}) {
			t.Errorf("got %v, %v after %d stops", s, err, built)
		}
	}
}

func BenchmarkVary(b *testing.B) {
	for b.Loop() {
		if _, err := Vary(studiedAt20, Parameter{"β", Span(0.2, 4, 100)}, Span(1, 550, 500)); err != nil {
			b.Fatal(err)
		}
	}
}
