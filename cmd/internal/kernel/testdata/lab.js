// The part of drive.js for JupyterLab, and for Notebook 7, which is made of it.
Object.assign(drive, {
  panel: () => window.jupyterapp?.shell.currentWidget,
  cells: () => drive.panel().content.widgets.map((w) => w.model),
  async ready() {
    await drive.until("the kernel", () => drive.panel()?.sessionContext?.session?.kernel?.status === "idle");
    await jupyterapp.restored;
  },
  async runAll() {
    await jupyterapp.commands.execute("notebook:run-all-cells");
    await drive.until("the cells", () => drive.cells().every((c) => c.executionState === "idle"));
  },
  numbers: () => drive.cells().map((c) => String(c.executionCount ?? "")),
  outputs: () => drive.cells().flatMap((c) => c.outputs.toJSON()),
  language: () => drive.cells()[0].mimeType.replace("text/x-", ""),
  typeset: () => drive.until("a formula", () => document.querySelector(".prose mjx-container")),
  clearFirst: async () => drive.cells()[0].outputs.clear(),
  async save() {
    await drive.panel().context.save();
    addEventListener("beforeunload", (event) => event.stopImmediatePropagation(), true);
  },
});
