package serve

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"

	"wardrop/cmd/internal/assets"
)

// A tab is the live page in Chromium, which can reach nothing but loopback.
type tab struct {
	live
	ctx context.Context
}

const (
	chartJS = `echarts.getInstanceByDom(document.querySelector(".wardrop-chart > div"))`
	stateJS = `document.documentElement.dataset.live`
)

func openTab(t testing.TB, source string, o Options) tab {
	t.Helper()
	l := start(t, source, o)
	var browser string
	var err error
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if browser, err = exec.LookPath(name); err == nil {
			break
		}
	}
	for _, library := range []assets.Library{assets.ECharts, assets.Temml} {
		if err == nil {
			_, err = l.store.Get(t.Context(), library)
		}
	}
	if err != nil && os.Getenv("CI") != "true" {
		t.Skip(err)
	}
	must(t, err)
	ctx, cancel := chromedp.NewExecAllocator(context.Background(),
		chromedp.ExecPath(browser), chromedp.Headless, chromedp.DisableGPU, chromedp.NoFirstRun,
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("disable-background-networking", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-dev-shm-usage", true))
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	b := tab{l, ctx}
	must(t, chromedp.Do(ctx, chromedp.EmulateViewport(1100, 800), chromedp.Navigate(l.address)))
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
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
	if err != nil {
		b.Fatalf("%s: %v", expression, err)
	}
	return value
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
		png, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
		must(b, err)
		write(b, filepath.Join(dir, name+".png"), string(png))
	}
}
