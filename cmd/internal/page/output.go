package page

import (
	"bytes"
	"encoding/json"
	"fmt"
	"html"
	"html/template"
	"regexp"

	"wardrop/interp"
)

const chartType = "application/vnd.wardrop.chart+json"

// IsChart reports whether an output is a chart.
func IsChart(o interp.Output) bool { return o.Data[chartType] != "" }

// A Fragment is a piece of a page, and the libraries that it needs.
type Fragment struct {
	HTML     template.HTML
	Charts   bool // needs ECharts, and wardrop.drawCharts of ChartScript
	Formulas bool // needs Temml
}

// Output renders one output in its richest form. Only text/html passes
// through as markup.
func Output(o interp.Output) Fragment {
	if o.Kind != interp.Display && o.Kind != interp.Result {
		return preformatted(string(o.Kind), o.Text)
	}
	if spec, ok := o.Data[chartType]; ok {
		var escaped bytes.Buffer
		json.HTMLEscape(&escaped, []byte(spec))
		// The description stays in view wherever scripts do not run.
		return Fragment{Charts: true, HTML: template.HTML(fmt.Sprintf(
			`<figure class="wardrop-chart" aria-label="%s"><script type="application/json">%s</script><div>%[1]s</div>%[3]s</figure>`,
			html.EscapeString(o.Data["text/plain"]), &escaped, summary(spec)))}
	}
	if markup, ok := o.Data["text/html"]; ok {
		return Fragment{HTML: template.HTML(`<div class="markup">` + markup + "</div>")}
	}
	if markdown, ok := o.Data["text/markdown"]; ok {
		return prose(markdown, nil)
	}
	return preformatted("value", o.Data["text/plain"])
}

// summary returns the caption that describes a chart in words, or "".
func summary(spec string) string {
	var s struct{ Summary string }
	if json.Unmarshal([]byte(spec), &s) != nil || s.Summary == "" {
		return "" // the browser reports a spec that is broken
	}
	return `<figcaption><details class="wardrop-summary"><summary>Description</summary><p>` + html.EscapeString(s.Summary) + "</p></details></figcaption>"
}

// terminalCodes matches the escape sequences that colour text in a terminal.
var terminalCodes = regexp.MustCompile(`\x1b\[[0-9;?]*[A-Za-z]`)

func preformatted(class, text string) Fragment {
	text = terminalCodes.ReplaceAllString(string(bytes.ToValidUTF8([]byte(text), []byte("\ufffd"))), "")
	// HTML drops the first newline in a pre, which must not be the text's own.
	return Fragment{HTML: template.HTML(fmt.Sprintf("<pre class=\"%s\">\n%s</pre>", html.EscapeString(class), html.EscapeString(text)))}
}
