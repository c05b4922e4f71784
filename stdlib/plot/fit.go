package plot

import (
	"errors"
	"math"

	"wardrop/solver/fit"
	"wardrop/stdlib/internal/echarts"
)

// Fit draws the observed waits as dots, with bars of 1.96 standard errors each
// way if they have any, and the fitted wait 1/f from zero to the greatest
// observed flow. It reads the model at once.
func Fit(result fit.Result) *Chart {
	c, top := fitChart("Observed and fitted waits", "mean wait", result)
	if c.err != nil {
		return c
	}
	var seen, bars echarts.Points
	for _, r := range result.Residuals {
		seen = append(seen, [2]float64{r.Flow, r.Wait})
		if half := 1.96 * r.StdErr; half > 0 {
			bars = append(bars, [2]float64{r.Flow, max(0, r.Wait-half)}, [2]float64{r.Flow, r.Wait + half}, [2]float64{r.Flow, math.NaN()})
		}
	}
	wait := func(flow float64) float64 {
		if f := result.Model.Frequency(flow); f > 0 {
			return 1 / f
		}
		return math.NaN()
	}
	if name := result.Family + " fit"; top > 0 {
		c.AddFunc(name, wait, 0, top)
	} else {
		c.Add(name, []float64{0}, []float64{wait(0)})
	}
	c.dots("observed", 1, seen)
	if bars != nil {
		c.add("95% interval", bars, style{colour: 1, series: object{
			"showSymbol": false, "lineStyle": object{"width": 1.25}, "tooltip": object{"show": false},
		}})
	}
	return c
}

// Residuals draws a fit's scaled residuals against flow. If the family is right
// they scatter about zero with no pattern.
func Residuals(result fit.Result) *Chart {
	c, top := fitChart("Residuals of the "+result.Family+" fit", "ln(observed / fitted)", result)
	if c.err != nil {
		return c
	}
	if result.Residuals[0].StdErr > 0 {
		c.yLabel = "observed − fitted, in standard errors"
	}
	var seen echarts.Points
	for _, r := range result.Residuals {
		seen = append(seen, [2]float64{r.Flow, r.Scaled})
	}
	c.Add("model", []float64{0, top}, []float64{0, 0})
	c.dots("residual", 1, seen)
	return c
}

// fitChart also returns the greatest observed flow.
func fitChart(title, yName string, result fit.Result) (c *Chart, top float64) {
	c = XY(title, "flow", yName)
	if result.Model == nil || len(result.Residuals) == 0 {
		c.err = errors.New("nothing to plot: the fit is empty; make one with fit.Waits")
	}
	for _, r := range result.Residuals {
		top = max(top, r.Flow)
		c.kinks = append(c.kinks, r.Flow) // so that thinning drops no observation
	}
	if len(result.Warnings) > 0 {
		c.Title.Subtitle = "This fit has warnings; show its result to read them."
	}
	return c, top
}

// dots adds points that no line joins.
func (c *Chart) dots(name string, colour int, data echarts.Points) {
	c.curves = max(c.curves, colour+1)
	c.add(name, data, style{
		colour: colour,
		series: object{"showSymbol": true, "showAllSymbol": true, "symbol": "circle", "symbolSize": 7, "lineStyle": object{"width": 0, "opacity": 0}},
		legend: object{"icon": "circle", "itemStyle": object{"opacity": 1}},
	})
}
