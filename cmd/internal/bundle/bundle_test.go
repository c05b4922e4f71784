package bundle

import (
	"strings"
	"testing"

	"wardrop/cmd/internal/assets"
	"wardrop/interp"
)

func TestLibraryIsSentOnce(t *testing.T) {
	calls := 0
	e := New(func(assets.Library) assets.Contents { calls++; return nil })
	if e.Data(map[string]string{"text/plain": "1"}); calls != 0 {
		t.Error("asked for the library with nothing to draw")
	}
	chart := func() string {
		b := e.Data(map[string]string{"text/plain": "a chart", "application/vnd.wardrop.chart+json": "{}"})
		if len(b) != 2 || b["text/plain"] != "a chart" {
			t.Errorf("got %v", b)
		}
		return b["text/html"].(string)
	}
	first, second := chart(), chart()
	if !strings.Contains(first, "DecompressionStream") || strings.Contains(second, "DecompressionStream") || len(second) > 1200 {
		t.Errorf("the charts have %d and %d bytes", len(first), len(second))
	}
	if e.Resend(); chart() != first || calls != 1 {
		t.Errorf("the library was not sent again, or was fetched %d times", calls)
	}
}

func TestScriptWithoutLibraryChecksItsHash(t *testing.T) {
	if !strings.Contains(string(Script(nil)), assets.ECharts.Files[0].Integrity) {
		t.Error("no hash")
	}
}

func TestOnlyHTMLIsMarkup(t *testing.T) {
	for _, c := range []struct{ kind, text, wantKind, want string }{
		{"text/html", "<b>x</b>", "text/html", "<b>x</b>"},
		{"text/html", `<table class="wardrop-table">`, "text/html", "mathjax_ignore"},
		{"text/markdown", "*x* $y$", "text/markdown", "*x* $y$"},
		{"text/markdown", "<b>x</b>", "text/html", "&lt;b&gt;x"},
		{"text/markdown", "$a<b$", "text/html", `\(a&lt;b\)`},
		{"text/markdown", "$$a<b$$", "text/html", `\[a&lt;b\]`},
	} {
		b := New(nil).Data(map[string]string{"text/plain": "plain", c.kind: c.text})
		if got, _ := b[c.wantKind].(string); len(b) != 2 || !strings.Contains(got, c.want) {
			t.Errorf("%s: got %v, want %s", c.text, b, c.want)
		}
	}
}

func TestError(t *testing.T) {
	name, value, traceback := Error(&interp.Error{Kind: interp.Panicked, Problems: []interp.Place{{File: "In[2]", Line: 3, Note: "boom", Source: "f()"}}})
	if name != "panic" || value != "In[2]:3: boom" || strings.Join(traceback, ";") != "In[2]:3: boom;     3 | f()" {
		t.Errorf("got %q, %q, %q", name, value, traceback)
	}
}
