// Brings a page to life. A library that is linked may fail to load; formulas
// then stay TeX, and charts their descriptions.
(() => {
  "use strict";
  const wardrop = (window.wardrop ??= {});
  const html = document.documentElement;
  const macros = {}; // shared, so that a \gdef holds for the rest of the page

  function typeset(element) {
    try {
      const displayMode = element.classList.contains("display");
      const formula = document.createElement("span");
      temml.render(element.textContent, formula, { displayMode, macros, throwOnError: true });
      element.replaceChildren(formula);
    } catch (error) {
      element.classList.add("invalid");
      element.title = error.message;
    }
  }

  const fold = document.getElementById("fold");
  let folded = false;

  // enhance prepares what is new under root. It may be called again.
  wardrop.enhance = (root) => {
    // The contents come last, since a heading may use a macro that the prose defines.
    for (const place of window.temml ? [":not(.contents *)", ":is(.contents *)"] : []) {
      root.querySelectorAll(`.formula:not(.invalid, :has(math))${place}`).forEach(typeset);
    }
    fold.hidden = !document.querySelector(".source");
    if (folded) for (const code of root.querySelectorAll(".source:not([data-seen])")) code.open = false;
    for (const code of root.querySelectorAll(".source")) code.dataset.seen = "";
    // Not every browser lets the keyboard reach a box that scrolls.
    for (const box of root.querySelectorAll("pre, .markup, .prose table, .formula.display")) {
      if (box.scrollWidth > box.clientWidth + 1 || box.scrollHeight > box.clientHeight + 8) box.tabIndex = 0;
    }
  };

  fold.onclick = () => {
    folded = !folded;
    for (const code of document.querySelectorAll(".source")) code.open = !folded;
    fold.textContent = folded ? "Show code" : "Hide code";
  };

  const theme = document.getElementById("theme");
  const system = matchMedia("(prefers-color-scheme: dark)");
  const dark = () => (html.dataset.theme ? html.dataset.theme === "dark" : system.matches);
  const name = () => (theme.textContent = dark() ? "Light theme" : "Dark theme");
  theme.hidden = false;
  theme.onclick = () => ((html.dataset.theme = dark() ? "light" : "dark"), name());
  system.addEventListener("change", name);
  name();

  const contents = document.querySelector(".contents details");
  if (contents && matchMedia("(min-width: 86rem)").matches) contents.open = true;

  wardrop.enhance(document);
  if (window.echarts) wardrop.drawCharts?.(document, echarts);
})();
