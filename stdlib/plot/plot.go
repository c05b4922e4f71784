// Package plot draws the results of a sweep against demand, and any other
// curves with [XY].
//
// Each function returns one chart. End a cell with it, or pass it to
// display.Show. Curves pass through their kinks exactly, however coarse the
// sweep; thresholds are marked, and the demands at which the equilibrium costs
// more than the optimum are shaded. The equilibrium is drawn solid and the
// optimum dashed, and a line's colour follows from its place in the stop.
package plot

import (
	"math"

	"wardrop/solver"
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

// The colours are from the colour-blind-safe sets of Okabe and Ito and of Paul
// Tol, without those too pale for a thin line. Costs have their own, so that
// they are not taken for lines of the stop.
var (
	lineColours = []string{"#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#332288", "#999933", "#882255", "#44AA99", "#777777", "#117733"}
	costColours = append([]string{"#AA3377", "#228833"}, lineColours...)
)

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
	for i, line := range render.LineNames(curve.Stop, len(curve.Stop)) {
		for _, o := range outcomes {
			name := line
			if len(outcomes) > 1 {
				name += ", " + o.name
			}
			d.trace(name, i, o.stroke, func(p *solver.Comparison) float64 {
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
