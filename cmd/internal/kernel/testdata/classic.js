// The part of drive.js for classic Notebook.
Object.assign(drive, {
  ready: () => drive.until("the kernel", () => window.Jupyter?.notebook?._fully_loaded && Jupyter.notebook.kernel?.info_reply.status),
  async runAll() {
    Jupyter.notebook.execute_all_cells();
    await drive.until("the cells", () => !drive.numbers().includes("*"));
  },
  numbers: () => Jupyter.notebook.get_cells().map((c) => String(c.input_prompt_number ?? "")),
  outputs: () => Jupyter.notebook.get_cells().flatMap((c) => c.output_area.outputs),
  language: () => Jupyter.notebook.get_cell(0).code_mirror.getMode().name,
  typeset: () => new Promise((done) => (window.MathJax?.Hub ? MathJax.Hub.Queue(done) : done())),
  clearFirst: async () => Jupyter.notebook.get_cell(0).clear_output(),
  async save() {
    await Jupyter.notebook.save_notebook();
    window.onbeforeunload = null;
  },
});
