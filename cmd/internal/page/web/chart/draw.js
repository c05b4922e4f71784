// Draws charts from the JSON that scripts produce. ECharts is passed in,
// because not every front end can leave it in a global.

const wardrop = (window.wardrop ??= {});

// A view is a chart in an element. Its state is what the reader has chosen
// (zoom, legend, frame, range of colours), and outlasts a new spec or theme.
const views = new Set();
const viewOf = new WeakMap();

// render draws view.spec afresh.
function render(view) {
  const { element, echarts, spec, state } = view;
  Object.assign(element.style, { width: spec.width || "100%", height: spec.height || element.style.height || "500px" });
  const theme = themeFor(spec, view.still ? "light" : surroundings(element));
  // Nothing but a new instance changes the theme, or undoes what scripts did.
  if (view.chart && (theme !== view.theme || spec.renderer !== view.renderer || view.scripted)) view.chart.dispose();
  if (!view.chart || view.chart.isDisposed()) {
    element.replaceChildren();
    view.chart = echarts.init(element, theme, { renderer: spec.renderer });
    if (!view.still) listen(view);
  }
  const { chart } = view;
  Object.assign(view, { theme, renderer: spec.renderer, scripted: spec.scripts?.length, width: element.clientWidth, option: optionOf(spec) });
  if (chart.getWidth() !== element.clientWidth || chart.getHeight() !== element.clientHeight) chart.resize();

  const base = baseOf(view.option);
  if (theme === themes.dark) brighten(view.option, echarts);
  if (view.still) stripControls(view.option, theme);
  const lay = (type, values) => first(base[type]) && Object.assign(first(base[type]), values);
  if (state.selected) lay("legend", { selected: { ...state.selected } });
  if (state.frame != null) lay("timeline", { currentIndex: Math.min(state.frame, list(view.option.options).length - 1) });
  if (state.colours) lay("visualMap", { [Array.isArray(state.colours) ? "range" : "selected"]: state.colours });
  const fitted = spec.fit && view.width > 0;
  if (fitted) {
    wrapText(view.option, view.width);
    recallLabels(view);
    base.grid ??= {};
    const ours = (type) => type !== "dataZoom" || first(base.dataZoom)?.id === "wardrop-zoom";
    view.margins = Object.fromEntries(Object.entries(view.margins).filter(([type, m]) => ours(type) && lay(type, m)));
  }
  chart.setOption(view.option, { notMerge: true });
  if (state.zoom?.length === zooms(chart).length && state.zoom.length) chart.dispatchAction({ type: "dataZoom", batch: state.zoom }, { silent: true });
  if (fitted) {
    fit(view);
    placeLabels(view);
  }
  for (const source of spec.scripts ?? []) new Function("chart", source)(chart);
  view.describe?.();
}

// Controls are hidden rather than removed, so that the zoom still applies.
function stripControls(option, theme) {
  const base = baseOf(option);
  base.animation = false;
  if (theme === themes.light) base.backgroundColor = "#fff";
  for (const zoom of list(base.dataZoom)) zoom.show = false;
  for (const toolbox of list(base.toolbox)) toolbox.show = false;
  const titled = list(option.options).every((frame) => frame.title); // or only the slider says which frame this is
  for (const timeline of list(base.timeline)) Object.assign(timeline, { show: !titled, autoPlay: false, controlStyle: { show: false } });
  for (const series of list(base.series)) Object.assign(series, { progressive: 0, animation: false });
}

function listen(view) {
  const { chart, state } = view;
  chart.on("datazoom", () => {
    noteZoom(view);
    for (const peer of peers(view)) copyZoom(view, peer);
  });
  chart.on("updateAxisPointer", (event) => shareCursor(view, event));
  chart.on("legendselectchanged", (event) => {
    state.selected = event.selected;
    if (view.spec.fit) fit(view), placeLabels(view);
    view.describe?.();
  });
  chart.on("timelinechanged", (event) => {
    state.frame = event.currentIndex;
    if (view.spec.fit) fit(view), placeLabels(view);
    view.describe?.();
  });
  chart.on("datarangeselected", (event) => (state.colours = event.selected));
  chart.on("restore", () => {
    for (const key of Object.keys(state)) delete state[key];
    requestAnimationFrame(() => render(view));
  });
}

// refresh follows a change of width or theme.
function refresh(view) {
  const { element, spec, chart } = view;
  if (chart.isDisposed()) return forget(view);
  if (!element.clientWidth || printing) return;
  const resized = view.width !== element.clientWidth;
  if (themeFor(spec, surroundings(element)) !== view.theme || (resized && spec.fit)) render(view);
  else if (resized) (view.width = element.clientWidth), chart.resize();
}

function forget(view) {
  views.delete(view);
  view.observer?.disconnect();
}

let printing = false;
let watching = false;
function watchPage() {
  if (watching) return;
  watching = true;
  document.head.append(make("style", {}, css));
  const refreshAll = () => requestAnimationFrame(() => views.forEach(refresh));
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", refreshAll);
  const observer = new MutationObserver(refreshAll);
  for (const element of [document.documentElement, document.body]) observer.observe(element, { attributes: true });
  // Captured at the window, since Notebook 7 captures at the document, and the
  // figure's lmSuppressShortcuts does not stop shortcuts that match the focused element.
  addEventListener("keydown", (event) => {
    const view = viewOf.get(event.composedPath()[0]);
    if (view) onKey(view, event);
  }, true);
  addEventListener("beforeprint", () => ((printing = true), beforePrint()));
  addEventListener("afterprint", () => ((printing = false), afterPrint(), refreshAll()));
}

function draw(figure, echarts) {
  watchPage();
  const element = figure.querySelector("div");
  const view = { element, echarts, spec: JSON.parse(figure.querySelector("script").textContent), state: {}, margins: {} };
  render(view);
  const zoomed = peers(view).find((peer) => peer.state.zoom);
  if (zoomed) copyZoom(zoomed, view);
  caption(figure, view);
  viewOf.set(element, view);
  // A front end may take an output out of the document and put it back; until
  // then nothing here may keep it alive.
  view.observer = new ResizeObserver(() => requestAnimationFrame(() => {
    if (viewOf.get(element) !== view) return;
    if (element.isConnected) views.add(view), refresh(view);
    else views.delete(view);
  }));
  view.observer.observe(element);
  views.add(view);
}

// attempt makes a chart that fails say why, and leaves the others alone.
function attempt(figure, echarts, action) {
  const element = figure.querySelector("div");
  try {
    action();
  } catch (error) {
    if (viewOf.has(element)) forget(viewOf.get(element));
    viewOf.delete(element);
    echarts.dispose(element);
    for (const control of figure.querySelectorAll("figcaption > :not(.wardrop-summary)")) control.remove();
    Object.assign(element, { onblur: null, textContent: `This chart could not be drawn: ${error.message}` });
    element.style.height = "";
    console.error(error);
  }
}

// drawCharts draws every chart under root that is not yet drawn.
wardrop.drawCharts = (root, echarts) => {
  for (const figure of root.querySelectorAll(".wardrop-chart")) {
    if (!echarts.getInstanceByDom(figure.querySelector("div"))) attempt(figure, echarts, () => draw(figure, echarts));
  }
};

// updateChart gives a figure the spec and description of another, which is not
// drawn. The reader's zoom, legend and frame stay.
wardrop.updateChart = (figure, next, echarts) => {
  const [script, text] = [figure.querySelector("script"), next.querySelector("script").textContent];
  const element = figure.querySelector("div");
  const view = echarts.getInstanceByDom(element) && viewOf.get(element);
  if (view && script.textContent === text) return;
  script.textContent = text;
  figure.ariaLabel = next.ariaLabel;
  const [summary, nextSummary] = [figure, next].map((f) => f.querySelector(".wardrop-summary"));
  if (summary && nextSummary) summary.lastChild.textContent = nextSummary.lastChild.textContent;
  else if (nextSummary) (figure.querySelector("figcaption") ?? figure.appendChild(make("figcaption"))).prepend(nextSummary.cloneNode(true));
  else summary?.remove();
  attempt(figure, echarts, () => {
    if (!view) return draw(figure, echarts);
    view.spec = JSON.parse(text);
    render(view);
  });
};
