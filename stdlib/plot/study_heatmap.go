package plot

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"math"
	"strings"

	"github.com/go-echarts/go-echarts/v2/charts"

	"wardrop/solver"
	"wardrop/stdlib/internal/echarts"
)

// mostCells keeps a heatmap's page to a few megabytes.
const mostCells = 50_000

// heatColours are steps of viridis, whose lightness rises throughout, so that
// it reads in grey and with any colour blindness.
var heatColours = []string{"#440154", "#3b528b", "#21918c", "#5ec962", "#fde725"}

var (
	//go:embed study_tooltip.js
	cellTooltipJS string
	//go:embed study_gap.js
	gapCellJS string
)

// Heatmap colours a cell for each of up to 50,000 points of a study by its
// price of anarchy. Values are sorted, and cells are of one size however uneven
// the values are. A gap is hatched, and its tooltip gives the reason.
func Heatmap(study solver.Study) *Figure {
	return newHeatmap(study, anarchy, priceOfAnarchy, true)
}

// HeatmapOf is [Heatmap] for any quantity. It calls value at once, never at a
// gap. A value that is not finite makes another gap.
func HeatmapOf(study solver.Study, name string, value func(solver.Comparison) float64) *Figure {
	return newHeatmap(study, name, value, false)
}

type heatmap struct {
	title, name, summary string
	x, y                 heatAxis
	cells, gaps          []any // [column, row, value or reason]
	least, most          float64
}

type heatAxis struct {
	Name   string   `json:"name"`
	Labels []string `json:"labels"`
}

func newHeatmap(s solver.Study, name string, value func(solver.Comparison) float64, ratio bool) *Figure {
	if err := checkStudy(s, value != nil); err != nil {
		return &Figure{err: err}
	}
	columns, rows := rising(s.X.Values), rising(s.Y.Values)
	if len(columns)*len(rows) > mostCells {
		return &Figure{err: fmt.Errorf("%d by %d cells are too many; a heatmap has at most %d", len(columns), len(rows), mostCells)}
	}
	h := heatmap{
		title: titleOf(s, name), name: name, least: math.Inf(1), most: math.Inf(-1),
		x: heatAxis{s.X.Name, valueLabels(s.X.Values, columns)}, y: heatAxis{s.Y.Name, valueLabels(s.Y.Values, rows)},
	}
	var peak string
	for row, j := range rows {
		for column, i := range columns {
			t := s.Trials[j][i]
			if t.Err != nil {
				h.gaps = append(h.gaps, []any{column, row, t.Err.Error()})
				continue
			}
			v := value(t.Comparison)
			if !echarts.Finite(v) {
				h.gaps = append(h.gaps, []any{column, row, fmt.Sprintf("the value is %g", v)})
				continue
			}
			if v > h.most {
				h.most, peak = v, placeOf(s, i, j)
			}
			h.least, h.cells = min(h.least, v), append(h.cells, []any{column, row, v})
		}
	}
	if h.cells == nil {
		return &Figure{err: fmt.Errorf("nothing to plot: %q is finite at no point of the study", name)}
	}
	h.summary = strings.TrimSpace(fmt.Sprintf("Heatmap: %s. Its cells run from %.7g to %.7g, which is reached at %s. %s", h.title, h.least, h.most, peak, gapNote(s)))
	if ratio {
		h.least = min(h.least, 1)
	}
	// A scale no wider than the solver's rounding would paint it as a pattern.
	if size := math.Abs(h.least); h.most-h.least <= 1e-8*size {
		if h.most = h.least + size/100; size == 0 {
			h.most = 1
		}
	}
	return &Figure{about: "heatmap: " + h.title, draw: h.spec}
}

func (h heatmap) spec(options []charts.GlobalOpts) (echarts.Spec, error) {
	base := charts.NewHeatMap()
	base.SetGlobalOptions(options...)
	base.Validate()
	spec := echarts.New(&base.BaseConfiguration)
	option := spec.Option
	spec.Fit, spec.Summary = option["grid"] == nil, h.summary
	if spec.Width == "900px" {
		spec.Width = ""
	}
	if spec.Height == "500px" {
		spec.Height = ""
	}

	series, legend := []any{object{
		"type": "heatmap", "name": h.name, "data": h.cells, "progressive": 0,
		"dimensions": []any{"x", "y", object{"name": "value", "displayName": h.name}},
		"emphasis":   object{"itemStyle": object{"borderColor": "#ffffff", "borderWidth": 1}},
	}}, []any{}
	if h.gaps != nil {
		series = append(series, object{
			"type": "custom", "name": noResult, "data": h.gaps, "progressive": 0, "clip": true,
			"dimensions": []any{"x", "y", object{"name": "reason", "type": "ordinal"}},
			"encode":     object{"x": 0, "y": 1}, "color": "#b4b9c1",
		})
		legend = append(legend, object{"name": noResult, "icon": "rect"})
		spec.Functions = append(spec.Functions, echarts.Function{Path: []string{"series", "1", "renderItem"}, Source: gapCellJS})
	}
	option["series"] = series

	if base.Tooltip.Formatter == "" {
		axes, err := json.Marshal([]heatAxis{h.x, h.y})
		if err != nil {
			return spec, err
		}
		source := fmt.Sprintf("(%s)(...%s)", cellTooltipJS, axes)
		spec.Functions = append(spec.Functions, echarts.Function{Path: []string{"tooltip", "formatter"}, Source: source})
	}
	ends := valueLabels([]float64{h.least, h.most}, []int{0, 1})
	scale := object{
		"type": "continuous", "seriesIndex": 0, "dimension": 2, "min": h.least, "max": h.most, "inRange": object{"color": heatColours},
		"orient": "horizontal", "left": "center", "bottom": 0, "itemWidth": 12, "itemHeight": 150, "hoverLink": false,
	}
	if own, _ := option["visualMap"].([]any); len(own) > 0 {
		mine := own[0].(object)
		if mine["max"] != nil { // go-echarts drops a minimum of zero
			echarts.Default(mine, object{"min": 0})
		}
		echarts.Default(mine, scale)
		scale, ends = mine, []string{fmt.Sprint(mine["min"]), fmt.Sprint(mine["max"])}
	}
	echarts.Default(scale, object{"text": []string{ends[1], ends[0]}})
	echarts.Default(option, object{
		"animation": false,
		"title":     object{"text": h.title, "left": 4, "top": 4, "textStyle": object{"fontSize": 16, "fontWeight": 600}},
		"legend":    object{"data": legend, "left": "center", "bottom": 4, "selectedMode": false},
		"tooltip":   object{"trigger": "item", "confine": true},
		"visualMap": []any{scale},
	})
	for name, a := range map[string]heatAxis{"xAxis": h.x, "yAxis": h.y} {
		axis := object{
			"type": "category", "data": a.Labels,
			"name": a.Name, "nameLocation": "middle", "nameGap": 28, "nameTextStyle": object{"fontSize": 13, "lineHeight": 16},
			"axisLabel": object{"hideOverlap": true, "lineHeight": 14}, "axisTick": object{"alignWithLabel": true},
		}
		if own, _ := option[name].([]any); len(own) > 0 {
			echarts.Default(own[0].(object), axis)
		} else {
			option[name] = []any{axis}
		}
	}
	return spec, nil
}
