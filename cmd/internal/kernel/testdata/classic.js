// Drives classic Notebook from inside its page.
window.drive = {
  async until(what, test) {
    for (const end = Date.now() + 40000; !test(); await new Promise((r) => setTimeout(r, 50))) {
      if (Date.now() > end) throw new Error(`waited in vain for ${what}: ${document.body.innerText}`);
    }
  },
  ready: () => drive.until("the kernel", () => window.Jupyter?.notebook?._fully_loaded && Jupyter.notebook.kernel?.info_reply.status),
  async run(sources) {
    for (const source of sources) {
      const cell = Jupyter.notebook.insert_cell_at_bottom("code");
      cell.set_text(source);
      cell.execute();
      await drive.until(source, () => cell.output_area.outputs.length);
    }
  },
  // Returns the title of each chart, once there are n.
  async charts(n) {
    await drive.until(`${n} charts`, () => document.querySelectorAll(".wardrop-chart canvas").length >= n);
    return [...document.querySelectorAll(".wardrop-chart > div")].map((e) => wardrop.echarts.getInstanceByDom(e).getOption().title[0].text);
  },
  async attachLate() {
    const outputs = Jupyter.notebook.get_cells().flatMap((c) => c.output_area.outputs);
    const innerHTML = outputs.map((o) => o.data?.["text/html"]).findLast((html) => html?.includes('class="wardrop-chart"'));
    document.body.append(Object.assign(document.createElement("div"), { innerHTML }));
  },
  fetched: () => performance.getEntriesByType("resource").some((r) => r.name.endsWith("/charts.js")),
  typeset: () => new Promise((done) => (window.MathJax?.Hub ? MathJax.Hub.Queue(done) : done())),
  async save() {
    await Jupyter.notebook.save_notebook();
    window.onbeforeunload = null;
  },
};
