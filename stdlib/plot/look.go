package plot

import (
	"cmp"
	"maps"

	"wardrop/stdlib/internal/echarts"
)

type object = echarts.Object

const (
	hours   = "hours"
	perHour = "passengers per hour"
)

var singular = map[string]string{"seconds": "second", "minutes": "minute", hours: "hour", "days": "day"}

// An axis is a quantity that is plotted.
type axis int

const (
	flowAxis axis = iota
	costAxis
	ratioAxis
	tollAxis
	shareAxis
	frequencyAxis // against flow
	freeAxis      // whatever a script plots, against whatever it likes
)

// A style is the look of a series where the script has not set one.
type style struct {
	colour         int // in the chart's palette, or -1
	series, legend object
}

func withUnit(name, unit string) string {
	if unit == "" {
		return name
	}
	return name + " (" + unit + ")"
}

func (c *Chart) xName() string {
	if c.y == freeAxis {
		return c.xLabel
	}
	if c.y == frequencyAxis {
		return withUnit("Flow", c.flowUnit)
	}
	return withUnit("Demand", c.flowUnit)
}

func (c *Chart) yName() string {
	switch {
	case c.y == freeAxis:
		return c.yLabel
	case c.y == flowAxis:
		return withUnit("Flow", c.flowUnit)
	case c.y == ratioAxis:
		return "Equilibrium cost ÷ optimal cost"
	case c.y == tollAxis:
		return withUnit("Toll", c.timeUnit)
	case c.y == shareAxis:
		return "Share of passengers (%)"
	case c.y == frequencyAxis && c.timeUnit == "":
		return "Effective frequency"
	case c.y == frequencyAxis:
		return withUnit("Effective frequency", "per "+cmp.Or(singular[c.timeUnit], c.timeUnit))
	case c.timeUnit == "" || c.flowUnit == "":
		return "Social cost"
	case c.timeUnit == hours && c.flowUnit == perHour:
		return withUnit("Social cost", "passenger-hours per hour")
	}
	return withUnit("Social cost", c.timeUnit+" × "+c.flowUnit)
}

// dress fills in whatever the script left unset. It runs last because a
// go-echarts option replaces a whole component: naming the x axis would
// otherwise turn it into an axis of categories.
func (c *Chart) dress(spec *echarts.Spec) {
	option := spec.Option
	spec.Fit = option["grid"] == nil
	spec.FollowPage()
	legend := object{"left": "center", "itemGap": 12, "itemWidth": 26, "itemHeight": 12, "itemStyle": object{"opacity": 0}, "data": c.dressSeries(option)}
	if c.Legend.Top == "" && c.Legend.Y == "" {
		legend["bottom"] = 4
	}
	if c.Legend.Right != "" || c.Legend.X != "" {
		delete(legend, "left")
	}
	echarts.Default(option, object{
		"animation": false,
		"title":     object{"text": c.title, "left": 4, "top": 4, "textStyle": object{"fontSize": 16, "fontWeight": 600}},
		"legend":    legend,
		"tooltip":   object{"trigger": "axis", "confine": true},
		"toolbox": object{"right": 8, "top": 2, "feature": object{
			"dataZoom":    object{"filterMode": "none"},
			"saveAsImage": object{"name": c.heading(), "pixelRatio": 3, "excludeComponents": []string{"toolbox", "dataZoom"}},
		}},
		// A slider, because zooming by wheel would stop the page from scrolling.
		"dataZoom": []any{object{
			"id": "wardrop-zoom", "type": "slider", "filterMode": "none", "height": 10, "bottom": 34,
			"showDataShadow": false, "showDetail": false, "brushSelect": false, "handleSize": 16,
			"borderColor": "transparent", "backgroundColor": "rgba(123, 132, 145, 0.08)", "fillerColor": "rgba(123, 132, 145, 0.16)",
		}},
	})
	y := object{"scale": c.y == ratioAxis || c.y == freeAxis}
	// A series of the script's might lie outside the limits, and a log axis has no zero.
	if len(c.MultiSeries) == len(c.styles) && (c.YAxisList[0].Type != "log" || c.y == ratioAxis) {
		maps.Copy(y, c.yLimits)
	}
	dressAxis(option["xAxis"], c.xName(), 28, object{"scale": true, "splitNumber": 8})
	dressAxis(option["yAxis"], c.yName(), 48, y)
}

// dressSeries styles the series and returns their entries in the legend.
func (c *Chart) dressSeries(option object) (legend []any) {
	list, _ := option["series"].([]any)
	for _, s := range list {
		series := s.(object)
		id, _ := series["id"].(string)
		entry := object{"name": series["name"]}
		if look, ours := c.styles[id]; !ours {
			entry["itemStyle"] = object{"opacity": 1}
		} else {
			if look.colour >= 0 && len(c.Colors) > 0 {
				echarts.Default(series, object{"color": c.Colors[look.colour%len(c.Colors)]})
			}
			echarts.Default(series, look.series)
			maps.Copy(entry, look.legend)
		}
		if series["name"] != nil {
			legend = append(legend, entry)
		}
	}
	return legend
}

// dressAxis styles the first of a list of axes.
func dressAxis(axes any, name string, gap int, extent object) {
	if list, _ := axes.([]any); len(list) > 0 {
		echarts.Default(list[0].(object), extent)
		echarts.Default(list[0].(object), object{
			"type": "value",
			"name": name, "nameLocation": "middle", "nameGap": gap, "nameTextStyle": object{"fontSize": 13, "lineHeight": 16},
			"axisLabel": object{"hideOverlap": true, "lineHeight": 14},
			"axisLine":  object{"onZero": false},
			"splitLine": object{"lineStyle": object{"color": "rgba(123, 132, 145, 0.15)"}},
		})
	}
}
