package page

import (
	_ "embed"
	"strconv"
)

var (
	//go:embed web/chart/chart.css
	chartCSS string
	//go:embed web/chart/option.js
	optionJS string
	//go:embed web/chart/theme.js
	themeJS string
	//go:embed web/chart/layout.js
	layoutJS string
	//go:embed web/chart/cursor.js
	cursorJS string
	//go:embed web/chart/save.js
	saveJS string
	//go:embed web/chart/draw.js
	drawJS string
)

// ChartScript defines wardrop.drawCharts(root, echarts), which draws the chart
// fragments under an element, and wardrop.updateChart(old, new, echarts). It
// relies on nothing else in the page. The files of web/chart share one scope.
var ChartScript = "(() => {\n\"use strict\";\nif (window.wardrop?.drawCharts) return;\nconst css = " + strconv.Quote(chartCSS) + ";\n" +
	optionJS + themeJS + layoutJS + cursorJS + saveJS + drawJS + "})();\n"
