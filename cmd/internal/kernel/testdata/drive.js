// Drives a notebook from inside its page. classic.js or lab.js adds the rest.
window.drive = {
  async until(what, test) {
    for (const end = Date.now() + 40000; !test(); await new Promise((r) => setTimeout(r, 50))) {
      if (Date.now() > end) throw new Error(`waited in vain for ${what}: ${document.body.innerText}`);
    }
  },
  elements: () => [...document.querySelectorAll(".wardrop-chart > div")],
  option: (element) => wardrop.echarts.getInstanceByDom(element).getOption(),
  // Returns the title of each chart, once there are n.
  async charts(n) {
    await drive.until(`${n} charts`, () => drive.elements().filter((e) => e.querySelector("canvas")).length >= n);
    return drive.elements().map((e) => drive.option(e).title[0].text);
  },
  zoomed: () => drive.option(drive.elements()[0]).dataZoom[0].start > 0,
  // As when a cell joins the document long after its script has run.
  async attachLate() {
    const innerHTML = drive.outputs().map((o) => o.data?.["text/html"]).findLast((html) => html?.includes('class="wardrop-chart"'));
    document.body.append(Object.assign(document.createElement("div"), { innerHTML }));
  },
  fetched: () => performance.getEntriesByType("resource").some((r) => r.name.endsWith("/charts.js")),
};
