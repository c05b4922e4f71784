package page

import (
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"wardrop/cmd/internal/assets"
	"wardrop/cmd/internal/browsertest"
	"wardrop/cmd/internal/notebook"
	"wardrop/interp"
	"wardrop/stdlib/plot"
)

// A rawChart is a spec written by hand.
type rawChart string

func (c rawChart) Bundle() (map[string]string, error) {
	return map[string]string{"text/plain": "a chart", chartType: string(c)}, nil
}

func line(group string, to int) rawChart {
	return rawChart(fmt.Sprintf(`{"fit": true, "group": %q, "summary": "<b>Up</b> to %d.", "option": {
		"animation": false, "legend": {"bottom": 4}, "tooltip": {"trigger": "axis"}, "xAxis": [{"type": "value", "name": "x"}], "yAxis": [{}],
		"dataZoom": [{"id": "wardrop-zoom", "type": "slider", "filterMode": "none"}],
		"series": [{"type": "line", "name": "a", "data": [[0, 0], [20, 1], [40, 2], [%[2]d, 3]]}, {"type": "line", "name": "b", "data": [[0, 5], [%[2]d, 6]]}]}}`, group, to))
}

func frames(z int) rawChart {
	return rawChart(fmt.Sprintf(`{"fit": true, "option": {"baseOption": {
		"animation": false, "title": {"text": "Heat"}, "tooltip": {}, "timeline": {"axisType": "category", "data": ["k = 1", "k = 2"]},
		"visualMap": {"min": 0, "max": 9, "orient": "horizontal", "left": "center", "calculable": true},
		"xAxis": {"type": "category", "name": "x", "nameLocation": "middle", "nameGap": 28, "data": ["-0.5", "=1+1"]},
		"yAxis": {"type": "category", "name": "y", "nameLocation": "middle", "data": ["low"]}, "series": [{"type": "heatmap", "name": "z"}]},
		"options": [{"series": [{"data": [[0, 0, 1], [1, 0, 2]]}]}, {"series": [{"data": [[0, 0, %d], [1, 0, "-"]]}]}]}}`, z))
}

func element(n int) string {
	return fmt.Sprintf(`document.querySelectorAll(".wardrop-chart > div")[%d]`, n)
}

func instance(n int) string { return "echarts.getInstanceByDom(" + element(n) + ")" }

// expect waits for a JavaScript expression to give want, as a string.
func expect(t *testing.T, tab browsertest.Tab, expression, want string) {
	t.Helper()
	got := browsertest.Eval[string](tab, fmt.Sprintf(`(async () => {
		const get = () => String(%s);
		for (let i = 0; i < 100 && get() !== %q; i++) await new Promise(done => setTimeout(done, 30));
		return get();
	})()`, expression, want))
	if got != want {
		t.Errorf("%s is %q, want %q", expression, got, want)
	}
}

func xRange(n int) string {
	return instance(n) + `.getModel().getComponent("xAxis").axis.scale.getExtent()`
}

func tip(n int) string { return element(n) + `.querySelector(".wardrop-tip")?.textContent.trim()` }

func update(tab browsertest.Tab, n int, c rawChart) {
	data, _ := c.Bundle()
	markup, _ := json.Marshal(Output(interp.Output{Kind: interp.Display, Data: data}).HTML)
	browsertest.Eval[bool](tab, fmt.Sprintf(`wardrop.updateChart(%s.parentElement, Object.assign(document.createElement("p"), {innerHTML: %s}).firstChild, echarts), true`, element(n), markup))
}

type savedFile struct {
	Name, Text string
	Width      int // of an image, once the browser has decoded it
}

// download presses a chart's button from the keyboard, and returns the file.
func download(tab browsertest.Tab, n int, format string) savedFile {
	browsertest.Eval[bool](tab, `window.saved = new Promise(done => HTMLAnchorElement.prototype.click = async function () {
		const blob = await (await fetch(this.href)).blob(), image = Object.assign(new Image(), {src: this.href});
		await image.decode().catch(() => {});
		done({Name: this.download, Text: blob.type === "image/png" ? "" : await blob.text(), Width: image.naturalWidth});
	}), true`)
	tab.Press(fmt.Sprintf(`[...%s.parentElement.querySelectorAll("button")].find(b => b.textContent === %q)`, element(n), format), kb.Enter)
	return browsertest.Eval[savedFile](tab, "saved")
}

func TestGroupSharesCursorAndZoom(t *testing.T) {
	tab := browsertest.Open(t, save(t, "", line("g", 80), line("g", 100), line("other", 80)), 1000)
	tab.Press(element(0), kb.ArrowRight+kb.ArrowRight)
	expect(t, tab, tip(0), "x: 20 a 1")
	expect(t, tab, tip(1), "x: 20 a 1")
	expect(t, tab, element(0)+`.parentElement.querySelector(".wardrop-spoken").textContent.trim()`, "x: 20 a 1")
	tab.Press(element(0), "+")
	for n, want := range []string{"10,50", "10,50", "0,80"} {
		expect(t, tab, xRange(n), want)
	}
	tab.Press(element(1), "0")
	expect(t, tab, xRange(0), "0,80")
	expect(t, tab, xRange(1), "0,100")
}

func TestReadersChoicesOutlastUpdatesAndThemes(t *testing.T) {
	tab := browsertest.Open(t, save(t, "", line("", 80), frames(3)), 1000)
	tab.Press(element(0), "+")
	tab.Press(`document.querySelector(".wardrop-keys summary")`, kb.Enter)
	expect(t, tab, `document.querySelectorAll("input").length`, "2")
	tab.Press(`document.querySelectorAll("input")[1]`, " ")
	tab.Press(element(1), kb.PageDown)
	update(tab, 0, line("", 200))
	update(tab, 1, frames(7))
	check := func(ink string) {
		t.Helper()
		expect(t, tab, instance(0)+".getOption().legend[0].textStyle.color", ink)
		expect(t, tab, xRange(0), "20,60")
		expect(t, tab, instance(0)+".getOption().legend[0].selected.b", "false")
		expect(t, tab, instance(0)+".getOption().series[0].data[3]", "200,3")
		expect(t, tab, instance(1)+".getOption().series[0].data[0]", "0,0,7")
		tab.CheckLabels()
	}
	check("#1d2430")
	expect(t, tab, `document.querySelector(".wardrop-summary p").textContent`, "<b>Up</b> to 200.")
	tab.PreferScheme("dark")
	check("#e3e7ee")

	browsertest.Eval[bool](tab, `addEventListener("beforeprint", () => window.printed = [...document.querySelectorAll(".wardrop-print")].map(e => e.outerHTML)), true`)
	tab.PrintPDF()
	expect(t, tab, `printed.map(svg => svg.includes("#566070") && !svg.includes("#a6afbd"))`, "true,true")
	expect(t, tab, `document.querySelectorAll(".wardrop-print").length`, "0")

	tab.Press(`document.getElementById("theme")`, kb.Enter)
	check("#1d2430")
}

func TestSave(t *testing.T) {
	xs := []float64{-1, 0.1234567890123456}
	curves := plot.XY("a/b", "@x", "y").Add(`=HYPERLINK("a,b")`, xs, []float64{1e-30, math.NaN()}).Add("-2+3", xs, xs).Add(" +é", xs, xs)
	thinned := strings.Replace(string(line("", 80)), "{", `{"thinned": [{"name": "a", "kept": 4, "total": 1000000}],`, 1)
	pie := rawChart(`{"option": {"series": [{"type": "pie", "name": "p", "data": [{"name": "bus", "value": 2}]}]}}`)
	tab := browsertest.Open(t, save(t, "", curves, rawChart(thinned), frames(3), pie), 390)
	tab.Press(element(0), "+")
	tab.Press(element(2), kb.PageDown)
	for n, want := range []savedFile{
		{Name: "a b.csv", Text: `'@x,"'=HYPERLINK(""a,b"")",'-2+3,' +é|-1,1e-30,-1,-1|0.1234567890123456,,0.1234567890123456,0.1234567890123456|`},
		{Name: "chart (thinned).csv", Text: "series,x,y|a,0,0|a,20,1|a,40,2|a,80,3|b,0,5|b,80,6|"},
		{Name: "Heat k = 2.csv", Text: "frame,series,x,y,value|k = 2,z,-0.5,low,3|k = 2,z,'=1+1,low,|"},
		{Name: "chart.csv", Text: "series,value,label|p,2,bus|"},
	} {
		got := download(tab, n, "CSV")
		if got.Text = strings.ReplaceAll(got.Text, "\r\n", "|"); got != want {
			t.Errorf("saved %+v\n want %+v", got, want)
		}
		for format, width := range map[string]int{"SVG": 800, "PNG": 2400} {
			if got := download(tab, n, format); got.Width != width {
				t.Errorf("%s is %d pixels wide, want %d", got.Name, got.Width, width)
			}
		}
	}
	expect(t, tab, `[...document.querySelectorAll(".wardrop-remark")].map(e => e.textContent).join("|")`,
		"|Thinned: the chart keeps 4 of the 1,000,000 points of “a”; its CSV lacks the rest.||")
}

func TestThresholdsOfEveryFrameHaveRoom(t *testing.T) {
	const frame = `{"series": [{"id": "wardrop-0", "type": "line", "data": [[0, 0], [100, 1]], "markLine": {"silent": true, "label": {"formatter": "{b}", "fontSize": 11},
		"data": [{"xAxis": %d, "name": "a threshold"}, {"xAxis": %d, "name": "its neighbour"}]}}]}`
	chart := fmt.Sprintf(`{"fit": true, "option": {"baseOption": {"animation": false, "timeline": {"axisType": "category", "data": ["1", "2"]}, "xAxis": {}, "yAxis": {}},
		"options": [`+frame+","+frame+"]}}", 20, 21, 60, 61)
	tab := browsertest.Open(t, save(t, "", rawChart(chart)), 1000)
	tab.CheckLabels()
	tab.Press(element(0), kb.PageDown)
	expect(t, tab, instance(0)+".getOption().series[0].markLine.data.map(m => [m.xAxis, m.label.show])", "60,true,61,true")
	tab.CheckLabels()
}

func TestTooltipOnALogAxis(t *testing.T) {
	chart := plot.XY("", "flow", "y").Add("f", []float64{0.0012345678, 3.5, 1000}, []float64{1, 2, 3}).
		SetGlobalOptions(charts.WithXAxisOpts(opts.XAxis{Type: "log"}))
	tab := browsertest.Open(t, save(t, "", chart), 1000)
	for _, want := range []string{"flow: 0.001234568 f 1", "flow: 3.5 f 2", "flow: 1000 f 3"} {
		tab.Press(element(0), kb.ArrowRight)
		expect(t, tab, tip(0), want)
	}
}

func TestTooltipOfManyLinesFits(t *testing.T) {
	var names []string
	for i := range 20 {
		names = append(names, fmt.Sprint("Airport express by way of the old harbour ", i))
	}
	path := save(t, "", plot.Flows(madeUpCurve(names...)), plot.Flows(madeUpCurve(names[:2]...)))
	for _, width := range []int{1000, 360} {
		tab := browsertest.Open(t, path, width)
		for n := range 2 {
			tab.Press(element(n), kb.End)
			expect(t, tab, `(e => {
				const a = e.getBoundingClientRect(), b = e.querySelector(".wardrop-tip").getBoundingClientRect();
				return b.height > 40 && b.left >= a.left - 1 && b.right <= a.right + 1 && b.top >= a.top - 1 && b.bottom <= a.bottom + 1;
			})(`+element(n)+")", "true")
		}
		expect(t, tab, "document.documentElement.scrollWidth <= innerWidth", "true")
	}
}

func TestContentsAndFolding(t *testing.T) {
	tab := browsertest.Open(t, save(t, "# Title\n## wardrop\n## Same\ntext\n### Same\n## <b> *$\\psi$*", line("", 80)), 1400)
	expect(t, tab, `[...document.querySelectorAll("nav a")].map(a => document.querySelector(a.hash).tagName + a.hash)`, "H2#wardrop-1,H2#same,H3#same-1,H2#b-psi")
	expect(t, tab, `document.querySelector("nav li:last-child").textContent`, "<b> ψ")
	const visible = `document.querySelector(".code").checkVisibility()`
	expect(t, tab, visible, "true")
	tab.Press(`document.getElementById("fold")`, kb.Enter)
	expect(t, tab, visible, "false")
	tab.Press(`document.querySelector(".source summary")`, kb.Enter)
	expect(t, tab, visible, "true")
}

func TestSettingsAreShownAsText(t *testing.T) {
	for _, kind := range []notebook.Kind{notebook.Markdown, notebook.Code} {
		p := New("test", []notebook.Cell{{Kind: kind, Source: "x"}})
		p.HideCode, p.Settings = true, []Setting{{Name: "beta", Value: "<b>", Comment: "<i>", Changed: true}, {Name: "n", Value: "2"}}
		html, err := p.HTML(func(assets.Library) assets.Contents { return nil })
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, cell := range regexp.MustCompile(`<td>.*?</td>`).FindAllString(string(html), -1) {
			got = append(got, regexp.MustCompile(`<.*?>`).ReplaceAllString(cell, ""))
		}
		if want := []string{"beta", "&lt;b&gt; changed", "&lt;i&gt;", "n", "2", ""}; !slices.Equal(got, want) {
			t.Errorf("the table holds %q, want %q", got, want)
		}
	}
}
