// Package browsertest opens pages in headless Chromium for tests.
package browsertest

import (
	"context"
	_ "embed"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"wardrop/cmd/internal/assets"
)

// lacking skips the test, except in CI, where everything should be installed.
func lacking(t testing.TB, what any) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal(what)
	}
	t.Skip(what)
}

// npm is found before any TestMain can put a stand-in on the PATH.
var npm, _ = exec.LookPath("npm")

// Library returns a browser library from the user's copies or from npm, never
// from the CDN.
func Library(t testing.TB, l assets.Library) assets.Contents {
	t.Helper()
	store := assets.UserStore(nil)
	store.NPM, store.CDN = npm, ""
	files, err := store.Get(t.Context(), l)
	if err != nil {
		lacking(t, err)
	}
	return files
}

// A Tab is an open page.
type Tab struct {
	t   testing.TB
	ctx context.Context
}

// Launch starts a Chromium that can reach no host but 127.0.0.1, and returns its
// empty tab. It is for pages that a test serves; the console is not watched.
func Launch(t testing.TB) Tab {
	t.Helper()
	return launch(t, "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
}

func launch(t testing.TB, hostRules string) Tab {
	t.Helper()
	options := []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(findBrowser(t)), chromedp.Headless, chromedp.DisableGPU, chromedp.NoFirstRun,
		chromedp.Flag("host-resolver-rules", hostRules),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
	}
	for _, name := range []string{"quic", "background-networking", "component-update", "sync", "dev-shm-usage"} {
		options = append(options, chromedp.Flag("disable-"+name, true))
	}
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	return Tab{t, ctx}
}

// Do runs actions of chromedp.
func (tab Tab) Do(actions ...chromedp.Action[chromedp.Void]) {
	tab.t.Helper()
	if err := chromedp.Do(tab.ctx, actions...); err != nil {
		tab.t.Fatal(err)
	}
}

// Visit loads an address in a window of the given size.
func (tab Tab) Visit(address string, width, height int) {
	tab.t.Helper()
	tab.Do(chromedp.EmulateViewport(int64(width), int64(height)), chromedp.Navigate(address))
}

// Open loads a file in a window of the given width, with no network. The test
// fails if the page writes an error or a warning to the console.
func Open(t testing.TB, path string, width int) Tab {
	t.Helper()
	tab := launch(t, "MAP * ~NOTFOUND")
	messages := chromedp.Console(tab.ctx)
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	tab.Visit(address.String(), width, 900)
	t.Cleanup(func() {
		const last = "end of test" // messages keep their order, so none can follow this unseen
		Eval[bool](tab, `console.log("`+last+`"), true`)
		for m, err := range messages {
			if err != nil {
				t.Error("reading the console:", err)
			}
			if err != nil || m.Text == last {
				break
			}
			if m.IsException() || m.Type == "error" || m.Type == "warning" {
				t.Error("console:", m)
			}
		}
	})
	return tab
}

func findBrowser(t testing.TB) string {
	t.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	lacking(t, "Chromium is not on PATH")
	return ""
}

// Eval returns the value of a JavaScript expression, awaited if it is a promise.
func Eval[T any](tab Tab, expression string) T {
	tab.t.Helper()
	value, err := chromedp.Run(tab.ctx, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
	if err != nil {
		tab.t.Fatalf("%.200s: %v", expression, err)
	}
	return value
}

// CheckLabels fails the test if any text of a chart overlaps another or runs
// over the chart's edge.
func (tab Tab) CheckLabels() {
	tab.t.Helper()
	for _, problem := range Eval[[]string](tab, labelsJS) {
		tab.t.Error(problem)
	}
}

//go:embed labels.js
var labelsJS string
