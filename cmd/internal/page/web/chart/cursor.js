// The cursor and the zoom: from the keyboard, and across the charts of a group.
// echarts.connect is no use here: it joins legends too, and zooms by percentage.

const zooms = (chart) => chart.getModel().queryComponents({ mainType: "dataZoom" });
const xZoom = (chart) => zooms(chart).find((z) => z.getAxisProxy("x", 0));
const peers = (view) => (view.spec.group ? [...views].filter((v) => v !== view && v.spec.group === view.spec.group && v.element.isConnected) : []);

// rangeOf gives a zoom in the axis's own values, so that it means the same on other data.
function rangeOf(zoom) {
  const [start, end] = zoom.getPercentRange() ?? [0, 100];
  if (start <= 0 && end >= 100) return { start: 0, end: 100 };
  const [startValue, endValue] = zoom.getValueRange();
  return { startValue, endValue };
}

function copyZoom(from, to) {
  const [source, target] = [xZoom(from.chart), xZoom(to.chart)];
  if (!source || !target) return;
  to.chart.dispatchAction({ type: "dataZoom", dataZoomIndex: target.componentIndex, ...rangeOf(source) }, { silent: true });
  noteZoom(to);
}

function noteZoom(view) {
  view.state.zoom = zooms(view.chart).map((z) => ({ dataZoomIndex: z.componentIndex, ...rangeOf(z) }));
  if (view.spec.fit) placeLabels(view);
}

// pointAt puts the cursor at a value of x, or takes it away.
function pointAt({ chart }, value) {
  const plot = plotArea(chart);
  const x = plot && value != null ? chart.convertToPixel({ xAxisIndex: 0 }, value) : NaN;
  const inside = x >= plot?.x - 1 && x <= plot?.x + plot?.width + 1;
  const place = inside ? { x: Math.min(Math.max(x, plot.x), plot.x + plot.width), y: plot.y + plot.height / 2 } : { currTrigger: "leave" };
  chart.dispatchAction({ type: "updateAxisPointer", ...place });
}

let echoing = false;
function shareCursor(view, event) {
  if (echoing) return;
  const value = event.axesInfo?.find((a) => a.axisDim === "x")?.value;
  echoing = true;
  try {
    for (const peer of peers(view)) {
      const box = peer.element.getBoundingClientRect();
      if (value == null || (box.bottom > 0 && box.top < innerHeight)) pointAt(peer, value);
    }
  } finally {
    echoing = false;
  }
}

// step moves the cursor along the first curve that shows, or from cell to cell.
function step(view, by) {
  const { chart } = view;
  const model = chart.getModel();
  const series = model.getSeries().find((s) => !model.isSeriesFiltered(s) && s.getData().count());
  if (!series) return;
  const data = series.getData();
  const zoom = xZoom(chart)?.getValueRange() ?? [-Infinity, Infinity];
  const xOf = (i) => data.get(data.mapDimension("x"), i);
  const open = Array.from({ length: data.count() }, (_, i) => i).filter((i) => !(xOf(i) < zoom[0] || xOf(i) > zoom[1]));
  if (!open.length) return;
  const at = open.indexOf(view.cursor);
  view.cursor = open[Math.min(Math.max(at < 0 && Number.isFinite(by) ? 0 : at + by, 0), open.length - 1)];
  if (component(chart, "tooltip")?.get("trigger") === "axis" && data.mapDimension("x")) pointAt(view, xOf(view.cursor));
  else chart.dispatchAction({ type: "showTip", seriesIndex: series.seriesIndex, dataIndex: data.getRawIndex(view.cursor) });
  view.cursorX = xOf(view.cursor);
  setTimeout(() => view.announce?.(view.element.querySelector(".wardrop-tip")?.textContent ?? ""), 100);
}

// zoomBy scales the range of x about the cursor, or about its middle.
function zoomBy(view, factor) {
  const zoom = xZoom(view.chart);
  if (!zoom) return;
  const log = component(view.chart, "xAxis").get("type") === "log";
  const [to, back] = log ? [Math.log, Math.exp] : [Number, Number];
  const [low, high] = zoom.getValueRange().map(to);
  const cursor = to(view.cursorX);
  const centre = low <= cursor && cursor <= high ? cursor : (low + high) / 2;
  const [startValue, endValue] = [low, high].map((end) => back(centre + factor * (end - centre)));
  view.chart.dispatchAction({ type: "dataZoom", dataZoomIndex: zoom.componentIndex, startValue, endValue });
}

function turnFrame(view, by) {
  const timeline = component(view.chart, "timeline");
  if (!timeline) return;
  const currentIndex = Math.min(Math.max(timeline.getCurrentIndex() + by, 0), timeline.getData().count() - 1);
  view.chart.dispatchAction({ type: "timelineChange", currentIndex });
  view.announce?.(frameName(view.chart));
}

function frameName(chart) {
  const timeline = component(chart, "timeline");
  const item = timeline?.get("data")[timeline.getCurrentIndex()];
  return String(item?.value ?? item ?? "");
}

function onKey(view, event) {
  const stride = event.shiftKey ? 10 : 1;
  const action = {
    ArrowRight: () => step(view, stride),
    ArrowLeft: () => step(view, -stride),
    Home: () => step(view, -Infinity),
    End: () => step(view, Infinity),
    "+": () => zoomBy(view, 0.5),
    "=": () => zoomBy(view, 0.5),
    "-": () => zoomBy(view, 2),
    0: () => view.chart.dispatchAction({ type: "dataZoom", start: 0, end: 100 }),
    PageDown: view.option.options && (() => turnFrame(view, 1)),
    PageUp: view.option.options && (() => turnFrame(view, -1)),
    Escape: () => pointAt(view),
  }[event.key];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  event.stopPropagation();
  action();
}
