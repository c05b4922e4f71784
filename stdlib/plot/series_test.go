package plot

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"wardrop/solver"
	"wardrop/stdlib/internal/cell"
	"wardrop/stdlib/internal/echarts"
)

// A sent is what a front end receives of a chart. Gaps read as zero.
type sent struct {
	Group, Summary string
	Thinned        []echarts.Thinning
	Option         struct {
		Series []struct {
			Name, Color string
			Data        [][2]float64
		}
	}
	size int
}

func send(t *testing.T, c *Chart) (s sent) {
	t.Helper()
	b, err := c.Bundle()
	if err == nil {
		err = json.Unmarshal([]byte(strings.ReplaceAll(b[cell.Chart], `"-"`, "0")), &s)
	}
	if err != nil {
		t.Fatal(err)
	}
	s.size = len(b[cell.Chart])
	return s
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func twoLines() solver.Stop {
	return solver.Stop{
		{Name: "local", Time: 0.5, Model: solver.Poisson{Rate: 10, Capacity: 20}},
		{Name: "express", Time: 0.25, Model: solver.Power{Rate: 16, Capacity: 20, Exponent: 0.2}},
	}
}

func TestFrequenciesEndAtSaturation(t *testing.T) {
	stop := append(twoLines(),
		solver.Line{Name: "walk", Model: solver.Walk{}},
		solver.Line{Name: "own", Model: solver.Func(func(v float64) float64 { return 8 - v/10 })},
		solver.Line{Name: "flat", Model: solver.Constant{Rate: 3}})
	s := send(t, Frequencies(stop))
	ends := [][2]float64{{200, 0}, {320, 0}, {80, 0}, {320, 3}}
	if len(s.Option.Series) != len(ends) || !strings.Contains(s.Summary, "“flat” never saturates. Walks have no wait and are not drawn: walk.") {
		t.Fatalf("%d series: %s", len(s.Option.Series), s.Summary)
	}
	for i, series := range s.Option.Series {
		if last := series.Data[len(series.Data)-1]; math.Abs(last[0]-ends[i][0]) > 1e-9 || last[1] != ends[i][1] {
			t.Errorf("%s ends at %v, want %v", series.Name, last, ends[i])
		}
	}
	for want, stop := range map[string]solver.Stop{
		"must never rise":                 {{Model: solver.Func(func(v float64) float64 { return 1 + v })}},
		"cannot be drawn":                 {{}},
		"no line with a finite frequency": {{Model: solver.Walk{}}},
	} {
		if _, err := Frequencies(stop).Bundle(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestSharesAddUpAndPassThroughKinks(t *testing.T) {
	curve := must(solver.SweepStrategies(twoLines(), []float64{300, 1}))
	for threshold, c := range map[solver.Threshold]*Chart{
		curve.Curve.EquilibriumThresholds[0]: EquilibriumStrategies(curve),
		curve.Curve.OptimumThresholds[0]:     OptimumStrategies(curve),
	} {
		series := send(t, c).Option.Series
		alone, both := series[0], series[1]
		if alone.Name != "express" || both.Name != "express + local" ||
			!slices.Contains(both.Data, [2]float64{threshold.Lower, 0}) || !slices.Contains(alone.Data, [2]float64{threshold.Upper, 0}) {
			t.Errorf("%v and %v miss %+v", alone, both, threshold)
		}
		for k := range alone.Data {
			if sum := alone.Data[k][1] + both.Data[k][1]; math.Abs(sum-100) > 1e-7 {
				t.Errorf("shares add up to %g at %g", sum, alone.Data[k][0])
			}
		}
	}
}

func TestLineKeepsItsColourAndASweepItsGroup(t *testing.T) {
	stop, demands := twoLines(), solver.Span(1, 300, 9)
	groups := map[string]bool{}
	for range 2 {
		slices.Reverse(stop)
		tolls := must(solver.SweepTolls(stop, demands))
		for _, c := range []*Chart{Frequencies(stop), Tolls(tolls), Flows(must(solver.Sweep(stop, demands))), Strategies(must(solver.SweepStrategies(stop, demands)))} {
			s := send(t, c)
			groups[s.Group] = true
			for _, series := range s.Option.Series {
				want := lineColours[0]
				if strings.Contains(series.Name, "local") {
					want = lineColours[1]
				}
				if len(series.Data) > 0 && series.Color != want {
					t.Errorf("%s: %s is %s", c, series.Name, series.Color)
				}
			}
		}
		if g := send(t, Tolls(tolls).SetGlobalOptions(charts.WithXAxisOpts(opts.XAxis{Max: 50}))).Group; g != "" {
			t.Errorf("a chart with its own axis is in %s", g)
		}
	}
	if len(groups) != 3 || !groups[""] {
		t.Errorf("groups %v, want one for each sweep and none for frequencies", groups)
	}
}

func TestPlottingCallsNoModel(t *testing.T) {
	calls := 0
	stop := append(twoLines(), solver.Line{Time: 0.3, Model: solver.Func(func(v float64) float64 { calls++; return 8 - v/10 })})
	demands := solver.Span(0, 300, 9)
	tolls, strategies := must(solver.SweepTolls(stop, demands)), must(solver.SweepStrategies(stop, demands))
	calls = 0
	send(t, Strategies(strategies))
	if got, want := send(t, Tolls(tolls)).Option.Series[1].Data, tolls.Points[4]; calls > 0 || !slices.Contains(got, [2]float64{want.Demand, want.Tolls[1]}) {
		t.Errorf("%d calls; %v should hold %v", calls, got, want)
	}
}

func TestSummaries(t *testing.T) {
	for want, c := range map[string]*Chart{
		"Price of anarchy: Equilibrium cost ÷ optimal cost against Demand (passengers per hour). " +
			"“price of anarchy” goes from 1 at 10 to 1 at 40; its highest is 1.5 at 12.346. The equilibrium has thresholds at demand 12.346. " +
			"The equilibrium costs more than the optimum for demand from 10 to 40.": PriceOfAnarchy(sample("a", "b")),
		"root: y against x. “root” goes from 0 at 0 to 2 at 4.": Func("root", math.Sqrt, 0, 4),
		"seen: y against x. “seen” stays at 2.":                 Series("seen", []float64{1, 5}, []float64{2, 2}),
	} {
		if got := send(t, c).Summary; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestMillionPointsKeepKinksAndPeak(t *testing.T) {
	curve := must(solver.Sweep(twoLines(), solver.Span(1, 400, 1_000_000)))
	size := 0
	var s sent
	for _, draw := range []func(solver.Curve) *Chart{Flows, EquilibriumFlows, OptimumFlows, Costs, PriceOfAnarchy} {
		s = send(t, draw(curve))
		size += s.size
		for _, thinned := range s.Thinned {
			for _, k := range curve.Kinks {
				if !slices.ContainsFunc(s.Option.Series[thinned.Series].Data, func(p [2]float64) bool { return p[0] == k.Demand }) {
					t.Errorf("%s lost the kink at %g", thinned.Name, k.Demand)
				}
			}
		}
	}
	peak := curve.Points[0]
	for _, p := range slices.Concat(curve.Points, curve.Kinks) {
		if p.PriceOfAnarchy > peak.PriceOfAnarchy {
			peak = p
		}
	}
	if size > 1_700_000 || len(s.Thinned) != 1 || !slices.Contains(s.Option.Series[0].Data, [2]float64{peak.Demand, peak.PriceOfAnarchy}) {
		t.Errorf("%d bytes, thinned %v, peak %v", size, s.Thinned, peak)
	}
}
