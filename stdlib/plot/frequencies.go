package plot

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"wardrop/solver"
	"wardrop/stdlib/internal/cell"
	"wardrop/stdlib/internal/echarts"
	"wardrop/stdlib/internal/render"
)

// Frequencies draws each line's effective frequency against its flow, from zero
// to the line's saturation. It reads the models at once.
//
// A line that never saturates runs as far as the others, and at least until its
// frequency has fallen to a quarter, if it ever does. A walk is left out, as its
// frequency is infinite. Showing the chart fails if the solver cannot use a model.
func Frequencies(stop solver.Stop) *Chart {
	c := newChart("Effective frequencies", frequencyAxis, lineColours)
	c.yLimits = object{"min": 0}
	names := render.LineNames(stop, len(stop))
	ends := make([]float64, len(stop)) // NaN for a walk
	var widest float64
	var walks []string
	for i, line := range stop {
		report, err := solver.CheckModel(line.Model)
		if err == nil {
			err = cell.Current().Context().Err()
		}
		switch {
		case err != nil:
			return c.refuse(names[i], "cannot be drawn: %v", err)
		case !report.Solvable:
			return c.refuse(names[i], "cannot be drawn: %s", report.Violations[0].Detail)
		case math.IsInf(line.Model.Frequency(0), 1):
			ends[i], walks = math.NaN(), append(walks, names[i])
		case math.IsInf(report.Saturation, 1):
			ends[i], widest = report.Saturation, max(widest, quarter(line.Model))
			c.notes = append(c.notes, fmt.Sprintf("“%s” never saturates.", names[i]))
		default:
			ends[i], widest = report.Saturation, max(widest, report.Saturation)
		}
	}
	if len(walks) == len(stop) {
		c.err = fmt.Errorf("chart %q has nothing to plot: the stop has no line with a finite frequency", c.heading())
		return c
	}
	if walks != nil {
		c.notes = append(c.notes, "Walks have no wait and are not drawn: "+strings.Join(walks, ", ")+".")
	}
	if widest == 0 { // every line is flat, so any range tells the same
		widest = 100
	}
	// All lines are read at the same flows, so that the tooltip compares them.
	flows := solver.Span(0, widest, samples)
	for i, end := range ends {
		if !math.IsNaN(end) {
			end = min(end, widest)
			c.kinks = append(c.kinks, end)
			flows = append(flows, bends(stop[i].Model, end)...)
		}
	}
	flows = append(flows, c.kinks...)
	slices.Sort(flows)
	flows = slices.Compact(flows)
	for i, colour := range colourPlaces(names) {
		var data echarts.Points
		for _, v := range flows {
			if v <= ends[i] {
				data = append(data, [2]float64{v, stop[i].Model.Frequency(v)})
			}
		}
		if data != nil {
			if last := &data[len(data)-1][1]; *last < 1e-9*data[0][1] && last != &data[0][1] && echarts.Finite(ends[i]) {
				*last = 0 // saturation is found only to rounding
			}
			c.stroke(names[i], colour, dashes[colour%len(dashes)], data)
		}
	}
	return c
}

// quarter returns a flow by which the frequency has just fallen to a quarter,
// or zero if there is none.
func quarter(m solver.Model) float64 {
	low := m.Frequency(0) / 4
	for power := -40; power < 40; power++ {
		if unit := math.Pow10(power); m.Frequency(10*unit) <= low {
			for v := 1.0; v < 10; v += 0.5 {
				if m.Frequency(v*unit) <= low {
					return v * unit
				}
			}
			return 10 * unit
		}
	}
	return 0
}

// bends returns flows that follow a frequency closely where it is steep, has a
// corner or steps down. As it never rises, a straight stretch hides nothing large.
func bends(m solver.Model, end float64) (flows []float64) {
	tolerance := 2e-4 * m.Frequency(0)
	var split func(a, b, fa, fb float64, depth int)
	split = func(a, b, fa, fb float64, depth int) {
		v := (a + b) / 2
		f := m.Frequency(v)
		straight := !(math.Abs(f-(fa+fb)/2) > tolerance)
		if depth > 24 || depth > 3 && straight && !(fa-fb > 250*tolerance) {
			return
		}
		flows = append(flows, v)
		split(a, v, fa, f, depth+1)
		split(v, b, f, fb, depth+1)
	}
	split(0, end, m.Frequency(0), m.Frequency(end), 0)
	return flows
}
