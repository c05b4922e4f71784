// Saving and printing, and the caption that offers them.

// still draws a copy of a chart for paper: light, without its controls, and of
// the same width on any screen. It returns what use makes of the copy.
function still(view, renderer, width, use) {
  const element = make("div");
  const holder = make("div", {}, element);
  holder.style.cssText = `position: fixed; top: 0; left: -9999px; width: ${width}px`;
  document.body.append(holder);
  const twin = { element, echarts: view.echarts, spec: { ...view.spec, renderer }, state: view.state, margins: {}, still: true };
  try {
    render(twin);
    twin.chart.getZr().flush();
    return use(twin.chart);
  } finally {
    twin.chart?.dispose();
    holder.remove();
  }
}

function svgOf(view, width) {
  return still(view, "svg", width, (chart) => {
    const svg = chart.getDom().querySelector("svg").cloneNode(true);
    svg.removeAttribute("style");
    svg.setAttribute("viewBox", `0 0 ${chart.getWidth()} ${chart.getHeight()}`);
    // ECharts sizes a pattern only once its image has loaded, so this reads the PNG's header.
    for (const image of svg.querySelectorAll('pattern > image[href^="data:image/png;base64,"]:not([width])')) {
      const header = new DataView(Uint8Array.from(atob(image.getAttribute("href").slice(22, 54)), (c) => c.charCodeAt(0)).buffer);
      for (const e of [image, image.parentNode]) e.setAttribute("width", header.getUint32(16)), e.setAttribute("height", header.getUint32(20));
    }
    return svg;
  });
}

// A spreadsheet would run text that begins like a formula, so that gains an apostrophe.
function csvField(x) {
  if (typeof x === "number") return Number.isFinite(x) ? String(x) : "";
  let text = String(x ?? "");
  if (/^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(text) && !/^-\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text)) text = `'${text}`;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

// tableOf returns every point of a series, zoomed into or not, under the names of its axes.
function tableOf(series) {
  const data = series.getRawData();
  const dimensions = data.dimensions.map((d) => data.getDimensionInfo(d)).filter((d) => !d.isCalculationCoord);
  const axisName = (d) => {
    // A hidden series has no coordinate system to ask.
    const axis = /^[xy]$/.test(d.coordDim) && series.ecModel.getComponent(`${d.coordDim}Axis`, series.get(`${d.coordDim}AxisIndex`) ?? 0);
    return (axis && (axis.get("wholeName") ?? axis.get("name"))) || d.displayName || d.name;
  };
  const value = (d, i) => {
    const x = data.get(d.name, i);
    if (d.type === "time" && Number.isFinite(x)) return new Date(x).toISOString();
    return d.ordinalMeta && typeof x === "number" ? d.ordinalMeta.categories[x] : x;
  };
  const indices = Array.from({ length: data.count() }, (_, i) => i);
  const named = indices.some((i) => data.getRawDataItem(i)?.name);
  return {
    name: series.option.name ?? "",
    named,
    columns: [...dimensions.map(axisName), ...(named ? ["label"] : [])],
    rows: indices.map((i) => [...dimensions.map((d) => value(d, i)), ...(named ? [data.getRawDataItem(i)?.name] : [])]),
  };
}

// Curves over the same x get a column each; anything else gets a row for each point.
function csvOf(chart) {
  const tables = chart.getModel().getSeries().map(tableOf).filter((t) => t.rows.length);
  if (!tables.length) throw new Error("the chart has no points");
  const [lead] = tables;
  const aligned = (t) => t.columns.length === 2 && t.columns[0] === lead.columns[0] && !t.named && t.rows.length === lead.rows.length && t.rows.every((row, i) => Object.is(row[0], lead.rows[i][0]));
  let rows;
  if (tables.every(aligned)) {
    rows = [[lead.columns[0], ...tables.map((t) => t.name || t.columns[1])], ...lead.rows.map(([x], i) => [x, ...tables.map((t) => t.rows[i][1])])];
  } else {
    const columns = [...new Set(tables.flatMap((t) => t.columns.map((c, i) => (t.columns.indexOf(c) < i ? (t.columns[i] = `${c} (${i + 1})`) : c))))];
    rows = [["series", ...columns], ...tables.flatMap((t) => t.rows.map((row) => [t.name, ...columns.map((c) => row[t.columns.indexOf(c)])]))];
  }
  const frame = frameName(chart);
  if (frame) rows = rows.map((row, i) => [i ? frame : "frame", ...row]);
  // Without the byte-order mark, Excel does not read UTF-8.
  return `\ufeff${rows.map((row) => row.map(csvField).join(",")).join("\r\n")}\r\n`;
}

const savedWidth = 800;
const formats = {
  SVG: (view) => new Blob([new XMLSerializer().serializeToString(svgOf(view, savedWidth))], { type: "image/svg+xml" }),
  PNG: (view) => {
    const canvas = still(view, "canvas", savedWidth, (chart) => chart.renderToCanvas({ pixelRatio: 3 }));
    return new Promise((done) => canvas.toBlob(done));
  },
  CSV: (view) => new Blob([csvOf(view.chart)], { type: "text/csv" }),
};

const titleOf = (view) => component(view.chart, "title")?.get("text") || "chart";

async function save(view, format) {
  const name = [...`${titleOf(view)} ${frameName(view.chart)}`.replace(/[\s\\/:*?"<>|\p{Cc}]+/gu, " ").trim()].slice(0, 80).join("");
  const thinned = format === "CSV" && view.spec.thinned ? " (thinned)" : "";
  const href = URL.createObjectURL(await formats[format](view));
  make("a", { href, download: `${name || "chart"}${thinned}.${format.toLowerCase()}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

function thinning({ thinned }) {
  if (!thinned) return "";
  const sum = (key) => thinned.reduce((n, t) => n + t[key], 0).toLocaleString("en");
  const curves = thinned.length === 1 ? `“${thinned[0].name}”` : `${thinned.length} curves`;
  return `Thinned: the chart keeps ${sum("kept")} of the ${sum("total")} points of ${curves}; its CSV lacks the rest.`;
}

// caption adds the controls under a chart.
function caption(figure, view) {
  const holder = figure.querySelector("figcaption") ?? figure.appendChild(make("figcaption"));
  for (const old of holder.querySelectorAll(":scope > :not(.wardrop-summary)")) old.remove();
  const note = make("p", { className: "wardrop-remark", role: "status" });
  const spoken = make("p", { className: "wardrop-spoken", role: "status" });
  const buttons = Object.keys(formats).map((format) => make("button", {
    type: "button",
    onclick: () => save(view, format).catch((error) => (note.textContent = `Not saved: ${error.message}.`)),
  }, format));
  const curves = make("p");
  const more = make("details", { className: "wardrop-keys" }, make("summary", {}, "Keyboard"),
    make("p", {}, "With the focus on the chart: ← and → move the cursor, ten points at a time with Shift; + and − zoom, and 0 shows all; Page Up and Page Down change the frame."), curves);
  holder.prepend(make("span", { className: "wardrop-save" }, "Save ", ...buttons));
  holder.append(more, note, spoken);

  view.announce = (text) => (spoken.textContent = text);
  view.describe = more.ontoggle = () => {
    for (const b of buttons) b.ariaLabel = `Save ${titleOf(view)} as ${b.textContent}`;
    view.element.ariaLabel = figure.ariaLabel;
    note.textContent = thinning(view.spec);
    const legend = component(view.chart, "legend");
    const names = more.open && legend ? legend.getData().map((entry) => entry.get("name")) : [];
    if (JSON.stringify(names) !== JSON.stringify([...curves.children].map((c) => c.textContent))) {
      curves.replaceChildren(...names.map((name) =>
        make("label", {}, make("input", { type: "checkbox", onchange: () => view.chart.dispatchAction({ type: "legendToggleSelect", name }) }), name)));
    }
    names.forEach((name, i) => (curves.children[i].firstChild.checked = legend.isSelected(name)));
  };
  view.describe();
  Object.assign(view.element, { tabIndex: 0, role: "application", ariaRoleDescription: "chart", onblur: () => pointAt(view) });
  figure.dataset.lmSuppressShortcuts = ""; // or JupyterLab takes the keys
}

// A canvas prints blurred, dark and cut off, so paper gets an SVG in its place.
function beforePrint() {
  afterPrint();
  for (const view of views) {
    if (!view.element.isConnected) continue;
    const svg = svgOf(view, 700);
    svg.classList.add("wardrop-print");
    view.element.before(svg);
  }
}

function afterPrint() {
  for (const svg of document.querySelectorAll(".wardrop-print")) svg.remove();
}
