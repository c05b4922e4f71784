package plot

import (
	"fmt"
	"math"
	"slices"

	"wardrop/solver"
	"wardrop/stdlib/internal/echarts"
)

// samples is about one for every two pixels of a chart's width.
const samples = 501

// Dashes keep a curve visible under another. There are five, so that with
// twelve colours no pair comes round again for sixty curves.
var dashes = []any{"solid", []int{7, 4}, []int{2, 3}, []int{10, 3, 2, 3}, []int{4, 8}}

// XY returns a chart with the given title and axis names, and no curves yet:
//
//	plot.XY("Crowding", "flow", "frequency").AddFunc("bus", bus.Frequency, 0, 320).Add("seen", flows, seen)
func XY(title, xName, yName string) *Chart {
	c := newChart(title, freeAxis, lineColours)
	c.xLabel, c.yLabel = xName, yName
	return c
}

// Func returns a chart of f between two values of x, with name for its title
// and legend. It is short for [XY] and [Chart.AddFunc].
func Func(name string, f func(x float64) float64, from, to float64) *Chart {
	return XY(name, "x", "y").AddFunc(name, f, from, to)
}

// Series returns a chart that joins the points (xs[i], ys[i]), with name for
// its title and legend. It is short for [XY] and [Chart.Add].
func Series(name string, xs, ys []float64) *Chart {
	return XY(name, "x", "y").Add(name, xs, ys)
}

// Add adds a curve that joins the points (xs[i], ys[i]) in the order given,
// with the next colour and pattern of dashes, and returns c. It copies the
// numbers. NaN and Inf leave gaps, and a point between gaps is drawn as a dot.
// Showing the chart fails if xs and ys are empty or differ in length.
func (c *Chart) Add(name string, xs, ys []float64) *Chart {
	if len(xs) != len(ys) {
		return c.refuse(name, "has %d x values but %d y values", len(xs), len(ys))
	}
	if len(xs) == 0 {
		return c.refuse(name, "has no points")
	}
	data := make(echarts.Points, len(xs))
	for i := range data {
		data[i] = [2]float64{xs[i], ys[i]}
	}
	if name == "" {
		name = fmt.Sprint("curve ", c.curves+1)
	}
	if c.demands != nil && slices.ContainsFunc(xs, func(x float64) bool { return x < c.demands.From || x > c.demands.To }) {
		c.group = ""
	}
	c.yLimits = nil // the new curve may lie outside them
	c.stroke(name, c.curves, dashes[c.curves%len(dashes)], data)
	return c
}

// AddFunc is [Chart.Add] for the graph of f between two values of x, both
// included. It calls f at once, at about 500 evenly spaced points, and as many
// again in even ratios if the range is positive and wide enough for a log axis.
// Showing the chart fails if f is nil, or the range is empty or not finite.
func (c *Chart) AddFunc(name string, f func(x float64) float64, from, to float64) *Chart {
	if f == nil {
		return c.refuse(name, "has a nil function")
	}
	if !(from < to) || !echarts.Finite(to-from) {
		return c.refuse(name, "runs from %g to %g; the range must be finite, with the lower end first", from, to)
	}
	xs := solver.Span(from, to, samples)
	if from > 0 && to > 10*from {
		for _, power := range solver.Span(math.Log(from), math.Log(to), samples)[1 : samples-1] {
			xs = append(xs, math.Exp(power))
		}
		slices.Sort(xs)
	}
	ys := make([]float64, len(xs))
	for i, x := range xs {
		ys[i] = f(x)
	}
	return c.Add(name, xs, ys)
}

// refuse keeps the first fault for Bundle to report, so that calls can be chained.
func (c *Chart) refuse(name, format string, args ...any) *Chart {
	if c.err == nil {
		c.err = fmt.Errorf("curve %q of chart %q %s", name, c.heading(), fmt.Sprintf(format, args...))
	}
	return c
}
