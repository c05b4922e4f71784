// Lists the texts of charts that are clipped or that overlap.
[...document.querySelectorAll(".wardrop-chart > div")].flatMap((element, n) => {
  const chart = echarts.getInstanceByDom(element);
  const boxes = chart.getZr().storage.getDisplayList(true)
    .filter((e) => e.type === "tspan" && !e.invisible && e.style.text.trim())
    .map((e) => {
      const box = e.getBoundingRect().clone();
      // ECharts' idea of a line's height is wrong where there is no CJK font.
      const size = Number(e.style.font.match(/([\d.]+)px/)[1]);
      Object.assign(box, { y: box.y + (box.height - size) / 2, height: size });
      if (e.transform) box.applyTransform(e.transform);
      return { text: e.style.text, left: box.x + 1, top: box.y + 1, right: box.x + box.width - 1, bottom: box.y + box.height - 1 };
    });
  const problems = boxes.length ? [] : ["there is no text"];
  boxes.forEach((a, i) => {
    if (a.left < 0 || a.top < 0 || a.right > chart.getWidth() || a.bottom > chart.getHeight()) problems.push(`"${a.text}" is clipped`);
    for (const b of boxes.slice(i + 1)) {
      if (a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom) problems.push(`"${a.text}" overlaps "${b.text}"`);
    }
  });
  return problems.map((problem) => `chart ${n + 1}: ${problem}`);
});
