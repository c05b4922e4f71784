package plot

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"wardrop/stdlib/internal/echarts"
)

func TestXYKeepsOrderGapsAndText(t *testing.T) {
	const text = "__f__alert(1)__f__"
	xs, ys := []float64{3, 1, math.Inf(1), 2}, []float64{0, 5, 6, 7}
	c := XY(text, "α", text).Add(text, xs, ys).Add(text, xs[:2], []float64{math.NaN(), 1}).Add("", xs[:2], ys[:2])
	xs[0] = 99
	check(t, c, map[string]string{
		"functions": "<nil>", "option.title.text": text, "option.xAxis.0.name": "α", "option.yAxis.0.name": text,
		"option.series.0.data": "[[3 0] [1 5] [- 6] [2 7]]", "option.series.0.showSymbol": "true",
		"option.series.1.data": "[[3 -] [1 1]]", "option.series.1.name": text + " (2)",
		"option.legend.data.2.name": "curve 3", "option.series.2.showSymbol": "false",
		"option.tooltip.trigger": "axis", "option.dataZoom.0.type": "slider",
	})
	check(t, c.SetGlobalOptions(charts.WithYAxisOpts(opts.YAxis{Type: "log"})),
		map[string]string{"option.series.2.data": "[[3 -] [1 5]]", "option.yAxis.0.name": text})
}

func TestCurvesDifferInColourAndDashes(t *testing.T) {
	c := XY("Roots", "x", "√x")
	for i := range 5 {
		c.AddFunc("root", math.Sqrt, 0, 4)
		series := fmt.Sprint("option.series.", i)
		check(t, c, map[string]string{
			series + ".color": lineColours[i], series + ".lineStyle.type": fmt.Sprint(dashes[i]),
			series + ".data.0": "[0 0]", series + ".data.125": "[1 1]", series + ".data.500": "[4 2]",
		})
	}
	if got, want := c.String(), "[chart: Roots, √x against x]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestWideRangeIsSampledForALogAxis(t *testing.T) {
	points := XY("", "", "").AddFunc("f", math.Log, 1e-3, 1e3).MultiSeries[0].Data.(echarts.Points)
	for i, p := range points[1:] {
		if last := points[i][0]; p[0] < last || p[0] > 1.03*last || p[0] > last+2 {
			t.Fatalf("%g follows %g", p[0], last)
		}
	}
}

func TestCurveAddedToASweep(t *testing.T) {
	check(t, PriceOfAnarchy(sample("a", "b")).Add("seen", []float64{20}, []float64{0.5}), map[string]string{
		"option.series.3.data": "[[20 0.5]]", "option.series.3.color": costColours[1], "option.yAxis.0.min": "<nil>",
		"option.legend.data.3.icon": "circle", "option.legend.data.0.icon": "<nil>",
	})
}

func TestBadCurveIsAnError(t *testing.T) {
	one, chart := []float64{1}, func() *Chart { return XY("T", "x", "y") }
	for want, c := range map[string]*Chart{
		`curve "a" of chart "T" has 1 x values but 0 y values`: chart().Add("a", one, nil).Add("b", nil, one).Add("c", one, one),

		"has no points":       chart().Add("a", nil, nil),
		"has a nil function":  chart().AddFunc("a", nil, 0, 1),
		"runs from 2 to 1":    chart().AddFunc("a", math.Sin, 2, 1),
		"runs from 0 to +Inf": chart().AddFunc("a", math.Sin, 0, math.Inf(1)),
		"runs from NaN to 1":  chart().AddFunc("a", math.Sin, math.NaN(), 1),
		"Add or AddFunc":      chart(),
	} {
		if _, err := c.Bundle(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestNamesakesAreNumberedBeforeTheOutcome(t *testing.T) {
	check(t, Flows(sample("a", "a")), map[string]string{
		"option.series.1.name": "a, optimum", "option.series.2.name": "a (2), equilibrium", "option.series.3.name": "a (2), optimum",
	})
}
