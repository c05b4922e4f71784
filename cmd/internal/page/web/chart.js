// Draws charts from the JSON that scripts produce. ECharts is passed in,
// because not every front end can leave it in a global.
(() => {
  "use strict";
  const wardrop = (window.wardrop ??= {});
  const labelRow = 14; // the height of a row of threshold labels
  const first = (x) => (Array.isArray(x) ? x[0] : x);
  const digits = (x) => (Number.isFinite(x) ? String(Number(x.toPrecision(7))) : x ?? "-");

  // Code comes only from spec.functions; no string of the option is ever run.
  function optionOf(spec) {
    const option = spec.option;
    for (const { path, source } of spec.functions ?? []) {
      const parent = path.slice(0, -1).reduce((o, key) => o[key], option);
      parent[path.at(-1)] = new Function(`return (${source}\n)`)();
    }
    if (option.tooltip) option.tooltip.valueFormatter ??= digits;
    const x = first(option.xAxis);
    if (x?.type === "value") {
      ((x.axisPointer ??= {}).label ??= {}).formatter ??= (p) => `${x.name ?? ""}: ${digits(p.value)}`;
    }
    return option;
  }

  // ECharts gives titles, legends and labels no room of their own. This
  // measures them and sets the margins, and the height unless the script
  // chose one, however many lines the legend takes.
  // The measuring reaches inside ECharts,
  // whose version is pinned.
  function fit(chart, option, height) {
    const model = (type) => chart.getModel().getComponent(type);
    const size = (type) => (model(type)?.get("show") ? chart.getViewOfComponentModel(model(type)).group.getBoundingRect() : { width: 0, height: 0 });
    const width = chart.getWidth();
    // Left to itself, ECharts takes a line's height from a glyph that may be missing.
    const wrap = (style, width) => ({ width, overflow: "break", lineHeight: style?.lineHeight ?? 1.25 * (style?.fontSize ?? 12) });
    const legendText = width - 70;
    const names = option.legend.data ?? [];
    chart.setOption({
      title: { textStyle: wrap(option.title.textStyle, width - 120), subtextStyle: wrap(option.title.subtextStyle, width - 120) },
      legend: {
        data: names.map((entry) =>
          textWidth(entry.name ?? entry, "12px sans-serif") > legendText
            ? { ...(entry.name ? entry : { name: entry }), textStyle: wrap(option.legend.textStyle, legendText) }
            : entry),
      },
    });
    const legend = size("legend");
    const beside = option.legend.orient === "vertical";
    const below = !beside && option.legend.bottom != null ? legend.height + 8 : 0;
    const above = !beside && !below ? legend.height + 8 : 0;
    const left = beside && option.legend.left != null && option.legend.left !== "right" && option.legend.left !== "center";
    const top = Math.max(size("title").height, 24) + 2 * labelRow + 12 + above;
    const margin = left ? legend.width : 0;
    const total = height ?? top + 310 + below + 58;
    chart.getDom().style.height = `${total}px`;
    chart.resize();
    chart.setOption({
      grid: { containLabel: true, top, bottom: below + 58, left: 36 + margin, right: 28 + (beside && !left ? legend.width : 0) },
    });
    const plot = model("grid").coordinateSystem.getRect();
    const ours = first(option.dataZoom)?.id === "wardrop-zoom";
    chart.setOption({
      yAxis: { nameGap: plot.x - margin - 22 },
      ...(ours && { dataZoom: { id: "wardrop-zoom", bottom: below + 14, left: plot.x, width: plot.width } }),
    });
  }

  let ruler;
  function textWidth(text, font) {
    ruler ??= document.createElement("canvas").getContext("2d");
    ruler.font = font;
    return ruler.measureText(text).width;
  }

  // Sets the labels of thresholds in two rows, and hides those for which there
  // is no room until the reader zooms in.
  function placeLabels(chart, option) {
    const shown = first(chart.getOption().legend)?.selected ?? {};
    const series = option.series.filter((s) => s.id?.startsWith("wardrop-") && s.markLine?.silent && shown[s.name] !== false);
    const plot = chart.getModel().getComponent("grid").coordinateSystem.getRect();
    const marks = series.flatMap((s) => s.markLine.data).filter((mark) => mark.xAxis != null && mark.name);
    const ends = [-Infinity, -Infinity];
    const placed = marks.map((mark) => ({ mark, x: chart.convertToPixel({ xAxisIndex: 0 }, mark.xAxis) }));
    for (const { mark, x } of placed.sort((a, b) => a.x - b.x)) {
      const half = textWidth(mark.name, "11px sans-serif") / 2 + 3;
      const shift = Math.min(0, chart.getWidth() - x - half);
      const visible = x >= plot.x - 1 && x <= plot.x + plot.width + 1;
      const row = visible ? ends.findIndex((end) => end <= x + shift - half) : -1;
      if (row >= 0) ends[row] = x + shift + half;
      mark.label = { show: row >= 0, offset: [shift, -labelRow * Math.max(row, 0)] };
    }
    if (marks.length) chart.setOption({ series: series.map((s) => ({ id: s.id, markLine: { data: s.markLine.data } })) });
  }

  // drawChart draws a spec in an element and returns the ECharts instance.
  wardrop.drawChart = (element, spec, echarts) => {
    const option = optionOf(spec);
    element.replaceChildren();
    Object.assign(element.style, { width: spec.width ?? "100%", height: spec.height ?? "500px" });
    const height = spec.height && element.clientHeight;
    const chart = echarts.init(element, spec.theme, { renderer: spec.renderer });
    chart.setOption(option);
    const labels = () => spec.fit && placeLabels(chart, option);
    let width;
    const layout = () => {
      if (chart.isDisposed() || width === element.clientWidth || !element.clientWidth) return;
      width = element.clientWidth;
      chart.resize();
      if (spec.fit) fit(chart, option, height);
      labels();
    };
    layout();
    new ResizeObserver(() => requestAnimationFrame(layout)).observe(element);
    chart.on("datazoom", labels);
    chart.on("legendselectchanged", labels);
    chart.on("restore", () => ((width = undefined), layout()));
    for (const source of spec.scripts ?? []) new Function("chart", source)(chart);
    return chart;
  };

  // drawCharts draws every chart under root that is not yet drawn. One that
  // fails says why, and leaves the others alone.
  wardrop.drawCharts = (root, echarts) => {
    for (const figure of root.querySelectorAll(".wardrop-chart")) {
      const element = figure.querySelector("div");
      if (echarts.getInstanceByDom(element)) continue;
      try {
        wardrop.drawChart(element, JSON.parse(figure.querySelector("script").textContent), echarts);
      } catch (error) {
        echarts.dispose(element);
        element.style.height = "";
        element.textContent = `This chart could not be drawn: ${error.message}`;
        console.error(error);
      }
    }
  };
})();
