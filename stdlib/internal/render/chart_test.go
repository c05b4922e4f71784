package render

import (
	"math"
	"strings"
	"testing"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/components"
	"github.com/go-echarts/go-echarts/v2/opts"

	"wardrop/solver"
	"wardrop/stdlib/internal/cell"
)

func bars(name string) *charts.Bar {
	return charts.NewBar().SetXAxis([]string{"a", "b", "c"}).
		AddSeries(name, []opts.BarData{{Value: 3}, {Value: math.NaN()}, {Value: 7.5}})
}

func TestScriptChartIsShownAsData(t *testing.T) {
	bar := bars("__f__</script><b>x</b>__f__")
	rect := bar.SetGlobalOptions(charts.WithYAxisOpts(opts.YAxis{Name: "riders"}))
	for _, v := range []any{bar, *bar, rect} {
		b, err := Value(v)
		if err != nil {
			t.Fatal(err)
		}
		spec := b[cell.Chart]
		for _, want := range []string{`"data":["a","b","c"]`, `{"value":"-"}`, "the lowest is 3 (a) and the highest 7.5 (c)", "#0072B2"} {
			if !strings.Contains(spec, want) {
				t.Errorf("%T: no %s in %s", v, want, spec)
			}
		}
		if strings.Contains(spec, "<") || strings.Contains(spec, `"functions"`) {
			t.Errorf("%T: markup or code in %s", v, spec)
		}
	}
}

func TestLongScriptSeriesIsThinned(t *testing.T) {
	data := make([]opts.LineData, 20_000)
	for i := range data {
		data[i].Value = []any{i, float64(i % 10_007)}
	}
	line := charts.NewLine().AddSeries("saw", data)
	line.SetGlobalOptions(charts.WithXAxisOpts(opts.XAxis{Type: "value"}))
	b, err := Value(line)
	if spec := b[cell.Chart]; err != nil || !strings.Contains(spec, `"total":20000`) || !strings.Contains(spec, "[10006,10006],[10007,0]") {
		t.Errorf("got %.300s, %v", spec, err)
	}
}

func TestHeatMapKeepsItsCategories(t *testing.T) {
	h := charts.NewHeatMap().SetXAxis([]string{"a", "b"}).AddSeries("h", []opts.HeatMapData{{Value: [3]int{0, 0, 1}}})
	if b, err := Value(h); err != nil || !strings.Contains(b[cell.Chart], `"data":["a","b"]`) {
		t.Errorf("got %v, %v", b, err)
	}
}

type recorder struct {
	cell.Host
	shown []cell.Bundle
}

func (r *recorder) Display(b cell.Bundle) { r.shown = append(r.shown, b) }

func TestPageShowsEveryChartOrNone(t *testing.T) {
	host := &recorder{Host: cell.Current()}
	cell.Attach(host)
	defer cell.Attach(host.Host)
	page := components.NewPage().AddCharts(bars("first"), bars("second"))
	b, err := Value(page)
	if err != nil || len(host.shown) != 1 || !strings.Contains(host.shown[0][cell.Chart], "first") || !strings.Contains(b[cell.Chart], "second") {
		t.Fatalf("got %v then %v, %v", host.shown, b, err)
	}
	page.AddCharts(charts.NewWordCloud().AddSeries("words", nil))
	if _, err := Value(page); err == nil || !strings.Contains(err.Error(), "chart 3 of the page") || !strings.Contains(err.Error(), "echarts-wordcloud") || len(host.shown) != 1 {
		t.Errorf("got %v after %d displays", err, len(host.shown))
	}
}

func TestTreeThatContainsItselfIsAnError(t *testing.T) {
	node := &opts.TreeData{Name: "loop"}
	node.Children = []*opts.TreeData{node, node}
	if _, err := Value(charts.NewTree().AddSeries("tree", []opts.TreeData{*node})); err == nil || !strings.Contains(err.Error(), "contains itself") {
		t.Errorf("got %v", err)
	}
}

func TestSeriesAreTables(t *testing.T) {
	stop := solver.Stop{{Name: "bus", Time: 1, Model: solver.Constant{Rate: 4}}}
	tolls, _ := solver.SweepTolls(stop, []float64{10})
	strategies, _ := solver.SweepStrategies(stop, []float64{10})
	for want, v := range map[string]any{"toll on bus": tolls, "10 optimum line 1 10 1.25 0.25": strategies} {
		if b, err := Value(v); err != nil || !strings.Contains(strings.Join(strings.Fields(b[cell.Plain]), " "), want) {
			t.Errorf("no %q in %s (%v)", want, b[cell.Plain], err)
		}
	}
}
