package plot_test

import (
	"math"
	"strings"
	"testing"

	"wardrop/solver/fit"
	"wardrop/stdlib/internal/echarts"
	"wardrop/stdlib/plot"
)

func TestFitCharts(t *testing.T) {
	r, err := fit.Waits(fit.Constant(), []fit.Observation{{Flow: 30, Wait: 3, StdErr: 1}, {Flow: 10, Wait: 1, StdErr: 1}})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		chart         *plot.Chart
		series, index int
		x, y          float64
	}{
		{plot.Fit(r), 0, 0, 0, 2}, {plot.Fit(r), 0, 500, 30, 2}, {plot.Fit(r), 1, 1, 10, 1},
		{plot.Fit(r), 2, 0, 30, 1.04}, {plot.Fit(r), 2, 1, 30, 4.96},
		{plot.Residuals(r), 1, 0, 30, 1}, {plot.Residuals(r), 1, 1, 10, -1},
	} {
		if _, err := c.chart.Bundle(); err != nil {
			t.Fatal(err)
		}
		if p := c.chart.MultiSeries[c.series].Data.(echarts.Points)[c.index]; p[0] != c.x || math.Abs(p[1]-c.y) > 1e-5 {
			t.Errorf("%v: point %d of series %d is %v, want (%g, %g)", c.chart, c.index, c.series, p, c.x, c.y)
		}
	}
	for _, c := range []*plot.Chart{plot.Fit(fit.Result{}), plot.Residuals(fit.Result{})} {
		if _, err := c.Bundle(); err == nil || !strings.Contains(err.Error(), "fit.Waits") {
			t.Errorf("an empty fit gave %v", err)
		}
	}
}
