// ECharts gives titles, legends and labels no room of their own. This measures
// them, which reaches inside ECharts, whose version is pinned.

const labelRow = 14; // the height of a row of threshold labels
const plotHeight = 310;

let ruler;
function textWidth(text, font) {
  ruler ??= document.createElement("canvas").getContext("2d");
  ruler.font = font;
  return ruler.measureText(text).width;
}

// wrapText breaks the texts of an option that are too long for the width.
function wrapText(option, width) {
  // Left to itself, ECharts takes a line's height from a glyph that may be missing.
  const wrap = (style, width, size = 12) => ({ ...style, width, overflow: "break", lineHeight: style?.lineHeight ?? 1.25 * (style?.fontSize ?? size) });
  const base = baseOf(option);
  const title = first(base.title);
  const room = width - (base.toolbox ? 90 : 16);
  if (title) Object.assign(title, { textStyle: wrap(title.textStyle, room, 18), subtextStyle: wrap(title.subtextStyle, room) });
  for (const part of [base, ...list(option.options)]) {
    const legend = first(part.legend);
    if (!legend?.data) continue;
    legend.data = legend.data.map((entry) =>
      textWidth(entry.name ?? entry, "12px sans-serif") > width - 70
        ? { ...(entry.name ? entry : { name: entry }), textStyle: wrap(legend.textStyle, width - 70) }
        : entry);
  }
  for (const [axis, room] of [[first(base.xAxis), Math.max(width - 170, 120)], [first(base.yAxis), plotHeight]]) {
    if (!axis?.name) continue;
    // ECharts does not wrap the name of an axis.
    const font = `${axis.nameTextStyle?.fontSize ?? 12}px sans-serif`;
    Object.assign(axis, { wholeName: axis.name, name: breakLines(axis.name, room, font) });
  }
}

function breakLines(text, width, font) {
  const lines = [""];
  for (const word of text.match(/\S{1,24} *|\s/gu)) {
    if (lines.at(-1) && textWidth((lines.at(-1) + word).trim(), font) > width) lines.push("");
    lines[lines.length - 1] += word;
  }
  return lines.map((line) => line.trim()).join("\n");
}

// fit sets the margins, and the height unless the script chose one. From the
// bottom up come the legend, the colour scale, the frames and the zoom slider.
function fit(view) {
  const { chart } = view;
  const base = baseOf(view.option);
  const shown = (type) => component(chart, type)?.get("show");
  const size = (type) => (shown(type) ? chart.getViewOfComponentModel(component(chart, type)).group.getBoundingRect() : { width: 0, height: 0 });
  const extraLines = (type) => {
    const axis = first(base[type]);
    return ((axis?.name ?? "").split("\n").length - 1) * (axis?.nameTextStyle?.lineHeight ?? 16);
  };
  const margins = {};
  const space = { top: Math.max(size("title").height, 24) + 12, bottom: 0, left: 0, right: 0 };
  if (chart.getModel().getSeries().some((s) => s.option.markLine)) space.top += 2 * labelRow;
  else space.top += 8;

  const legend = first(base.legend) ?? {};
  if (size("legend").height > 10) {
    if (legend.orient === "vertical") space[legend.left != null && legend.left !== "right" && legend.left !== "center" ? "left" : "right"] += size("legend").width;
    else space[legend.bottom != null ? "bottom" : "top"] += size("legend").height + 8;
  }
  if (shown("visualMap")) {
    if (component(chart, "visualMap").get("orient") === "horizontal") {
      margins.visualMap = { bottom: space.bottom + 2 };
      space.bottom += size("visualMap").height + 4;
    } else {
      space[first(base.visualMap)?.right != null ? "right" : "left"] += size("visualMap").width;
    }
  }
  if (shown("timeline")) {
    margins.timeline = { bottom: space.bottom + 4 };
    space.bottom += 56;
  }
  const slider = first(base.dataZoom)?.id === "wardrop-zoom" && shown("dataZoom");
  const bottom = space.bottom + (slider || (!view.still && base.dataZoom) ? 58 : 36) + extraLines("xAxis");
  const left = space.left + extraLines("yAxis");
  margins.grid = { containLabel: true, top: space.top, bottom, left: left + 36, right: 28 + space.right };
  if (!view.spec.height) setHeight(view, Math.ceil(space.top + plotHeight + bottom));
  adjust(view, margins);

  const plot = plotArea(chart);
  if (!plot) return;
  adjust(view, {
    yAxis: { nameGap: plot.x - left - 22 },
    ...(slider && { dataZoom: { id: "wardrop-zoom", bottom: space.bottom + 14, left: plot.x, width: plot.width } }),
  });
}

function setHeight(view, height) {
  view.element.style.height = `${height}px`;
  if (view.chart.getHeight() !== height) view.chart.resize();
}

// Each setOption draws the whole chart again, so adjust skips what is set
// already. A new spec starts from view.margins, which usually still hold.
function adjust(view, margins) {
  if (Object.entries(margins).every(([type, m]) => JSON.stringify(m) === JSON.stringify(view.margins[type]))) return;
  Object.assign(view.margins, margins);
  view.chart.setOption(margins);
}

// recallLabels starts a new spec's labels where the last one's were, which
// usually spares placeLabels a second drawing.
function recallLabels(view) {
  for (const { id, markLine } of view.labelled ?? []) {
    list(view.option.series).find((s) => s.id === id)?.markLine?.data?.forEach((mark, i) => {
      const { show, offset } = markLine.data[i]?.label ?? {};
      if (offset && mark.xAxis != null && mark.name) mark.label = { ...mark.label, show, offset };
    });
  }
}

// placeLabels sets the labels of thresholds in two rows, and hides those for
// which there is no room until the reader zooms in.
function placeLabels(view) {
  const { chart } = view;
  const shown = component(chart, "legend")?.get("selected") ?? {};
  const series = chart.getModel().getSeries().map((s) => s.option)
    .filter((s) => s.id?.startsWith?.("wardrop-") && s.markLine?.silent && shown[s.name] !== false)
    .map((s) => ({ id: s.id, markLine: { data: copy(s.markLine.data ?? []) } }));
  const plot = plotArea(chart);
  const marks = series.flatMap((s) => s.markLine.data).filter((mark) => mark.xAxis != null && mark.name);
  const before = JSON.stringify(marks);
  const ends = [-Infinity, -Infinity];
  const placed = marks.map((mark) => ({ mark, x: chart.convertToPixel({ xAxisIndex: 0 }, mark.xAxis) }));
  for (const { mark, x } of placed.sort((a, b) => a.x - b.x)) {
    const half = textWidth(mark.name, "11px sans-serif") / 2 + 3;
    const shift = Math.min(0, chart.getWidth() - x - half);
    const visible = x >= plot.x - 1 && x <= plot.x + plot.width + 1;
    const row = visible ? ends.findIndex((end) => end <= x + shift - half) : -1;
    if (row >= 0) ends[row] = x + shift + half;
    mark.label = { ...mark.label, show: row >= 0, offset: [shift, -labelRow * Math.max(row, 0)] };
  }
  view.labelled = series;
  if (JSON.stringify(marks) === before) return;
  // After every setOption, ECharts lays its own copy of the frame on top.
  const frame = chart.getModel()._optionManager._timelineOptions?.[component(chart, "timeline")?.getCurrentIndex()];
  for (const s of list(frame?.series)) {
    const labelled = series.find(({ id }) => id === s.id);
    if (labelled && s.markLine) s.markLine.data = labelled.markLine.data;
  }
  chart.setOption({ series });
}
