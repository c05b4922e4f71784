package plot

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/go-echarts/go-echarts/v2/charts"

	"wardrop/solver"
	"wardrop/stdlib/internal/cell"
	"wardrop/stdlib/internal/echarts"
)

// Every frame travels in the page.
const (
	mostFrames      = 200
	mostFramePoints = 100_000
)

// Slider draws a chart for each value of the parameter of [solver.Vary], and
// shows one at a time under a slider:
//
//	plot.Slider(study, plot.Flows)
//
// It calls draw at once, for each curve that has points, so the slider needs no
// running notebook. All frames share their axes, and gaps are shaded grey.
// There may be up to 200 frames, and 100,000 points in the study.
func Slider(study solver.Study, draw func(solver.Curve) *Chart) *Figure {
	if err := checkStudy(study, draw != nil); err != nil {
		return &Figure{err: err}
	}
	rows := rising(study.Y.Values)
	if study.Curves == nil {
		return &Figure{err: errors.New("a slider needs a curve against demand for each frame; make the study with solver.Vary")}
	}
	if len(rows) > mostFrames || len(rows)*len(study.X.Values) > mostFramePoints {
		return &Figure{err: fmt.Errorf("%d frames of %d demands are too many; a slider has at most %d frames and %d points",
			len(rows), len(study.X.Values), mostFrames, mostFramePoints)}
	}
	s := slider{
		name: study.Y.Name, labels: valueLabels(study.Y.Values, rows), note: gapNote(study),
		demands: solver.Range{From: slices.Min(study.X.Values), To: slices.Max(study.X.Values)},
	}
	for k, j := range rows {
		f := frame{caption: s.name + " = " + s.labels[k]}
		if len(study.Curves[j].Points) > 0 {
			if f.chart = draw(study.Curves[j]); f.chart == nil {
				return &Figure{err: fmt.Errorf("the frame for %s is a nil chart", f.caption)}
			}
			s.first = cmp.Or(s.first, f.chart)
		}
		for i, t := range study.Trials[j] {
			if x := study.X.Values[i]; t.Err != nil && (f.gap == nil || x < f.gapFrom) {
				f.gap, f.gapFrom = t.Err, x
			}
		}
		s.frames = append(s.frames, f)
	}
	if s.first == nil {
		return &Figure{err: errors.New("nothing to plot: no curve of the study has points")}
	}
	s.shareColours()
	s.about = fmt.Sprintf("%s, in %d frames for %s from %s to %s", s.first.heading(), len(rows), s.name, s.labels[0], s.labels[len(rows)-1])
	return &Figure{about: "slider: " + s.about, draw: s.spec}
}

type slider struct {
	name, about, note string
	labels            []string
	demands           solver.Range
	frames            []frame
	first             *Chart // of those that are not nil
}

type frame struct {
	caption string
	chart   *Chart // nil if no demand is feasible
	gap     error
	gapFrom float64 // the least infeasible demand; all above it are infeasible too
}

// shareColours gives each line one colour in all frames, though their stops may
// have different lines.
func (s slider) shareColours() {
	var all []string
	for _, f := range s.frames {
		if f.chart != nil {
			all = append(all, f.chart.lines...)
		}
	}
	slices.SortFunc(all, alphabetical)
	all = slices.Compact(all)
	for _, f := range s.frames {
		if f.chart == nil || f.chart.lines == nil {
			continue
		}
		own := slices.SortedFunc(slices.Values(f.chart.lines), alphabetical)
		for id, look := range f.chart.styles {
			if look.colour >= 0 && look.colour < len(own) {
				look.colour = slices.Index(all, own[look.colour])
				f.chart.styles[id] = look
			}
		}
	}
}

// spec returns the frame as the browser would get it alone.
func (f frame) spec(options []charts.GlobalOpts) (spec echarts.Spec, err error) {
	if f.chart == nil {
		return spec, nil
	}
	bundle, err := f.chart.SetGlobalOptions(options...).Bundle()
	if err != nil {
		return spec, fmt.Errorf("the frame for %s: %w", f.caption, err)
	}
	err = json.Unmarshal([]byte(bundle[cell.Chart]), &spec)
	return spec, err
}

// spec joins the frames in an ECharts timeline. That merges each frame into the
// last one shown, so every frame names every series, if only to empty it.
func (s slider) spec(options []charts.GlobalOpts) (echarts.Spec, error) {
	var out echarts.Spec
	var blank, legend []any
	specs, place := make([]echarts.Spec, len(s.frames)), map[string]int{}
	for k, f := range s.frames {
		spec, err := f.spec(options)
		if err != nil {
			return out, err
		}
		if specs[k] = spec; out.Option == nil {
			out = spec
		}
		for _, series := range objects(spec.Option["series"]) {
			name := fmt.Sprint(series["name"])
			if _, known := place[name]; !known {
				place[name] = len(blank)
				blank = append(blank, emptied(series, len(blank)))
				legend = append(legend, legendEntry(spec.Option, name))
			}
		}
	}
	base := maps.Clone(out.Option)
	s.fixAxis(base, specs, "xAxis", 0)
	s.fixAxis(base, specs, "yAxis", 1)
	hasGaps := slices.ContainsFunc(s.frames, func(f frame) bool { return f.gap != nil })
	if hasGaps {
		blank = append(blank, object{"id": "wardrop-gap", "name": noResult, "type": "line", "data": []any{}, "markArea": object{"data": []any{}}})
		legend = append(legend, object{"name": noResult, "icon": "rect", "itemStyle": object{"color": gapShade, "opacity": 1}})
	}

	var functions []echarts.Function
	var thinned []echarts.Thinning
	for _, f := range out.Functions {
		if f.Path[0] != "series" {
			functions = append(functions, echarts.Function{Path: append([]string{"baseOption"}, f.Path...), Source: f.Source})
		}
	}
	frames := make([]any, len(s.frames))
	for k, f := range s.frames {
		series, own := slices.Clone(blank), objects(specs[k].Option["series"])
		for _, one := range own {
			i := place[fmt.Sprint(one["name"])]
			one["id"], series[i] = blank[i].(object)["id"], one
		}
		for _, fn := range specs[k].Functions {
			if fn.Path[0] == "series" {
				i, _ := strconv.Atoi(fn.Path[1])
				path := []string{"options", strconv.Itoa(k), "series", strconv.Itoa(place[fmt.Sprint(own[i]["name"])])}
				functions = append(functions, echarts.Function{Path: append(path, fn.Path[2:]...), Source: fn.Source})
			}
		}
		for _, t := range specs[k].Thinned {
			t.Series = place[fmt.Sprint(own[t.Series]["name"])]
			thinned = append(thinned, t)
		}
		if f.gap != nil {
			series[len(series)-1] = s.gapSeries(f, base)
		}
		frames[k] = object{"series": series, "title": f.title(specs[k].Option, base)}
	}
	base["series"] = blank
	for _, l := range objects(base["legend"]) {
		l["data"] = legend
	}
	for _, title := range objects(base["title"]) {
		title["subtext"] = frames[0].(object)["title"].(object)["subtext"]
	}
	base["timeline"] = s.timeline()
	out.Option, out.Functions = object{"baseOption": base, "options": frames}, functions
	out.Group, out.Thinned = "", thinned // the group was the first frame's alone
	out.Summary = strings.TrimSpace("A chart with a slider: " + s.about + ". " + s.note)
	return out, nil
}

func (s slider) timeline() object {
	return object{
		"axisType": "category", "data": s.labels, "realtime": true, "playInterval": 600,
		"left": 16, "right": 28, "bottom": 0, "height": 44, "symbolSize": 6,
		"label":           object{"color": markColour},
		"checkpointStyle": object{"animation": false, "symbolSize": 16},
		"controlStyle":    object{"showPlayBtn": true, "itemSize": 18},
		"tooltip":         object{"show": false},
	}
}

func (f frame) title(option, base object) object {
	if option == nil {
		option = base
	}
	title, caption := object{}, f.caption
	if f.chart != nil && f.gap != nil {
		caption += fmt.Sprintf("; %.7g is the first of the demands to saturate the stop", f.gapFrom)
	}
	for _, own := range objects(option["title"]) {
		title["text"] = own["text"]
		if sub, _ := own["subtext"].(string); sub != "" && f.chart != nil {
			caption += "\n" + sub
		}
	}
	title["subtext"] = caption
	return title
}

const gapShade = "rgba(123, 132, 145, 0.25)"

// gapSeries shades the demands with no result. An empty frame has room for the reason.
func (s slider) gapSeries(f frame, base object) object {
	from, to := object{"xAxis": f.gapFrom, "label": object{"show": false}}, object{"xAxis": s.demands.To}
	areas := []any{[]any{from, to}}
	if f.chart == nil {
		x := objects(base["xAxis"])[0]
		from["xAxis"], to["xAxis"], from["name"] = x["min"], x["max"], f.gap.Error()
		from["label"] = object{"show": true, "position": "inside", "width": 200, "overflow": "break", "lineHeight": 16, "color": markColour}
	} else if s.first.demands == nil { // its x is not the demand
		areas = []any{}
	}
	return object{"id": "wardrop-gap", "name": noResult, "type": "line", "data": []any{},
		"markArea": object{"data": areas, "silent": true, "itemStyle": object{"color": gapShade}}}
}

// fixAxis gives an axis round limits that hold every frame. A limit that all
// frames already share is kept.
func (s slider) fixAxis(base object, specs []echarts.Spec, name string, dimension int) {
	axes := objects(base[name])
	if len(axes) == 0 || axes[0]["type"] == "category" {
		return
	}
	axis, least, most := axes[0], math.Inf(1), math.Inf(-1)
	log := axis["type"] == "log"
	include := func(v any) {
		if x, ok := v.(float64); ok && (x > 0 || !log) {
			least, most = min(least, x), max(most, x)
		}
	}
	if dimension == 0 && s.first.demands != nil {
		include(s.demands.From)
		include(s.demands.To)
	}
	if axis["scale"] != true {
		include(0.0)
	}
	for _, spec := range specs {
		for _, series := range objects(spec.Option["series"]) {
			data, _ := series["data"].([]any)
			for _, point := range data {
				if item, ok := point.(object); ok {
					point = item["value"]
				}
				if xy, _ := point.([]any); len(xy) > dimension {
					include(xy[dimension])
				}
			}
		}
		for _, limit := range []string{"min", "max"} {
			if own := objects(spec.Option[name]); len(own) > 0 && own[0][limit] != axis[limit] {
				delete(axis, limit)
			}
		}
	}
	if least <= most {
		least, most = roundLimits(least, most, log)
		echarts.Default(axis, object{"min": least, "max": most})
	}
}

// roundLimits widens a range to the ticks that an axis would have.
func roundLimits(least, most float64, log bool) (float64, float64) {
	if log {
		low := math.Floor(math.Log10(least))
		return math.Pow(10, low), math.Pow(10, max(low+1, math.Ceil(math.Log10(most))))
	}
	if most-least <= 1e-8*math.Abs(most) {
		most += cmp.Or(math.Abs(most)/100, 1)
	}
	step := math.Pow(10, math.Floor(math.Log10((most-least)/5)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if (most-least)/(step*factor) <= 7 {
			step *= factor
			break
		}
	}
	tidy := func(steps float64) float64 {
		x, _ := strconv.ParseFloat(strconv.FormatFloat(steps*step, 'g', 14, 64), 64)
		return x
	}
	return tidy(math.Floor(least/step + 1e-9)), tidy(math.Ceil(most/step - 1e-9))
}

// emptied returns a series that has the same look and shows nothing.
func emptied(series object, index int) object {
	blank := maps.Clone(series)
	blank["id"], blank["data"] = fmt.Sprint("wardrop-", index), []any{}
	for _, name := range []string{"markLine", "markArea", "markPoint"} {
		if marks, ok := blank[name].(object); ok {
			marks = maps.Clone(marks)
			marks["data"], blank[name] = []any{}, marks
		}
	}
	return blank
}

func legendEntry(option object, name string) any {
	for _, legend := range objects(option["legend"]) {
		for _, entry := range objects(legend["data"]) {
			if entry["name"] == name {
				return entry
			}
		}
	}
	return object{"name": name}
}

// objects returns the objects of a component, which ECharts takes alone or in a list.
func objects(component any) (list []object) {
	if one, ok := component.(object); ok {
		return []object{one}
	}
	items, _ := component.([]any)
	for _, item := range items {
		if one, ok := item.(object); ok {
			list = append(list, one)
		}
	}
	return list
}
