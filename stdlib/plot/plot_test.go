package plot

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"wardrop/solver"
	"wardrop/stdlib/internal/cell"
)

func point(demand, ratio float64) solver.Comparison {
	return solver.Comparison{
		Demand: demand, PriceOfAnarchy: ratio,
		Equilibrium: solver.Assignment{Cost: 3, Flows: []float64{demand, 0}},
		Optimum:     solver.Assignment{Cost: 2, Flows: []float64{1, demand - 1}},
	}
}

func sample(names ...string) solver.Curve {
	return solver.Curve{
		Stop:                  solver.Stop{{Name: names[0]}, {Name: names[1]}},
		Points:                []solver.Comparison{point(40, 1), point(10, 1), point(30, math.Inf(1)), point(10, 1), point(math.NaN(), 1)},
		Kinks:                 []solver.Comparison{point(5, 1), point(12.3456789012, 1.5), point(50, 1)},
		EquilibriumThresholds: []solver.Threshold{{Lower: 12.3456789012, Upper: math.Inf(1)}},
		OptimumThresholds:     []solver.Threshold{{Lower: 5, Upper: 50}},
		Inefficient:           []solver.Range{{From: 5, To: math.Inf(1)}},
	}
}

// check compares values in the chart's JSON, each named by a dotted path.
func check(t *testing.T, c *Chart, wants map[string]string) {
	t.Helper()
	b, err := c.Bundle()
	if err != nil {
		t.Fatal(err)
	}
	var spec any
	if err := json.Unmarshal([]byte(b[cell.Chart]), &spec); err != nil {
		t.Fatal(err)
	}
	for path, want := range wants {
		v := spec
		for key := range strings.SplitSeq(path, ".") {
			if i, err := strconv.Atoi(key); err == nil {
				v = v.([]any)[i]
			} else {
				v = v.(object)[key]
			}
		}
		if got := fmt.Sprint(v); got != want {
			t.Errorf("%s is %s, want %s", path, got, want)
		}
	}
}

func TestCurveIsOrderedWithItsKinksAndGaps(t *testing.T) {
	curve := sample("a", "b")
	check(t, PriceOfAnarchy(curve), map[string]string{
		"option.series.0.data":          "[[10 1] [12.3456789012 1.5] [30 -] [40 1]]",
		"option.series.0.showSymbol":    "true",
		"option.series.1.markLine.data": "[map[name:eq. 12.35 xAxis:12.3456789012]]",
		"option.series.2.markArea.data": "[[map[xAxis:10] map[xAxis:40]]]",
	})
	if curve.Points[0].Demand != 40 {
		t.Error("plotting reordered the caller's points")
	}
}

func TestEachPlotShowsItsQuantity(t *testing.T) {
	curve := sample("a", "b")
	check(t, EquilibriumFlows(curve), map[string]string{"option.series.1.data.0": "[10 0]", "option.series.1.color": lineColours[1]})
	check(t, OptimumFlows(curve), map[string]string{"option.series.1.data.0": "[10 9]", "option.series.1.color": lineColours[1]})
	check(t, Costs(curve), map[string]string{"option.series.0.data.0": "[10 3]", "option.series.1.data.0": "[10 2]", "option.series.1.name": "optimum"})
	check(t, Flows(curve), map[string]string{
		"option.series.2.name": "b, equilibrium", "option.series.2.lineStyle.type": "solid", "option.series.2.color": lineColours[1],
		"option.series.3.name": "b, optimum", "option.series.3.lineStyle.type": "[7 4]", "option.series.3.color": lineColours[1],
	})
}

func TestRestylingKeepsTheRest(t *testing.T) {
	c := Costs(sample("a", "b")).Units("minutes", "riders per minute").SetGlobalOptions(
		charts.WithXAxisOpts(opts.XAxis{Max: 30}),
		charts.WithTitleOpts(opts.Title{Subtitle: "peak"}),
		charts.WithColorsOpts(opts.Colors{"red", "blue"}),
	).SetSeriesOptions(charts.WithLineStyleOpts(opts.LineStyle{Width: 4}))
	c.AddSeries("seen", []opts.LineData{{Value: []float64{20, math.NaN()}}})
	check(t, c, map[string]string{
		"option.xAxis.0.max": "30", "option.xAxis.0.type": "value", "option.xAxis.0.name": "Demand (riders per minute)",
		"option.yAxis.0.name": "Social cost (minutes × riders per minute)",
		"option.title.text":   "Social cost", "option.title.subtext": "peak",
		"option.series.1.color": "blue", "option.series.1.lineStyle": "map[type:[7 4] width:4]",
		"option.series.4.data": "[map[value:[20 -]]]", "option.legend.data.4.name": "seen",
	})
}

func TestOnlyDeliberateFunctionsAreCode(t *testing.T) {
	const name = "__f__alert(1)__f__"
	c := EquilibriumFlows(sample(name, name)).Units(name, name).SetGlobalOptions(
		charts.WithTitleOpts(opts.Title{Title: name}),
		charts.WithLegendOpts(opts.Legend{Data: []string{name}}),
		charts.WithTooltipOpts(opts.Tooltip{Formatter: opts.FuncOpts("p => 1"), ValueFormatter: string(opts.FuncOpts("v => 2"))}),
	)
	check(t, c, map[string]string{
		"functions":            "[map[path:[tooltip formatter] source:p => 1] map[path:[tooltip valueFormatter] source:v => 2]]",
		"option.series.0.name": name, "option.series.1.name": name + " (2)", "option.title.text": name,
	})
}

func TestEmptyCurveIsAnError(t *testing.T) {
	if _, err := Flows(solver.Curve{}).Bundle(); err == nil || !strings.Contains(err.Error(), "no points") {
		t.Errorf("got %v", err)
	}
}

func TestRatioAxisIgnoresRounding(t *testing.T) {
	curve := solver.Curve{Points: []solver.Comparison{point(1, 1-1e-15), point(2, 1+1e-15)}}
	check(t, PriceOfAnarchy(curve), map[string]string{"option.yAxis.0.min": "1", "option.yAxis.0.max": "1.01"})
	curve.Points = append(curve.Points, point(3, 1.2))
	check(t, PriceOfAnarchy(curve), map[string]string{"option.yAxis.0.min": "1", "option.yAxis.0.max": "<nil>"})
}

func TestZeroIsAGapOnALogAxis(t *testing.T) {
	curve := sample("a", "b")
	curve.Points, curve.Kinks = []solver.Comparison{point(0, 1), point(2, 1)}, nil
	check(t, EquilibriumFlows(curve).SetGlobalOptions(charts.WithYAxisOpts(opts.YAxis{Type: "log"})),
		map[string]string{"option.series.0.data": "[[0 -] [2 2]]"})
	check(t, EquilibriumFlows(curve).SetGlobalOptions(charts.WithXAxisOpts(opts.XAxis{Type: "log"})),
		map[string]string{"option.series.0.data": "[[- 0] [2 2]]"})
}
