package page

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"wardrop/cmd/internal/assets"
	"wardrop/cmd/internal/browsertest"
	"wardrop/cmd/internal/notebook"
	"wardrop/interp"
	"wardrop/solver"
	"wardrop/stdlib/plot"
	"wardrop/stdlib/table"
)

// madeUpCurve has a line for each name, crowded thresholds and a gap.
func madeUpCurve(names ...string) solver.Curve {
	c := solver.Curve{Inefficient: []solver.Range{{From: 2e4, To: 6e4}}}
	for i, name := range names {
		x := 2e4 + 3e3*float64(i)
		c.Stop = append(c.Stop, solver.Line{Name: name})
		c.EquilibriumThresholds = append(c.EquilibriumThresholds, solver.Threshold{Lower: x, Upper: 1e5 - 900*float64(i)})
		c.OptimumThresholds = append(c.OptimumThresholds, solver.Threshold{Lower: x - 500, Upper: math.Inf(1)})
	}
	for x := 0.0; x <= 1e5; x += 1e4 {
		p := solver.Comparison{Demand: x, PriceOfAnarchy: 1 + 1e-4*x/(x-5e4)}
		p.Equilibrium.Cost, p.Optimum.Cost = 11*x, 10*x
		for i := range names {
			p.Equilibrium.Flows = append(p.Equilibrium.Flows, x/float64(i+1))
			p.Optimum.Flows = append(p.Optimum.Flows, x/float64(i+2))
		}
		c.Points = append(c.Points, p)
	}
	return c
}

type drawer interface {
	Bundle() (map[string]string, error)
}

func save(t *testing.T, markdown string, values ...drawer) string {
	t.Helper()
	p := New("test", []notebook.Cell{{Kind: notebook.Markdown, Source: markdown}, {Kind: notebook.Code, Source: "x"}})
	p.Cells[1].Ran = true
	for _, v := range values {
		data, err := v.Bundle()
		if err != nil {
			t.Fatal(err)
		}
		p.Cells[1].Add(interp.Output{Kind: interp.Display, Data: data})
	}
	html, err := p.HTML(func(l assets.Library) assets.Contents { return browsertest.Library(t, l) })
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.ArtifactDir(), "page.html")
	if err := os.WriteFile(path, html, 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

const firstChart = `echarts.getInstanceByDom(document.querySelector(".wardrop-chart > div"))`

func TestNamesStayTextInTheBrowser(t *testing.T) {
	names := []string{"</script><b>x</b>", "__f__window.ran = true__f__", "<!--<script>", "{a|b} {c}"}
	chart := plot.EquilibriumFlows(madeUpCurve(names...)).SetGlobalOptions(
		charts.WithTitleOpts(opts.Title{Title: names[0], Subtitle: names[1]}),
		charts.WithYAxisOpts(opts.YAxis{AxisLabel: &opts.AxisLabel{Formatter: opts.FuncOpts(`v => "</script>" + v`)}}),
	)
	tab := browsertest.Open(t, save(t, "# "+names[0]+"\n$\\text{<b>x</b>}$ and $\\nonsense$", chart, table.New(names[0]).Add(names[0])), 1000)

	drawn := browsertest.Eval[[]string](tab, firstChart+`.getZr().storage.getDisplayList(true).map(e => e.style.text ?? "")`)
	for _, want := range append(names, "</script>20000") {
		if !slices.Contains(drawn, want) {
			t.Errorf("the chart does not show %q", want)
		}
	}
	tooltip := browsertest.Eval[string](tab, firstChart+`.dispatchAction({type: "showTip", seriesIndex: 0, dataIndex: 1}),
		new Promise(done => setTimeout(() => done(document.querySelector(".wardrop-chart > div").textContent), 200))`)
	for _, want := range append(names, "Demand (passengers per hour): 10000", "3333.333") {
		if !strings.Contains(tooltip, want) {
			t.Errorf("the tooltip %q lacks %q", tooltip, want)
		}
	}
	svg := download(tab, 0, "SVG")
	if !strings.Contains(svg.Text, "&lt;/script&gt;&lt;b&gt;x&lt;/b&gt;") || svg.Name != "script b x b.svg" {
		t.Errorf("saved %s: %s", svg.Name, svg.Text)
	}
	got := browsertest.Eval[string](tab, `[document.querySelectorAll("b").length, window.ran, document.title, document.querySelector("td").textContent,
		document.querySelectorAll("math").length, document.querySelector(".invalid").textContent].join("|")`)
	if want := "0||" + names[0] + "|" + names[0] + `|1|\nonsense`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestLabelsHaveRoom(t *testing.T) {
	many := []string{strings.Repeat("Airport express by way of the old harbour ", 3)}
	for i := range 19 {
		many = append(many, fmt.Sprint("route ", i))
	}
	two := madeUpCurve("express", "local")
	path := save(t, "",
		plot.Flows(two), plot.Flows(madeUpCurve(many...)), plot.PriceOfAnarchy(two),
		plot.XY(many[0], many[0], many[0]).Add(many[0], []float64{0, 1}, []float64{0, 1e11}),
		plot.Costs(two).Units("minutes", "passengers per minute").SetGlobalOptions(charts.WithTitleOpts(opts.Title{Title: many[0], Subtitle: many[0]})),
		plot.Costs(two).SetGlobalOptions(charts.WithLegendOpts(opts.Legend{Top: "30"}), charts.WithInitializationOpts(opts.Initialization{Renderer: "svg", Theme: "dark"})),
	)
	for _, width := range []int{1200, 390} {
		t.Run(fmt.Sprint(width), func(t *testing.T) { browsertest.Open(t, path, width).CheckLabels() })
	}
}

func TestZoomMakesRoomForLabels(t *testing.T) {
	tab := browsertest.Open(t, save(t, "", plot.Flows(madeUpCurve("express", "local"))), 1000)
	const texts = firstChart + `.getZr().storage.getDisplayList(true).map(e => e.style.text ?? "")`
	const crowded = "eq. 23000"
	if slices.Contains(browsertest.Eval[[]string](tab, texts), crowded) {
		t.Fatalf("%s has room before any zoom", crowded)
	}
	zoomed := browsertest.Eval[[]string](tab, firstChart+`.dispatchAction({type: "dataZoom", startValue: 18000, endValue: 25000}),
		new Promise(done => setTimeout(() => done(`+texts+`), 200))`)
	if !slices.Contains(zoomed, crowded) || slices.Contains(zoomed, "eq. 99100") {
		t.Errorf("after zooming, the chart shows %q", zoomed)
	}
	tab.CheckLabels()
}
