package plot

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/go-echarts/go-echarts/v2/charts"

	"wardrop/solver"
	"wardrop/stdlib/internal/cell"
	"wardrop/stdlib/internal/echarts"
)

// A Chart is a go-echarts line chart that a notebook can show.
//
// Options set on it are laid over the chart's own look, so naming an axis
// leaves the rest of that axis as it was:
//
//	plot.Costs(curve).SetGlobalOptions(charts.WithTitleOpts(opts.Title{Title: "Morning peak"}))
type Chart struct {
	*charts.Line

	title              string
	y                  axis
	xLabel, yLabel     string // of an XY chart
	yLimits            object
	timeUnit, flowUnit string
	demands            *solver.Range    // nil without a sweep
	styles             map[string]style // by series id
	curves             int              // places taken in the palette
	group              string           // the sweep's, while the x axis is the sweep's
	lines              []string         // the names by which its colours go, if they are a stop's
	kinks              []float64        // values of x that thinning must keep
	notes              []string         // the end of the summary
	err                error            // the first curve that could not be added
}

func newChart(title string, y axis, colours []string) *Chart {
	c := &Chart{Line: charts.NewLine(), title: title, y: y, styles: map[string]style{}, timeUnit: hours, flowUnit: perHour}
	c.Colors = slices.Clone(colours)
	c.XAxisList[0].Type = "value" // for go-echarts' own Render, which sees nothing of dress
	return c
}

// Units names the units of time and of flow on the axes, in place of "hours"
// and "passengers per hour", and returns c. It converts no numbers. An empty
// name leaves the unit out. The axes of an [XY] chart keep the names given.
func (c *Chart) Units(time, flow string) *Chart {
	c.timeUnit, c.flowUnit = time, flow
	return c
}

// SetGlobalOptions applies go-echarts options to the chart and returns it.
func (c *Chart) SetGlobalOptions(options ...charts.GlobalOpts) *Chart {
	c.Line.SetGlobalOptions(options...)
	return c
}

// SetSeriesOptions applies go-echarts options to every series and returns the chart.
func (c *Chart) SetSeriesOptions(options ...charts.SeriesOpts) *Chart {
	c.Line.SetSeriesOptions(options...)
	return c
}

// String describes the chart in one line.
func (c *Chart) String() string {
	var s string
	switch {
	case c != nil && c.err != nil:
		s = c.err.Error()
	case c.fault() != nil:
		s = "empty chart"
	case c.y == freeAxis:
		s = fmt.Sprintf("chart: %s, %s against %s", c.heading(), cmp.Or(c.yLabel, "y"), cmp.Or(c.xLabel, "x"))
	case c.y == frequencyAxis:
		s = fmt.Sprintf("chart: %s, against flow", c.heading())
	default:
		s = fmt.Sprintf("chart: %s, for demand from %.7g to %.7g", c.heading(), c.demands.From, c.demands.To)
	}
	return "[" + strings.Join(strings.Fields(s), " ") + "]"
}

// fault says why the chart cannot be drawn.
func (c *Chart) fault() error {
	switch {
	case c == nil || c.y != freeAxis && c.y != frequencyAxis && c.demands == nil:
		maker := "Sweep"
		if c != nil {
			maker += map[axis]string{tollAxis: "Tolls", shareAxis: "Strategies"}[c.y]
		}
		return errors.New("nothing to plot: the curve has no points; make one with solver." + maker)
	case c.err == nil && len(c.MultiSeries) == 0:
		return fmt.Errorf("chart %q has nothing to plot; give it a curve with Add or AddFunc", c.heading())
	}
	return c.err
}

func (c *Chart) heading() string {
	if c.Title.Title != "" {
		return c.Title.Title
	}
	return c.title
}

// Bundle returns the chart by MIME type: as JSON for a front end to draw, and
// as a line of text.
func (c *Chart) Bundle() (map[string]string, error) {
	if err := c.fault(); err != nil {
		return nil, err
	}
	c.Validate()
	spec := echarts.New(&c.BaseConfiguration)
	c.dress(&spec)
	spec.Group, spec.Summary = c.sharedGroup(), c.summary(&spec)
	spec.Thin(c.kinks)
	data, err := json.Marshal(spec)
	if err != nil {
		return nil, fmt.Errorf("chart %q cannot be drawn: %w", c.heading(), err)
	}
	return cell.Bundle{cell.Plain: c.String(), cell.Chart: string(data)}, nil
}
