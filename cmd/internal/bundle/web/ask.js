// Goes with every chart, so it is kept short. It asks the Jupyter server for
// the library if no output has brought it after a moment.
(() => {
  const w = (window.wardrop ??= {});
  if (w.drawAll) return w.drawAll();
  w.asking ??= setTimeout(() => {
    w.asking = null;
    if (w.drawAll || w.unpacking) return;
    const config = document.getElementById("jupyter-config-data");
    const base = config ? JSON.parse(config.textContent).baseUrl : document.body.dataset.baseUrl;
    const fail = () => document.querySelectorAll(".wardrop-chart>div").forEach((e) => w.drawAll || (e.dataset.note = "Not drawn: restart the kernel and run this cell again."));
    if (!base) return fail();
    document.head.append(Object.assign(document.createElement("script"), { src: base + "kernelspecs/wardrop/charts.js", onerror: fail }));
  }, 300);
})();
