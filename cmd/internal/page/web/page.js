// Typesets the formulas and draws the charts of a saved page. A library that
// is linked may fail to load; formulas then stay TeX, and charts their descriptions.
(() => {
  "use strict";
  if (window.temml) {
    const macros = {}; // shared, so that a \gdef holds for the rest of the page
    for (const element of document.querySelectorAll(".formula")) {
      const tex = element.textContent;
      try {
        const displayMode = element.classList.contains("display");
        const typeset = document.createElement("span");
        temml.render(tex, typeset, { displayMode, macros, throwOnError: true });
        element.replaceChildren(typeset);
      } catch (error) {
        element.classList.add("invalid");
        element.title = error.message;
      }
    }
  }
  if (window.echarts) window.wardrop?.drawCharts(document, echarts);
})();
