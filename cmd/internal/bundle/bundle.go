// Package bundle turns what cells show into the MIME bundles and errors of
// Jupyter, for the kernel and for .ipynb files.
package bundle

import (
	"regexp"
	"strings"

	"wardrop/cmd/internal/assets"
	"wardrop/cmd/internal/page"
	"wardrop/interp"
)

// An Encoder encodes the outputs of one notebook, in order. It is not safe for
// concurrent use.
type Encoder struct {
	get     func(assets.Library) assets.Contents
	library string // the markup that brings the library, once it has been made
	sent    bool
}

// New returns an Encoder that calls get once, at the first chart. If get
// returns nil, charts take ECharts from the CDN.
func New(get func(assets.Library) assets.Contents) *Encoder { return &Encoder{get: get} }

// Sent reports whether an output has carried the chart library.
func (e *Encoder) Sent() bool { return e.sent }

// Resend makes the next chart carry the library, as the first did.
func (e *Encoder) Resend() { e.sent = false }

// Data returns the bundle for the Data of an output. Every value is a string.
func (e *Encoder) Data(data map[string]string) map[string]any {
	b := map[string]any{"text/plain": data["text/plain"]}
	markup, isHTML := data["text/html"]
	markdown, isMarkdown := data["text/markdown"]
	switch f := page.Output(interp.Output{Kind: interp.Display, Data: data}); {
	case f.Charts:
		b["text/html"] = e.chart(string(f.HTML))
	case strings.HasPrefix(markup, `<table class="wardrop-table"`):
		b["text/html"] = styled(tableCSS, markup)
	case isHTML:
		b["text/html"] = markup
	case isMarkdown && strings.Contains(markdown, "<"):
		// Jupyter's own Markdown would take a tag for markup.
		b["text/html"] = forMathJax(string(f.HTML))
	case isMarkdown:
		b["text/markdown"] = markdown
	}
	return b
}

// styled also keeps MathJax from reading two prices as a formula.
func styled(css, markup string) string {
	return `<div class="wardrop-output tex2jax_ignore mathjax_ignore"><style>` + compact(css) + "</style>" + markup + "</div>"
}

var formula = regexp.MustCompile(`<(?:span|div) class="formula( display)?">([^<]*)</(?:span|div)>`)

// forMathJax marks the formulas of rendered prose, and nothing else, as TeX.
func forMathJax(prose string) string {
	return `<div class="tex2jax_ignore mathjax_ignore">` + formula.ReplaceAllStringFunc(prose, func(s string) string {
		m := formula.FindStringSubmatch(s)
		tex := `\(` + m[2] + `\)`
		if m[1] != "" {
			tex = `\[` + m[2] + `\]`
		}
		return `<span class="tex2jax_process mathjax_process">` + tex + "</span>"
	}) + "</div>"
}

// Error returns the ename, evalue and traceback of a failed cell. Front ends
// show the traceback alone, so it holds the whole message.
func Error(e *interp.Error) (name, value string, traceback []string) {
	traceback = strings.Split(e.Error(), "\n")
	return string(e.Kind), traceback[0], traceback
}
