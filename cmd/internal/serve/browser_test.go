package serve

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

const (
	dataJS = `JSON.stringify(` + chartJS + `.getOption().series.map((s) => s.data))`
	zoomJS = chartJS + `.getOption().dataZoom[0].start`
	// sameChartJS holds if the chart is the one that zoomIn saw, and still zoomed.
	sameChartJS = `figure === $(".wardrop-chart") && Math.abs(` + zoomJS + ` - 20) < 1e-6`
)

func (b tab) zoomIn() {
	b.settled(`$(".wardrop-chart canvas, .wardrop-chart svg")`)
	b.do(chartJS + `.dispatchAction({type: "dataZoom", start: 20, end: 70}); window.figure = $(".wardrop-chart"); window.first = ` + dataJS)
}

func TestSlider(t *testing.T) {
	b := openTab(t, express, Options{})
	b.zoomIn()
	b.do(`scrollTo(0, 300); $("input[type=range]").focus()`)
	b.check(`scrollY === 300`)
	b.browser.Do(chromedp.KeyEvent(strings.Repeat(kb.ArrowRight, 30)))
	b.settled(`$(".setting").textContent === "0.5"`)
	b.check(sameChartJS)
	b.check(`first !== ` + dataJS)
	b.check(`Math.abs(scrollY - 300) < 3 && document.activeElement.type === "range"`)
	b.check(`$("input[type=text]").value === "0.5"`)
	b.picture("slider")

	// The chart that was updated in place holds what a fresh page draws.
	moved := eval[string](b, dataJS)
	b.do(`$(".live-control button").click()`)
	b.settled(`$(".setting").textContent === "0.2" && $("input[type=range]").value === "0.2"`)
	b.check(`first === ` + dataJS)
	fresh := openTab(t, express, Options{Set: []string{"beta=0.5"}})
	fresh.settled(`$("input[type=range]").value === "0.5"`)
	if eval[string](fresh, dataJS) != moved {
		t.Error("the chart after a move differs from that of a server started with the value")
	}
}

func TestDrag(t *testing.T) {
	b := openTab(t, counter, Options{})
	b.settled(`$("input[type=range]")`)
	// The drag does not end until the page has shown something new.
	b.do(`const slider = $("input[type=range]");
		window.move = (value) => ((slider.value = value), slider.dispatchEvent(new Event("input")));
		let step = 0;
		window.drag = setInterval(() => move(2 + (step++ % 7)), 5)`)
	b.until(`$(".stdout").textContent !== "got 100"`)
	b.do(`clearInterval(drag); move(9)`)
	b.settled(`$(".stdout").textContent === "got 900" && $("input[type=range]").value === "9"`)

	b.post(`{"set": {"n": "4"}}`) // as another tab would
	b.settled(`$(".stdout").textContent === "got 400" && $("input[type=range]").value === "4"`)
}

func TestEditAndMend(t *testing.T) {
	b := openTab(t, express, Options{})
	b.zoomIn()
	write(t, b.o.File, strings.Replace(express, "crowded(16, 20)", "crowded(18, 20)", 1))
	b.settled(`first !== ` + dataJS)
	b.check(sameChartJS)

	rename := func(source string) {
		write(t, b.o.File+".tmp", source)
		must(t, os.Rename(b.o.File+".tmp", b.o.File))
	}
	rename(strings.Replace(express, "// %%\n", "// %% [markdown]\n// Let $x^2$ be new.\n\n// %%\n", 1))
	b.settled(`$("math") && first === ` + dataJS)
	b.check(sameChartJS)

	rename(strings.Replace(express, "crowded(16, 20)", "crowdd(16, 20)", 1))
	b.until(stateJS + ` === "failed"`)
	b.check(`/nb.go:15: .*crowdd/.test($(".error").textContent) && $(".error").closest("section").contains(figure)`)
	b.check(sameChartJS + ` && first === ` + dataJS)
	b.check(`/^Stale.*beta = 0.2/.test($(".wardrop-stale").textContent) && getComputedStyle(figure).opacity < 1`)
	b.do(`scrollTo(0, 1e4)`)
	b.picture("error")
	if _, saved := b.live.do(b.request("GET", "download", "")); !strings.Contains(saved, "Stale: ") || strings.Contains(saved, b.token) || strings.Contains(saved, "<script src") {
		t.Error("the download lacks the stale mark, holds the token, or links a library")
	}

	write(t, b.o.File, strings.Replace(express, "beta := 0.2", "beta := 0.2 0.3", 1))
	b.until(`$(".error")?.textContent.includes("nb.go:5")`)
	b.check(sameChartJS + ` && document.querySelectorAll(".wardrop-stale").length === 1`)

	write(t, b.o.File, express)
	b.settled(`!$(".error, .failed, .wardrop-stale, .skipped")`)
	b.check(sameChartJS + ` && getComputedStyle(figure).opacity == 1`)

	b.stop()
	b.until(stateJS + ` === "stale" && $("#live-status").textContent.includes("stopped")`)
}

func TestTextStaysText(t *testing.T) {
	const name = "</script><b>x</b>"
	b := openTab(t, `// %% tags=["parameters"]
name := "plain" // `+name+`
loud := false
count := 3
// %%
stop := solver.Stop{{Name: name, Time: 0.25, Model: solver.Poisson{Rate: 16, Capacity: 20}}, {Name: "local", Time: 0.5, Model: solver.Poisson{Rate: 10, Capacity: 20}}}
curve, err := solver.Sweep(stop, solver.Span(1, 400, 40))
chart := plot.EquilibriumFlows(curve)
chart.SetGlobalOptions(charts.WithTitleOpts(opts.Title{Title: "About " + name}))
display.Show(chart)
display.Show(stop)
fmt.Print(loud, count)
`, Options{})
	b.settled(`$("input[name=name]")`)
	enter := func(field, text string) {
		b.do(`$("input[name=` + field + `]").focus(); document.activeElement.select()`)
		b.browser.Do(chromedp.KeyEvent(text + kb.Enter))
	}
	enter("name", name)
	b.do(fmt.Sprintf(`window.wanted = %q`, name))
	b.settled(`$(".setting").textContent === wanted`)
	b.do(`window.drawn = ` + chartJS + `.getZr().storage.getDisplayList(true).map((e) => e.style.text)`)
	b.check(`drawn.includes("About " + wanted) && drawn.some((text) => text?.startsWith(wanted))`)
	b.do(`$(".wardrop-chart").scrollIntoView(); ` + chartJS + `.dispatchAction({type: "showTip", seriesIndex: 0, dataIndex: 5})`)
	b.until(`$(".wardrop-chart > div").innerText.includes(wanted)`)
	b.check(`[...document.querySelectorAll(".wardrop-table :is(td, th)")].some((cell) => cell.textContent === wanted)`)
	b.check(`$(".live-control label").textContent === "name " + wanted && !$("b")`)

	b.do(`$("input[name=loud]").click()`)
	b.settled(`$(".stdout").textContent === "true 3"`)
	enter("count", "2.5")
	b.settled(`$("[aria-invalid=true]")?.closest(".live-control").textContent.includes("Not used")`)
	b.check(`$(".stdout").textContent === "true 3"`)
	b.browser.Do(chromedp.EmulateViewport(380, 800))
	b.until(`document.documentElement.scrollWidth <= 380`)
	b.picture("narrow")
	enter("count", "4")
	b.settled(`$(".stdout").textContent === "true 4" && !$("[aria-invalid=true]")`)
}

func TestProgress(t *testing.T) {
	b := openTab(t, `model := solver.Func(func(v float64) float64 { time.Sleep(time.Millisecond); return 16 - v/20 })
for { // until the next save
	solver.Sweep(solver.Stop{{Name: "a", Time: 1, Model: model}}, solver.Span(1, 300, 100000))
}`, Options{})
	b.until(`!$("progress").hidden && $("progress").position >= 0 && /\d+ of \d+/.test($("#live-status").textContent)`)
	b.until(`$(".code")?.textContent.includes("Sweep") && $("#live-download").hidden`)
	b.picture("progress")
	write(t, b.o.File, `display.HTML("<p id=own></p><script>own.textContent = 6 * 7</script>")`)
	b.settled(`$("progress").hidden && $("#own").textContent === "42"`)
}

// BenchmarkSlider times, by the page's own clock, from a slider's input event to
// the end of the frame in which ECharts has rendered the new data.
func BenchmarkSlider(b *testing.B) {
	page := openTab(b, express, Options{})
	page.settled(`$(".wardrop-chart")`)
	page.do(`$(".wardrop-chart").scrollIntoView()`)
	var times []float64
	for b.Loop() {
		time.Sleep(pause)
		times = append(times, eval[float64](page, fmt.Sprintf(`new Promise((resolve) => {
			const slider = $("input[type=range]"), before = `+dataJS+`;
			const drawn = new MutationObserver(() => {
				drawn.disconnect();
				requestAnimationFrame(() => setTimeout(() => {
					const took = performance.now() - start;
					resolve(before === `+dataJS+` ? -1 : took);
				}));
			});
			drawn.observe(document.documentElement, {attributeFilter: ["data-change"]});
			slider.value = %g;
			const start = performance.now();
			slider.dispatchEvent(new Event("input"));
		})`, nextBeta(len(times)))))
	}
	if slices.Min(times) < 0 {
		b.Fatal("a move left the chart as it was")
	}
	reportTimes(b, times)
}
