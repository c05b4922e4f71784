// Package plot draws sweeps against demand, studies, fits, a stop's frequency
// functions, and any other curves with [Func], [Series] and [XY].
//
// Each function returns one [Chart] or [Figure]. End a cell with it, or pass it
// to display.Show. Curves pass through their kinks exactly, however coarse the
// sweep; thresholds are marked, and the demands at which the equilibrium costs
// more than the optimum are shaded. The equilibrium is drawn solid and the
// optimum dashed. Lines take their colours in the alphabetical order of their
// names, however the stop lists them. A curve of more than 1,000 points may be
// thinned to those that shape it, kinks and peaks included.
package plot

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"wardrop/solver"
	"wardrop/stdlib/internal/echarts"
	"wardrop/stdlib/internal/render"
)

// An outcome is one of the two ways in which passengers are assigned to lines.
type outcome struct {
	name, short string
	stroke      any // ECharts' lineStyle.type
	assignment  func(*solver.Comparison) *solver.Assignment
	thresholds  func(solver.Curve) []solver.Threshold
}

var (
	equilibrium = outcome{
		"equilibrium", "eq.", "solid",
		func(p *solver.Comparison) *solver.Assignment { return &p.Equilibrium },
		func(c solver.Curve) []solver.Threshold { return c.EquilibriumThresholds },
	}
	optimum = outcome{
		"optimum", "opt.", []int{7, 4},
		func(p *solver.Comparison) *solver.Assignment { return &p.Optimum },
		func(c solver.Curve) []solver.Threshold { return c.OptimumThresholds },
	}
)

// label names one of a chart's curves, when the chart shows so many outcomes.
func (o outcome) label(name string, outcomes int) string {
	if outcomes > 1 {
		return name + ", " + o.name
	}
	return name
}

// Costs have their own colours, so that they are not taken for lines of the stop.
var (
	lineColours = echarts.Palette
	costColours = append([]string{"#AA3377", "#228833"}, lineColours...)
)

// colourPlaces gives each of these different names its place in the palette.
// Going by name keeps a line's colour when its stop is reordered, tolled or
// given other models, with no memory of earlier charts.
func colourPlaces(names []string) []int {
	order := slices.SortedFunc(slices.Values(names), alphabetical)
	places := make([]int, len(names))
	for i, name := range names {
		places[i], _ = slices.BinarySearchFunc(order, name, alphabetical)
	}
	return places
}

// alphabetical ignores case, and puts "line 2" before "line 10".
func alphabetical(a, b string) int {
	stem := func(s string) string { return strings.ToLower(strings.TrimRight(s, "0123456789")) }
	return cmp.Or(cmp.Compare(stem(a), stem(b)), len(a)-len(b), cmp.Compare(a, b))
}

// Flows draws the flow on each line, at the equilibrium and at the optimum.
func Flows(curve solver.Curve) *Chart {
	return flows("Flows at the equilibrium and the optimum", curve, equilibrium, optimum)
}

// EquilibriumFlows draws the flow on each line when passengers choose for themselves.
func EquilibriumFlows(curve solver.Curve) *Chart {
	return flows("Equilibrium flows", curve, equilibrium)
}

// OptimumFlows draws the flow on each line when the social cost is least.
func OptimumFlows(curve solver.Curve) *Chart {
	return flows("Optimal flows", curve, optimum)
}

func flows(title string, curve solver.Curve, outcomes ...outcome) *Chart {
	d := newDrawing(title, flowAxis, lineColours, curve)
	names := render.LineNames(curve.Stop, len(curve.Stop))
	d.lines = names
	for i, colour := range colourPlaces(names) {
		for _, o := range outcomes {
			d.trace(o.label(names[i], len(outcomes)), colour, o.stroke, func(p *solver.Comparison) float64 {
				if flows := o.assignment(p).Flows; i < len(flows) {
					return flows[i]
				}
				return math.NaN()
			})
		}
	}
	return d.mark(outcomes...)
}

// Costs draws the social cost of the equilibrium and of the optimum.
func Costs(curve solver.Curve) *Chart {
	d := newDrawing("Social cost", costAxis, costColours, curve)
	for i, o := range []outcome{equilibrium, optimum} {
		d.trace(o.name, i, o.stroke, func(p *solver.Comparison) float64 { return o.assignment(p).Cost })
	}
	return d.mark(equilibrium, optimum)
}

// ratioLimits keeps the axis from magnifying the solver's rounding around 1.
func ratioLimits(points []*solver.Comparison) object {
	const rounding = 1e-8
	limits := object{"min": 1, "max": 1.01}
	for _, p := range points {
		if p.PriceOfAnarchy < 1-rounding {
			delete(limits, "min")
		} else if p.PriceOfAnarchy > 1+rounding {
			delete(limits, "max")
		}
	}
	return limits
}

// PriceOfAnarchy draws the cost of the equilibrium over that of the optimum.
func PriceOfAnarchy(curve solver.Curve) *Chart {
	d := newDrawing("Price of anarchy", ratioAxis, costColours, curve)
	d.yLimits = ratioLimits(d.points)
	d.trace("price of anarchy", 0, equilibrium.stroke, func(p *solver.Comparison) float64 { return p.PriceOfAnarchy })
	return d.mark(equilibrium, optimum)
}
