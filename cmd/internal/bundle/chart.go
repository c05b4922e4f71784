package bundle

import (
	"bytes"
	"compress/gzip"
	_ "embed"
	"encoding/base64"
	"fmt"
	"strings"

	"wardrop/cmd/internal/assets"
	"wardrop/cmd/internal/page"
)

// ScriptName is the file, in the kernelspec's folder, from which a chart
// fetches Script when no output of the notebook carries it.
const ScriptName = "charts.js"

var (
	//go:embed web/ask.js
	askJS string
	//go:embed web/unpack.js
	unpackJS string
	//go:embed web/start.js
	startJS string
	//go:embed web/chart.css
	chartCSS string
	//go:embed web/table.css
	tableCSS string
)

// Script returns the JavaScript that draws a notebook's charts. It holds
// ECharts, or fetches it from the CDN if echarts is nil.
func Script(echarts assets.Contents) []byte {
	file := assets.ECharts.Files[0]
	load := fmt.Sprintf(`async (exports, module) => new Function("exports", "module", await (await fetch(%q, {integrity: %q})).text())(exports, module)`,
		assets.ECharts.URL(file), file.Integrity)
	if echarts != nil {
		load = "function (exports, module) {\n" + string(echarts[file.Name]) + "\n}"
	}
	return []byte(page.ChartScript + startJS + "(" + load + ");\n")
}

func (e *Encoder) chart(figure string) string {
	if !e.sent {
		if e.library == "" {
			e.library = fmt.Sprintf(`<script>%s("%s");</script>`, compact(unpackJS), pack(Script(e.get(assets.ECharts))))
		}
		figure, e.sent = figure+e.library, true
	}
	return styled(chartCSS, figure+"<script>"+compact(askJS)+"</script>")
}

func pack(script []byte) string {
	var b bytes.Buffer
	z := gzip.NewWriter(&b)
	z.Write(script) // a Buffer does not fail
	z.Close()
	return base64.StdEncoding.EncodeToString(b.Bytes())
}

// compact puts one of the files in web on one line, without its comments.
func compact(source string) string {
	var b strings.Builder
	for line := range strings.Lines(source) {
		if line = strings.TrimSpace(line); !strings.HasPrefix(line, "//") {
			b.WriteString(line)
		}
	}
	return b.String()
}
