// Brings the document up to date with a newly rendered page, and leaves alone
// what has not changed, so that scroll, focus, folds and zoom are kept.

// The markup from which each element was made. Scripts have changed the elements since.
const sources = new WeakMap();
const loaded = new Set();

const isChart = (e) => e.matches(".wardrop-chart");
const isResource = (e) => e.matches("body > script");
// A script's own markup is replaced whole, since its scripts may have rearranged it.
const isFrame = (e) => !isChart(e) && !e.closest(".markup") && (e.matches("main, section") || e.querySelector("main, section, .wardrop-chart"));
const hasLooseText = (e) => [...e.childNodes].some((n) => n.nodeType === Node.TEXT_NODE && n.data.trim());

function describe(e) {
  const frame = Boolean(isFrame(e)) && !hasLooseText(e);
  return {
    frame,
    html: e.outerHTML,
    code: e.matches("section") ? e.querySelector("pre.code")?.textContent : undefined,
    kind: isChart(e) ? "chart" : `${e.tagName} ${frame} ${Boolean(e.querySelector(".wardrop-chart"))}`,
    attributes: e.getAttributeNames(),
  };
}

function remember(e, source) {
  sources.set(e, source);
  if (source.frame) for (const child of e.children) remember(child, describe(child));
}

// pair returns, for each wanted source, the element that should take it, if any.
function pair(elements, wanted) {
  const free = new Set(elements);
  const pairs = wanted.map(() => undefined);
  for (const key of ["html", "code", "kind"]) {
    const groups = Map.groupBy(free, (e) => sources.get(e)[key]);
    wanted.forEach((source, i) => {
      if (pairs[i] || source[key] === undefined) return;
      free.delete((pairs[i] = groups.get(source[key])?.shift()));
    });
  }
  return pairs;
}

// update returns the element that shows next: old if it could be changed, or else next itself.
function update(old, next, source, fresh) {
  const before = sources.get(old);
  if (before?.html === source.html) return old;
  if (before?.frame && source.frame) {
    for (const name of before.attributes) if (!next.hasAttribute(name)) old.removeAttribute(name);
    for (const { name, value } of next.attributes) old.setAttribute(name, value);
    patchChildren(old, next, fresh);
    sources.set(old, source);
    return old;
  }
  if (before?.kind === "chart" && window.echarts) {
    try {
      wardrop.updateChart(old, next, echarts);
      sources.set(old, source);
      return old;
    } catch (error) {
      console.warn("the chart is drawn afresh:", error);
    }
  }
  remember(next, source);
  if (old?.matches("details") && next.matches("details")) next.open = old.open;
  fresh.push(next);
  return next;
}

function patchChildren(parent, next, fresh) {
  const olds = [...parent.children].filter((e) => sources.has(e));
  const nexts = [...next.children].filter((e) => !isResource(e));
  const wanted = nexts.map(describe);
  const pairs = pair(olds, wanted);
  const children = nexts.map((e, i) => update(pairs[i], e, wanted[i], fresh));
  const kept = new Set(children);
  for (const old of olds.filter((e) => !kept.has(e))) {
    for (const drawn of old.querySelectorAll("[_echarts_instance_]")) window.echarts?.dispose(drawn);
    old.remove();
  }
  // Moving an element resets its scroll and focus, so those in order stay put.
  const staying = olds.filter((e) => kept.has(e));
  let previous;
  for (const child of children) {
    if (child === staying[0]) staying.shift();
    else {
      if (staying.includes(child)) staying.splice(staying.indexOf(child), 1);
      previous ? previous.after(child) : parent.prepend(child);
    }
    previous = child;
  }
}

// activate puts a working copy of a parsed script or style in place, and waits for it to load.
function activate(parsed, place, local = {}) {
  const copy = document.createElement(parsed.tagName);
  for (const { name, value } of parsed.attributes) copy.setAttribute(name, Object.hasOwn(local, value) ? local[value] : value);
  copy.textContent = parsed.textContent;
  const linked = copy.matches("script[src], link");
  const done = linked && new Promise((resolve) => (copy.onload = copy.onerror = resolve));
  place(copy);
  return done;
}

async function loadOnce(resources, local) {
  for (const resource of resources) {
    if (loaded.has(resource.outerHTML)) continue;
    loaded.add(resource.outerHTML);
    await activate(resource, (copy) => document.head.append(copy), local);
  }
}

// patch shows a page. local gives this server's address for each library that the page links.
export async function patch(html, local) {
  const next = new DOMParser().parseFromString(html, "text/html");
  const scripts = [...next.body.children].filter(isResource);
  await loadOnce(next.head.querySelectorAll("style, script, link[rel=stylesheet]"), local);
  await loadOnce(scripts.filter((s) => s.src), local);
  const height = document.documentElement.scrollHeight;
  const fresh = [];
  document.title = next.title;
  document.body.className = next.body.className;
  // Charts have no height until they are drawn, and a page that shrank would lose its scroll.
  document.body.style.minHeight = `${height}px`;
  try {
    patchChildren(document.body, next.body, fresh);
    for (const script of fresh.flatMap((e) => [...e.querySelectorAll("script")])) {
      if (script.closest(".markup")) await activate(script, (copy) => script.replaceWith(copy));
    }
    await loadOnce(scripts, local);
    if (fresh.length) window.wardrop?.enhance?.(document);
    if (window.echarts) window.wardrop?.drawCharts?.(document, echarts);
  } finally {
    document.body.style.minHeight = "";
  }
}
