package page

import (
	"fmt"
	"strings"
	"testing"

	"wardrop/cmd/internal/browsertest"
	"wardrop/solver"
	"wardrop/stdlib/plot"
)

const markupName = "</script><b>x</b>"

func studyWithGaps(t *testing.T) solver.Study {
	t.Helper()
	study, err := solver.Vary(func(beta float64) solver.Stop {
		if beta == 3 {
			panic(markupName)
		}
		return solver.Stop{
			{Name: "fast", Time: 0.25, Model: solver.Power{Rate: 16, Capacity: 20, Exponent: beta}},
			{Name: "slow", Time: 0.5, Model: solver.Power{Rate: 10, Capacity: 20, Exponent: beta}},
		}
	}, solver.Parameter{Name: markupName, Values: []float64{0.2, 1, 3}}, solver.Span(20, 560, 28))
	if err != nil {
		t.Fatal(err)
	}
	return study
}

// pointAt sends mouse events to a pixel of the first chart, and waits for their effect.
func pointAt(tab browsertest.Tab, pixel string, events ...string) {
	browsertest.Eval[bool](tab, fmt.Sprintf(`(async (chart) => {
		const [x, y] = %s, canvas = chart.getDom().querySelector("canvas"), box = canvas.getBoundingClientRect();
		for (const type of %q.split(" ")) canvas.dispatchEvent(new MouseEvent(type, {bubbles: true, clientX: box.x + x, clientY: box.y + y}));
		return new Promise(done => setTimeout(done, 300, true));
	})(%s)`, pixel, strings.Join(events, " "), firstChart))
}

func TestSliderChangesTheFrame(t *testing.T) {
	tab := browsertest.Open(t, save(t, "", plot.Slider(studyWithGaps(t), plot.PriceOfAnarchy)), 1000)
	const state = `((chart) => {
		const option = chart.getOption(), extent = (type) => chart.getModel().getComponent(type).axis.scale.getExtent();
		const peak = Math.max(...option.series.flatMap(s => s.data ?? []).map(p => p[1]));
		const marks = option.series.flatMap(s => s.markLine?.data ?? []).length;
		return [option.title[0].subtext, peak.toFixed(4), marks, extent("xAxis"), extent("yAxis")].join("|");
	})(` + firstChart + `)`
	for _, step := range []struct {
		frame int
		want  string
	}{
		{1, "1; 520 is the first of the demands to saturate the stop|1.2000|4"}, {2, "3|-Infinity|0"}, {0, "0.2; 520 is the first of the demands to saturate the stop|1.0716|4"},
	} {
		pointAt(tab, fmt.Sprintf(`chart.getViewOfComponentModel(chart.getModel().getComponent("timeline"))._tickSymbols[%d].transformCoordToGlobal(0, 0)`, step.frame),
			"mousemove", "mousedown", "mouseup", "click")
		if got, want := browsertest.Eval[string](tab, state), markupName+" = "+step.want+"|0,600|1,1.2"; got != want {
			t.Errorf("frame %d: got %s, want %s", step.frame, got, want)
		}
		tab.CheckLabels()
	}
}

func TestHeatmapExplainsItsCells(t *testing.T) {
	tab := browsertest.Open(t, save(t, "", plot.Heatmap(studyWithGaps(t))), 1000)
	for cell, want := range map[string]string{
		"11, 1": "demand = 240\n" + markupName + " = 1\nPrice of anarchy: 1.2",
		"26, 0": "no result: demand 540 is at or above the 520",
		"3, 2":  "no result: building the stop panicked: " + markupName,
	} {
		pointAt(tab, `chart.convertToPixel("grid", [`+cell+`])`, "mousemove")
		if got := browsertest.Eval[string](tab, firstChart+`.getDom().textContent`); !strings.Contains(got, want) {
			t.Errorf("the tooltip at %s is %q, want %q", cell, got, want)
		}
		if n := browsertest.Eval[int](tab, `document.querySelectorAll("b").length`); n > 0 {
			t.Error("a name became markup")
		}
	}
	csv := download(tab, 0, "CSV").Text
	for _, want := range []string{"Price of anarchy,20,0.2,1,\r\n", "no result,540,0.2,,demand 540 is at or above"} {
		if !strings.Contains(csv, want) {
			t.Errorf("the CSV lacks %q:\n%s", want, csv)
		}
	}
	if got := download(tab, 0, "SVG"); got.Width == 0 {
		t.Error("the SVG does not load")
	}
}

func TestStudyLabelsHaveRoom(t *testing.T) {
	study := studyWithGaps(t)
	path := save(t, "", plot.Family(study), plot.Heatmap(study), plot.Slider(study, plot.Flows))
	for _, width := range []int{375, 1000} {
		browsertest.Open(t, path, width).CheckLabels()
	}
}
