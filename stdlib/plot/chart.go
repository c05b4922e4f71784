package plot

import (
	"encoding/json"
	"errors"
	"fmt"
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
	yLimits            object
	timeUnit, flowUnit string
	demands            *solver.Range    // nil if there is nothing to draw
	styles             map[string]style // by series id
}

// Units names the units of time and of flow on the axes, in place of "hours"
// and "passengers per hour", and returns c. It converts no numbers. An empty
// name leaves the unit out.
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
	if c == nil || c.demands == nil {
		return "[empty chart]"
	}
	s := fmt.Sprintf("[chart: %s, for demand from %.7g to %.7g]", c.heading(), c.demands.From, c.demands.To)
	return strings.Join(strings.Fields(s), " ")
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
	if c == nil || c.demands == nil {
		return nil, errors.New("nothing to plot: the curve has no points; make one with solver.Sweep")
	}
	c.Validate()
	spec := echarts.New(&c.BaseConfiguration)
	c.dress(&spec)
	data, err := json.Marshal(spec)
	if err != nil {
		return nil, fmt.Errorf("chart %q cannot be drawn: %w", c.heading(), err)
	}
	return cell.Bundle{cell.Plain: c.String(), cell.Chart: string(data)}, nil
}
