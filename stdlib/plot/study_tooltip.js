// The tooltip of a heatmap's cell. It is an element, so names and reasons stay text.
(x, y) => (p) => {
  const [i, j, value] = p.value;
  const shown = typeof value === "number" ? Number(value.toPrecision(7)) : value;
  const tip = document.createElement("div");
  tip.style.cssText = "white-space: pre-line; overflow-wrap: anywhere; width: max-content; max-width: 240px";
  tip.textContent = `${x.name} = ${x.labels[i]}\n${y.name} = ${y.labels[j]}\n${p.seriesName}: ${shown}`;
  return tip;
}
