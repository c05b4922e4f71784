package echarts

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/go-echarts/go-echarts/v2/charts"
)

// Palette is from the colour-blind-safe sets of Okabe and Ito and of Paul Tol,
// without the colours too pale for a thin line.
var Palette = []string{"#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#332288", "#999933", "#882255", "#44AA99", "#777777", "#117733"}

// extensions are the series that ECharts cannot draw alone, and what they need.
var extensions = map[string]string{
	"bar3D": "echarts-gl", "line3D": "echarts-gl", "scatter3D": "echarts-gl", "surface": "echarts-gl",
	"wordCloud": "echarts-wordcloud", "liquidFill": "echarts-liquidfill", "map": "a map file",
}

// FromScript returns the spec of a chart that a script built with go-echarts,
// on which Validate has been called. Where the script left go-echarts' size,
// colours and layout alone, the chart takes ones that suit the page.
func FromScript(c *charts.BaseConfiguration) (Spec, error) {
	for _, series := range c.MultiSeries {
		needs := extensions[series.Type]
		if series.CoordSystem == "geo" {
			needs = extensions["map"]
		}
		if needs != "" {
			return Spec{}, fmt.Errorf("its %s series needs %s, and pages hold only ECharts itself", series.Type, needs)
		}
	}
	s := New(c)
	if s.endless {
		return Spec{}, errors.New("its data contains itself, or is nested more than 1,000 deep")
	}
	s.FollowPage()
	s.pair()
	hideNonPositive(s.Option)
	if slices.Equal(c.Colors, charts.NewLine().Colors) {
		s.Option["color"] = Palette
	}
	bottom := 12
	if l := c.Legend; l.Top+l.Bottom+l.Y+l.Orient == "" { // by default it would run into the title
		Default(s.Option, Object{"legend": Object{"bottom": 4, "type": "scroll"}})
		bottom = 40
	}
	if s.Option["xAxis"] != nil && s.Option["grid"] == nil && len(c.DataZoomList)+len(c.VisualMapList) == 0 {
		s.Option["grid"] = Object{"containLabel": true, "left": 24, "right": "10%", "top": 80, "bottom": bottom}
	}
	Default(s.Option, Object{"animation": false, "tooltip": Object{"confine": true}})
	s.Summary = Sentences(append([]string{cmp.Or(c.Title.Title, "A chart") + "."}, s.Describe()...)...)
	s.Thin(nil)
	return s, nil
}

// FollowPage drops go-echarts' default size, so that the chart takes the page's.
func (s *Spec) FollowPage() {
	if s.Width == "900px" {
		s.Width = ""
	}
	if s.Height == "500px" {
		s.Height = ""
	}
}

// pair makes Points of each line or scatter series that holds only (x, y)
// pairs on numeric axes.
func (s *Spec) pair() {
	list, _ := s.Option["series"].([]any)
	for i, item := range list {
		series := item.(Object)
		x, y := axisOf(s.Option, "xAxis", series)["type"], axisOf(s.Option, "yAxis", series)["type"]
		if series["type"] != "line" && series["type"] != "scatter" || x != "value" && x != "log" || y == "category" || y == "time" {
			continue
		}
		inside := []string{"series", fmt.Sprint(i), "data"}
		if slices.ContainsFunc(s.Functions, func(f Function) bool { return len(f.Path) > 3 && slices.Equal(f.Path[:3], inside) }) {
			continue
		}
		if items, _ := series["data"].([]any); len(items) > 0 {
			if points := pairs(items); points != nil {
				series["data"] = points
			}
		}
	}
}

// pairs returns nil if any item is more than a pair of numbers.
func pairs(items []any) Points {
	points := make(Points, len(items))
	for i, item := range items {
		o, _ := item.(Object)
		xy, _ := valueOf(item).([]any)
		if len(o) > 1 || len(xy) != 2 {
			return nil
		}
		for k, v := range xy {
			var ok bool
			if points[i][k], ok = number(v); !ok && v != gap {
				return nil
			}
		}
	}
	return points
}
