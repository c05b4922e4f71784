package page

import (
	"errors"
	"html"
	"regexp"
	"strings"
	"testing"

	"wardrop/cmd/internal/assets"
	"wardrop/cmd/internal/notebook"
	"wardrop/interp"
)

func TestProse(t *testing.T) {
	const inline, display = `<span class="formula">`, `<span class="formula display">`
	for source, want := range map[string]string{
		`$a_1 * b_2 * c$`:                  "<p>" + inline + "a_1 * b_2 * c</span></p>",
		"$a +\nb<c$.":                      "<p>" + inline + "a +\nb&lt;c</span>.</p>",
		`$\$5$`:                            "<p>" + inline + `\$5</span></p>`,
		`fares of $2 or $3, $4-$5`:         "<p>fares of $2 or $3, $4-$5</p>",
		"$2 buys $x$":                      "<p>$2 buys " + inline + "x</span></p>",
		"\\$x\\$ `$y$` $":                  "<p>$x$ <code>$y$</code> $</p>",
		`so $$ x $$ holds`:                 "<p>so " + display + "x</span> holds</p>",
		"so $$\nx\n$$\nand $$y$$":          "<p>so " + display + "x</span>\nand " + display + "y</span></p>",
		"so\n$$\na\n- b\n=\nc\n$$\n*then*": "<p>so</p>\n" + display + "a\n- b\n=\nc</span><p><em>then</em></p>",
		"$$a\nb$$ then":                    display + "a\nb</span><p>then</p>",
		"$$\nnever closed":                 "<p>$$\nnever closed</p>",
		"<script>alert(1)</script>":        "<p>&lt;script&gt;alert(1)&lt;/script&gt;</p>",
		"a<b or c>d":                       "<p>a&lt;b or c&gt;d</p>",
		"[x](javascript:alert(1))":         `<p><a href="">x</a></p>`,
	} {
		f := prose(source, nil)
		got := strings.TrimSpace(strings.TrimSuffix(strings.TrimPrefix(string(f.HTML), `<div class="prose">`), "</div>"))
		if got != want || f.Formulas != strings.Contains(want, "formula") {
			t.Errorf("%q:\n got %q (formulas: %v)\nwant %q", source, got, f.Formulas, want)
		}
	}
}

func FuzzTextSurvives(f *testing.F) {
	for _, s := range []string{"x := `<b>` // é", "\"open", "/* open", "a\x00\xff'", "$$\n<i>\n$$", "- $$\n  a\nb $$", "//line a.go:9\nfunc"} {
		f.Add(s)
	}
	spans := regexp.MustCompile(`</?span[^>]*>`)
	f.Fuzz(func(t *testing.T, s string) {
		got := spans.ReplaceAllString(string(highlight(s)), "")
		if want := html.EscapeString(strings.ReplaceAll(s, "\r", "")); got != want {
			t.Errorf("highlighting changed %q to %q", want, got)
		}
		if f := prose(s+"<script>", new(outline)); strings.Contains(string(f.HTML), "<script") {
			t.Errorf("%q became markup: %s", s, f.HTML)
		}
	})
}

func TestLimits(t *testing.T) {
	var c Cell
	for range 3 * 1024 {
		c.Add(interp.Output{Kind: interp.Stdout, Text: strings.Repeat("x", 1024)})
	}
	for range maxDisplays + 4 {
		c.Add(interp.Output{Kind: interp.Display, Data: map[string]string{"text/plain": "shown"}})
	}
	c.Add(interp.Output{Kind: interp.Result, Data: map[string]string{"text/plain": "the result"}})
	if got := c.outputs[0].more.Len(); got != maxText {
		t.Errorf("kept %d bytes, want %d", got, maxText)
	}
	parts := c.fragments()
	result, note := string(parts[len(parts)-2].HTML), string(parts[len(parts)-1].HTML)
	if !strings.Contains(result, "the result") || !strings.Contains(note, "2097152 bytes of printed text and 5 of the charts") {
		t.Errorf("the cell ends with %s %s", result, note)
	}
}

func TestPageAsksOnlyForWhatItDraws(t *testing.T) {
	p := New("<name>", []notebook.Cell{{Kind: notebook.Code, Source: "secret"}})
	p.HideCode, p.Cells[0].Err = true, errors.New("<boom>")
	var asked []string
	render := func() string {
		page, err := p.HTML(func(l assets.Library) assets.Contents {
			asked = append(asked, l.Package)
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
		return string(page)
	}
	page := render()
	if asked != nil || strings.Contains(page, "<script src") || strings.Contains(page, "secret") ||
		!strings.Contains(page, "&lt;boom&gt;") || !strings.Contains(page, "<title>&lt;name&gt;") {
		t.Errorf("asked for %v and wrote %s", asked, page)
	}
	p.Cells[0].Add(interp.Output{Kind: interp.Result, Data: map[string]string{chartType: "{}"}})
	file := assets.ECharts.Files[0]
	link := `<script src="` + assets.ECharts.URL(file) + `" integrity="` + file.Integrity + `"`
	if page := html.UnescapeString(render()); len(asked) != 1 || !strings.Contains(page, link) {
		t.Errorf("asked for %v; want echarts alone, linked as %s", asked, link)
	}
}
