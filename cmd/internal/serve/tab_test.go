package serve

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"wardrop/cmd/internal/assets"
	"wardrop/cmd/internal/browsertest"
)

// A tab is the live page in Chromium, which can reach nothing but loopback.
type tab struct {
	live
	browser browsertest.Tab
}

const (
	chartJS = `echarts.getInstanceByDom(document.querySelector(".wardrop-chart > div"))`
	stateJS = `document.documentElement.dataset.live`
)

func openTab(t testing.TB, source string, o Options) tab {
	t.Helper()
	browsertest.Library(t, assets.ECharts) // so that the server finds them in the cache
	browsertest.Library(t, assets.Temml)
	b := tab{start(t, source, o), browsertest.Launch(t)}
	b.browser.Visit(b.address, 1100, 800)
	b.do(`window.faults = [];
		addEventListener("error", (e) => faults.push(e.message));
		addEventListener("unhandledrejection", (e) => faults.push(String(e.reason)));
		console.warn = console.error = (...parts) => faults.push(parts.join(" "));
		window.$ = (selector) => document.querySelector(selector)`)
	t.Cleanup(func() {
		// A page that was loaded again has no such list, and fails here too.
		if faults := eval[[]string](b, "faults"); len(faults) > 0 {
			t.Error("console:", faults)
		}
	})
	return b
}

func eval[T any](b tab, expression string) T {
	b.Helper()
	return browsertest.Eval[T](b.browser, expression)
}

func (b tab) do(statements string) {
	b.Helper()
	eval[bool](b, "{"+statements+"}; true")
}

// until waits for a JavaScript condition.
func (b tab) until(condition string) {
	b.Helper()
	if !eval[bool](b, fmt.Sprintf(`(async () => {
		for (const end = Date.now() + %d; Date.now() < end; await new Promise((r) => setTimeout(r, 10))) if (%s) return true;
		return false;
	})()`, patience.Milliseconds()/2, condition)) {
		b.Fatalf("never true: %s\n%s", condition, eval[string](b, "document.body.innerText"))
	}
}

// settled waits until the page is up to date and a condition holds.
func (b tab) settled(condition string) {
	b.Helper()
	b.until(stateJS + ` === "current" && ` + condition)
}

func (b tab) check(condition string) {
	b.Helper()
	if !eval[bool](b, "Boolean("+condition+")") {
		b.Error("false:", condition)
	}
}

// picture saves a screenshot, if WARDROP_SCREENSHOTS names a folder.
func (b tab) picture(name string) {
	if dir := os.Getenv("WARDROP_SCREENSHOTS"); dir != "" {
		b.browser.Screenshot(filepath.Join(dir, name+".png"))
	}
}
