package browsertest

import (
	"os"

	"github.com/chromedp/chromedp"
)

// Press focuses the element that a JavaScript expression gives, and types keys
// as a reader would. Package kb of chromedp names the special ones.
func (tab Tab) Press(element, keys string) {
	tab.t.Helper()
	if !Eval[bool](tab, "(e => (e.focus(), document.activeElement === e))("+element+")") {
		tab.t.Fatalf("%s does not take the focus", element)
	}
	tab.Do(chromedp.KeyEvent(keys))
}

// PreferScheme sets the system's colour scheme to "light" or "dark".
func (tab Tab) PreferScheme(scheme string) {
	tab.t.Helper()
	tab.emulate("setEmulatedMedia", map[string]any{"features": []map[string]string{{"name": "prefers-color-scheme", "value": scheme}}})
}

// Focus makes the page the one in front, without which it gets no focus events.
func (tab Tab) Focus() {
	tab.t.Helper()
	tab.emulate("setFocusEmulationEnabled", map[string]any{"enabled": true})
}

func (tab Tab) emulate(method string, params map[string]any) {
	tab.t.Helper()
	if err := chromedp.FromContext(tab.ctx).Target.Call(tab.ctx, "Emulation."+method, params, nil); err != nil {
		tab.t.Fatal(err)
	}
}

// PrintPDF prints the page.
func (tab Tab) PrintPDF() []byte {
	tab.t.Helper()
	pdf, err := chromedp.Run(tab.ctx, chromedp.PrintToPDF())
	if err != nil {
		tab.t.Fatal(err)
	}
	return pdf
}

// Screenshot saves a picture of the window as a PNG file.
func (tab Tab) Screenshot(path string) {
	tab.t.Helper()
	png, err := chromedp.Run(tab.ctx, chromedp.CaptureScreenshot())
	if err == nil {
		err = os.WriteFile(path, png, 0o666)
	}
	if err != nil {
		tab.t.Fatal(err)
	}
}
