// Draws the charts that have been waiting. load fills in ECharts' exports,
// which are private because the require.js of classic Notebook would take them.
(async (load) => {
  const w = (window.wardrop ??= {});
  const echarts = {};
  await load(echarts, {});
  if (!w.drawAll) {
    w.echarts = echarts;
    w.drawAll = () => {
      for (const e of document.querySelectorAll(".wardrop-chart>div")) delete e.dataset.note;
      w.drawCharts(document, echarts);
    };
    // JupyterLab takes cells out of the document and back, and runs their scripts only once.
    const holdsChart = (node) => node.matches?.(".wardrop-chart") || node.querySelector?.(".wardrop-chart");
    new MutationObserver((changes) => {
      if (changes.some((change) => [...change.addedNodes].some(holdsChart))) w.drawAll();
    }).observe(document.body, { childList: true, subtree: true });
  }
  w.drawAll();
})
