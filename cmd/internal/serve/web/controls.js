// Draws a control for each parameter. Values stay text: only the server parses them.

const panel = document.getElementById("live-controls");
const drawn = new Map(); // by the parameter's name
let serial = 0;

function element(tag, properties, ...children) {
  const e = Object.assign(document.createElement(tag), properties);
  e.append(...children);
  return e;
}

// stepOf returns a power of ten that gives at least 100 steps and, if one
// can, reaches both ends.
function stepOf({ min, max, whole }) {
  if (whole) return 1;
  const coarse = Math.floor(Math.log10((max - min) / 100));
  const steps = [0, 1, 2, 3].map((finer) => Number(`1e${coarse - finer}`));
  const divides = (step) => Math.abs((max - min) / step - Math.round((max - min) / step)) < 1e-6;
  return steps.find(divides) ?? steps[0];
}

function draw(c, change) {
  const id = `live-input-${serial++}`;
  const checkbox = c.widget === "checkbox";
  const field = element("input", { id, name: c.name, type: checkbox ? "checkbox" : "text", title: c.type, autocomplete: "off", spellcheck: false });
  const reset = element("button", { type: "button", ariaLabel: `Reset ${c.name} to its value in the file` }, "Reset");
  const refusal = element("p", { className: "live-refusal", role: "alert" });
  const inputs = element("div", { className: "live-inputs" }, field, reset);
  let slider;
  let typing = false;
  const refuse = (message) => {
    refusal.textContent = message;
    field.ariaInvalid = String(Boolean(message));
  };
  const choose = (value, dragging) => {
    typing = false;
    refuse("");
    change(c.name, value, dragging, refuse);
  };
  if (c.widget === "slider") {
    const [min, max] = c.whole ? [Math.ceil(c.min), Math.floor(c.max)] : [c.min, c.max];
    slider = element("input", { type: "range", name: c.name, min, max, step: stepOf(c), ariaLabel: c.name });
    slider.oninput = () => choose((field.value = slider.value), true);
    inputs.prepend(slider);
  }
  field.oninput = () => (typing = !checkbox);
  field.onblur = () => (typing = false);
  field.onchange = () => choose(checkbox ? String(field.checked) : field.value);
  reset.onclick = () => choose(null);
  const label = element("label", { htmlFor: id }, element("span", {}, c.name), ` ${c.comment}`);
  return {
    root: element("div", { className: "live-control" }, label, inputs, refusal),
    show({ value, changed }) {
      reset.disabled = !changed && !refusal.textContent;
      if (typing || refusal.textContent) return;
      if (checkbox) field.checked = /^(1|t|true)$/i.test(value.trim());
      else field.value = value;
      if (slider && Number.isFinite(Number(value))) slider.value = Number(value);
    },
  };
}

// showControls makes the panel match the list. A control calls change with its
// name, its value or null for the file's, whether it is being dragged, and a
// function that shows why the value was refused.
export function showControls(list, change) {
  const names = new Set(list.map((c) => c.name));
  for (const name of drawn.keys()) if (!names.has(name)) drawn.delete(name);
  const roots = list.map((c) => {
    const shape = JSON.stringify({ ...c, value: null, changed: null });
    if (drawn.get(c.name)?.shape !== shape) drawn.set(c.name, { shape, ...draw(c, change) });
    drawn.get(c.name).show(c);
    return drawn.get(c.name).root;
  });
  if (roots.length !== panel.children.length || roots.some((root, i) => root !== panel.children[i])) panel.replaceChildren(...roots);
}
