package plot

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"wardrop/solver"
	"wardrop/stdlib/internal/cell"
	"wardrop/stdlib/internal/echarts"
)

type bundler interface {
	Bundle() (map[string]string, error)
}

// exponents is a study whose stops saturate at 520, and are invalid at an exponent of -1.
func exponents(t *testing.T, values []float64, demands ...float64) solver.Study {
	t.Helper()
	s, err := solver.Vary(func(beta float64) solver.Stop {
		return solver.Stop{
			{Time: 0.25, Model: solver.Power{Rate: 16, Capacity: 20, Exponent: beta}},
			{Time: 0.5, Model: solver.Power{Rate: 10, Capacity: 20, Exponent: beta}},
		}
	}, solver.Parameter{Name: "β", Values: values}, demands)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func studyOption(t *testing.T, v bundler) object {
	t.Helper()
	b, err := v.Bundle()
	var spec echarts.Spec
	if err == nil {
		err = json.Unmarshal([]byte(b[cell.Chart]), &spec)
	}
	if err != nil {
		t.Fatal(err)
	}
	return spec.Option
}

func wantText(t *testing.T, v any, wants ...string) {
	t.Helper()
	for _, want := range wants {
		// The first form rounds numbers to seven digits, but also cuts strings.
		if !strings.Contains(fmt.Sprintf("%.7v %[1]v", v), want) {
			t.Errorf("%v lacks %q", v, want)
		}
	}
}

func TestFamilyKeepsPeaksAndGaps(t *testing.T) {
	option := studyOption(t, Family(exponents(t, []float64{1, -1}, 600, 10, 500)))
	series := objects(option["series"])
	wantText(t, series[0], "β = -1 (no result)", "[[10 -] [500 -] [600 -]]")
	wantText(t, series[1]["data"], "[240 1.2]", "[500 1] [600 -]]")
	wantText(t, option["title"], "No result at 4 of 6 points", "at or above the 520")
}

func TestHeatmapPlacesUnevenValues(t *testing.T) {
	study := exponents(t, []float64{1, 0.001, -1, 1}, 600, 240, 1e-9)
	option := studyOption(t, Heatmap(study))
	series := objects(option["series"])
	wantText(t, option["xAxis"], "[1e-09 240 600]")
	wantText(t, option["yAxis"], "[-1 0.001 1]")
	wantText(t, series[0]["data"], "[0 2 1] [1 2 1.2]]")
	wantText(t, series[1]["data"], "[0 0 line 1 of the stop", "[2 2 demand 600 is at or above")
	if cells, gaps := series[0]["data"].([]any), series[1]["data"].([]any); len(cells) != 4 || len(gaps) != 5 {
		t.Errorf("got %d cells and %d gaps", len(cells), len(gaps))
	}
	own := HeatmapOf(study, "cost", func(c solver.Comparison) float64 { return c.Optimum.Cost }).
		SetGlobalOptions(charts.WithVisualMapOpts(opts.VisualMap{Max: 200}), charts.WithXAxisOpts(opts.XAxis{Name: "x"}))
	wantText(t, studyOption(t, own), "min:0 ", "text:[200 0]", "name:x ", "[1e-09 240 600]")
	wantText(t, studyOption(t, Heatmap(exponents(t, []float64{1}, 1, 2)))["visualMap"], "text:[1.01 1]")
}

func TestSliderAxesHoldEveryFrame(t *testing.T) {
	// At 4, the first frame's price is 1 throughout, and it has no thresholds in range.
	option := studyOption(t, Slider(exponents(t, []float64{4, 0.2}, 1, 100), PriceOfAnarchy))
	wantText(t, option["baseOption"].(object)["yAxis"], "max:1.08 ", "min:1 ")
	option = studyOption(t, Slider(exponents(t, []float64{1, -1, 2}, 1, 500, 590), Flows))
	base := option["baseOption"].(object)
	wantText(t, base["xAxis"], "max:600 ", "min:0 ")
	wantText(t, base["yAxis"], "max:350 ", "min:0 ")
	frames := objects(option["options"])
	wantText(t, frames[0], "β = -1", "Exponent is -1")
	wantText(t, frames[2], "β = 2; 590 is the first of the demands to saturate the stop")
	for _, f := range frames {
		if got, want := len(objects(f["series"])), len(objects(base["series"])); got != want {
			t.Errorf("a frame has %d of the %d series, so another frame's would linger", got, want)
		}
	}
}

func TestStudyChartsRefuse(t *testing.T) {
	study := exponents(t, []float64{1, 2}, 1, 2)
	cut, two := study, study
	cut.Trials, two.Curves = cut.Trials[:1], nil
	large := exponents(t, solver.Span(1, 2, 201), solver.Span(1, 2, 250)...)
	for want, v := range map[string]bundler{
		"has no points":      Family(solver.Study{}),
		"do not match":       Heatmap(cut),
		"is nil":             Slider(study, nil),
		"nil chart":          Slider(study, func(solver.Curve) *Chart { return nil }),
		"frame for β = 1":    Slider(study, func(solver.Curve) *Chart { return XY("", "", "") }),
		"with solver.Vary":   Slider(two, Flows),
		"finite at no point": HeatmapOf(study, "", func(solver.Comparison) float64 { return math.NaN() }),
		"too many curves":    Family(large),
		"at most 50000":      Heatmap(large),
		"at most 200 frames": Slider(large, Flows),
		"make a figure":      new(Figure),
	} {
		if _, err := v.Bundle(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestLinesKeepTheirColoursAcrossFrames(t *testing.T) {
	study, err := solver.Vary(func(k float64) solver.Stop {
		model := solver.Constant{Rate: 4}
		return solver.Stop{{Name: "express", Model: model}, {Name: "a bus", Model: model}}[:int(k)]
	}, solver.Parameter{Name: "k", Values: []float64{1, 2}}, []float64{1, 2})
	if err != nil {
		t.Fatal(err)
	}
	frames := objects(studyOption(t, Slider(study, EquilibriumFlows))["options"])
	first, second := objects(frames[0]["series"]), objects(frames[1]["series"])
	if first[0]["color"] == nil || first[0]["color"] != second[0]["color"] || second[0]["color"] == second[1]["color"] {
		t.Errorf("express is %v, then %v beside %v", first[0]["color"], second[0]["color"], second[1]["color"])
	}
}
