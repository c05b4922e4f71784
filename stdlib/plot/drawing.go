package plot

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/go-echarts/go-echarts/v2/charts"

	"wardrop/solver"
	"wardrop/stdlib/internal/echarts"
)

const (
	markColour  = "#6e7785" // legible on both themes
	shadeColour = "rgba(230, 159, 0, 0.13)"
)

// A drawing is a chart while its curve is being traced. The finished chart
// keeps no hold on the curve.
type drawing struct {
	*Chart
	curve  solver.Curve
	points []*solver.Comparison // by demand, kinks included
}

func newDrawing(title string, y axis, colours []string, curve solver.Curve) drawing {
	c := newChart(title, y, colours)
	d := drawing{c, curve, ordered(curve)}
	if n := len(d.points); n > 0 {
		c.demands = &solver.Range{From: d.points[0].Demand, To: d.points[n-1].Demand}
		c.group = groupOf(curve.Stop, d.points)
	}
	for _, k := range curve.Kinks {
		c.kinks = append(c.kinks, k.Demand)
	}
	return d
}

// ordered returns the points of a curve and the kinks among them, by demand.
func ordered(curve solver.Curve) []*solver.Comparison {
	return merge(curve.Points, curve.Kinks, func(p *solver.Comparison) float64 { return p.Demand })
}

// merge returns the given points and the kinks among them, by demand.
func merge[T any](given, kinks []T, demand func(*T) float64) []*T {
	points := make([]*T, 0, len(given)+len(kinks))
	for i := range given {
		if p := &given[i]; echarts.Finite(demand(p)) {
			points = append(points, p)
		}
	}
	if len(points) == 0 {
		return nil
	}
	byDemand := func(a, b *T) int { return cmp.Compare(demand(a), demand(b)) }
	first, last := demand(slices.MinFunc(points, byDemand)), demand(slices.MaxFunc(points, byDemand))
	for i := range kinks {
		if k := &kinks[i]; first <= demand(k) && demand(k) <= last {
			points = append(points, k)
		}
	}
	slices.SortStableFunc(points, byDemand)
	return slices.CompactFunc(points, func(a, b *T) bool { return demand(a) == demand(b) })
}

// trace adds the curve of y in the given colour of the chart's palette.
func (d drawing) trace(name string, colour int, stroke any, y func(*solver.Comparison) float64) {
	data := make(echarts.Points, len(d.points))
	for i, p := range d.points {
		data[i] = [2]float64{p.Demand, y(p)}
	}
	d.stroke(name, colour, stroke, data)
}

// stroke adds a curve through the points, in their order.
func (c *Chart) stroke(name string, colour int, dashes any, data echarts.Points) {
	c.curves = max(c.curves, colour+1)
	drawn := func(i int) bool {
		return 0 <= i && i < len(data) && echarts.Finite(data[i][0]) && echarts.Finite(data[i][1])
	}
	lone, joined := false, false // a point with no neighbour is invisible without a symbol
	for i := range data {
		lone = lone || drawn(i) && !drawn(i-1) && !drawn(i+1)
		joined = joined || drawn(i) && drawn(i+1)
	}
	look := style{colour: colour, series: object{
		"showSymbol": lone, "symbol": "circle", "symbolSize": 6,
		"lineStyle": object{"width": 2.25, "type": dashes},
	}}
	if lone && !joined {
		look.series["symbolSize"] = 10
		look.legend = object{"icon": "circle", "itemStyle": object{"opacity": 1}}
	}
	c.add(name, data, look)
}

// mark adds the thresholds and the inefficient demands. Each kind is a series
// of its own, so that the legend explains it and can switch it off.
func (d drawing) mark(outcomes ...outcome) *Chart {
	if d.demands == nil {
		return d.Chart
	}
	for _, o := range outcomes {
		var marks []any
		var places []string
		for _, t := range o.thresholds(d.curve) {
			for _, x := range []float64{t.Lower, t.Upper} {
				if x > 0 && d.demands.From <= x && x <= d.demands.To {
					marks = append(marks, object{"xAxis": x, "name": o.short + " " + short(x)})
					places = append(places, echarts.Figure(x))
				}
			}
		}
		if marks == nil {
			continue
		}
		d.note("The "+o.name+" has thresholds at demand", places)
		line := object{"color": markColour, "width": 1, "type": o.stroke}
		d.add(o.name+" thresholds", nil, style{colour: -1, series: object{
			"lineStyle": line,
			"markLine": object{
				"data": marks, "symbol": "none", "silent": true, "lineStyle": line,
				"precision": -1, // or ECharts rounds the position to two decimals
				"label":     object{"formatter": "{b}", "color": markColour, "fontSize": 11, "lineHeight": 12},
			},
		}})
	}
	var areas []any
	var ranges []string
	for _, r := range d.curve.Inefficient {
		if from, to := max(r.From, d.demands.From), min(r.To, d.demands.To); from < to {
			areas = append(areas, []any{object{"xAxis": from}, object{"xAxis": to}})
			ranges = append(ranges, "from "+echarts.Figure(from)+" to "+echarts.Figure(to))
		}
	}
	d.note("The equilibrium costs more than the optimum for demand", ranges)
	if areas != nil {
		d.add("inefficient range", nil, style{
			colour: -1,
			series: object{"markArea": object{"data": areas, "silent": true, "itemStyle": object{"color": shadeColour}}},
			legend: object{"icon": "rect", "itemStyle": object{"color": "rgba(230, 159, 0, 0.25)", "opacity": 1}},
		})
	}
	return d.Chart
}

// add appends a series under a name that no other has, since the legend would
// merge the two.
func (c *Chart) add(name string, data echarts.Points, s style) {
	unique := name
	taken := func(s charts.SingleSeries) bool { return s.Name == unique }
	for n := 2; slices.ContainsFunc(c.MultiSeries, taken); n++ {
		unique = fmt.Sprintf("%s (%d)", name, n)
	}
	id := fmt.Sprint("wardrop-", len(c.MultiSeries))
	c.styles[id] = s
	c.MultiSeries = append(c.MultiSeries, charts.SingleSeries{Id: id, Name: unique, Type: "line", Data: data})
}

// short formats a demand for a label.
func short(x float64) string {
	switch {
	case x < 10 || x >= 1e12:
		return fmt.Sprintf("%.4g", x)
	case x < 1e4:
		return fmt.Sprintf("%.2f", x)
	}
	return fmt.Sprintf("%.0f", x)
}
