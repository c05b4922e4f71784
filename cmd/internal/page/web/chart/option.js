// Turns a spec into an ECharts option.

const list = (x) => (x == null ? [] : Array.isArray(x) ? x : [x]);
const first = (x) => list(x)[0];
const digits = (x) => (Number.isFinite(x) ? String(Number(x.toPrecision(7))) : x ?? "-");
const baseOf = (option) => option.baseOption ?? option; // a chart with frames keeps what they share apart
const component = (chart, type) => chart.getModel().getComponent(type);
const plotArea = (chart) => component(chart, "grid")?.coordinateSystem?.getRect();

// make returns an element. Children that are strings stay text.
function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

// copy shares the points, which are many and which nothing here changes.
function copy(x, key) {
  if (Array.isArray(x)) return key === "data" && Array.isArray(x[0]) && typeof x[0][0] !== "object" ? x : x.map((item) => copy(item));
  return x && typeof x === "object" ? Object.fromEntries(Object.entries(x).map(([k, v]) => [k, copy(v, k)])) : x;
}

// Code comes only from spec.functions; no string of the option is ever run.
function optionOf(spec) {
  const option = copy(spec.option);
  for (const { path, source } of spec.functions ?? []) {
    const parent = path.slice(0, -1).reduce((o, key) => o[key], option);
    parent[path.at(-1)] = new Function(`return (${source}\n)`)();
  }
  const base = baseOf(option);
  delete first(base.toolbox)?.feature?.saveAsImage; // the buttons do this, and on white whatever the theme
  const x = first(base.xAxis);
  const prefix = x?.name ? `${x.name}: ` : "";
  const heading = (value) => prefix + digits(value);
  const numeric = x?.type === "value" || x?.type === "log";
  if (numeric) ((x.axisPointer ??= {}).label ??= {}).formatter ??= (p) => heading(p.value);
  const tooltip = first(base.tooltip);
  if (tooltip) {
    tooltip.valueFormatter ??= digits;
    tooltip.confine ??= true;
    tooltip.className ??= "wardrop-tip";
    if (numeric && spec.fit && tooltip.trigger === "axis") tooltip.formatter ??= (rows) => readings(list(rows), heading, tooltip.valueFormatter);
  }
  return option;
}

// readings is a tooltip that stays inside the chart, with 40 curves or long names.
function readings(rows, heading, format) {
  const many = rows.length > 12;
  const brief = (name) => (many && name.length > 34 ? `${name.slice(0, 15)}…${name.slice(-18)}` : name);
  const lines = rows.map((row) => {
    const dot = make("i");
    dot.style.background = row.color;
    return make("p", {}, dot, make("span", {}, brief(row.seriesName)), " ", make("strong", {}, String(format(list(row.value).at(-1)))), " ");
  });
  const title = heading(rows[0]?.axisValue ?? first(rows[0]?.value));
  return make("div", { className: many ? "many" : "" }, make("p", {}, title, " "), make("div", {}, ...lines));
}
