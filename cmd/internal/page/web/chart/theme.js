// Lets charts follow the light or dark of whatever shows them.

function themeOf({ ink, muted, rule, panel }) {
  const text = { textStyle: { color: ink } };
  const axis = {
    axisLine: { lineStyle: { color: muted } },
    axisLabel: { color: muted },
    nameTextStyle: { color: muted },
    splitLine: { lineStyle: { color: rule } },
  };
  return {
    darkMode: ink !== "#1d2430",
    title: { ...text, subtextStyle: { color: muted } },
    legend: { ...text, inactiveColor: "#8a919c88", pageTextStyle: { color: ink } },
    visualMap: text,
    pie: { radius: [0, "55%"], label: { overflow: "break" } }, // ECharts' own leaves a phone no room for labels
    tooltip: { ...text, backgroundColor: panel, borderColor: rule },
    toolbox: { iconStyle: { borderColor: muted } },
    timeline: { label: { color: muted }, lineStyle: { color: rule }, progress: { label: { color: muted } } },
    valueAxis: axis, logAxis: axis, categoryAxis: axis, timeAxis: axis,
  };
}

const themes = {
  light: themeOf({ ink: "#1d2430", muted: "#566070", rule: "#d9dde3", panel: "#fff" }),
  dark: themeOf({ ink: "#e3e7ee", muted: "#a6afbd", rule: "#39414d", panel: "#20252d" }),
};

const brightness = ([r, g, b]) => (0.299 * r + 0.587 * g + 0.114 * b) / 255;

// The colour of the surrounding text tells the theme in every front end.
function surroundings(element) {
  const colour = getComputedStyle(element.closest(".wardrop-chart")?.parentElement ?? element).color.match(/[\d.]+/g);
  return colour && brightness(colour) > 0.6 ? "dark" : "light";
}

// A script that chose a theme or a background keeps it.
function themeFor(spec, wanted) {
  if (spec.theme && spec.theme !== "white") return spec.theme;
  const background = baseOf(spec.option).backgroundColor;
  return background && background !== "transparent" ? undefined : themes[wanted];
}

// brighten mixes white into colours too dark for a dark page, which keeps
// their hue. A colour scale is left alone, since its darkness is its meaning.
function brighten(x, echarts, isColour) {
  if (typeof x === "string") {
    const c = isColour && echarts.color.parse(x);
    const least = 0.5;
    if (!c || brightness(c) >= least) return x;
    const grey = Math.max(...c.slice(0, 3)) - Math.min(...c.slice(0, 3)) < 24;
    // Black becomes white. Other colours keep their order, so that two reds still differ.
    const target = grey ? 0.95 - 0.9 * brightness(c) : brightness(c) + 0.7 * (least - brightness(c));
    const white = (target - brightness(c)) / (1 - brightness(c));
    return `rgba(${c.slice(0, 3).map((v) => Math.round(v + white * (255 - v)))},${c[3]})`;
  }
  if (!x || typeof x !== "object" || typeof x[0] === "number") return x;
  for (const key of Object.keys(x)) {
    if (key !== "visualMap" && key !== "dataset") x[key] = brighten(x[key], echarts, Array.isArray(x) ? isColour : key === "color");
  }
  return x;
}
