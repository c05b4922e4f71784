// Keeps the page in step with the server: sends changes, and shows what comes back.
import { showControls } from "./controls.js";
import { patch } from "./patch.js";

// Every change cancels the run before it, so a drag would show nothing until it
// ended. Its next value therefore waits this many milliseconds for that run.
const dragWait = 200;
// Progress is shown only for a run that takes longer than this.
const quiet = 300;

const part = (name) => document.getElementById(`live-${name}`);
const root = document.documentElement;
const unsent = new Map(); // by the parameter's name
let status; // the server's latest
let asked = 0; // the number of our latest change
let shown = 0; // the number of the change whose results are drawn
let arrived; // a page that is not yet drawn
let sending = false;
let drawing = false;
let sentAt = -Infinity;
let busySince;
let fault = ""; // why the page cannot follow the server
let timer;

function describe(busy) {
  if (fault) return ["stale", fault];
  if (busy) return ["running", status?.total ? `${status.task}: ${status.done} of ${status.total}` : `Running ${status?.cell ?? ""}`];
  if (status.problem) return ["stale", shown ? "The notebook cannot run; these results are stale." : "The notebook cannot run."];
  return status.failed ? ["failed", "A cell failed."] : ["current", "Up to date."];
}

function refresh() {
  const waiting = !status || sending || unsent.size > 0 || status.change < asked;
  const busy = waiting || status.running || drawing;
  const [state, text] = describe(busy);
  if (busy && busySince === undefined) setTimeout(refresh, quiet + 10);
  busySince = busy ? (busySince ?? performance.now()) : undefined;
  const long = state === "running" && performance.now() - busySince > quiet;
  root.dataset.live = state;
  if ((state !== "running" || long) && part("status").textContent !== text) part("status").textContent = text;
  part("progress").hidden = !long;
  if (status?.total) part("progress").value = status.done / status.total;
  else part("progress").removeAttribute("value");
  part("problem").hidden = !status?.problem;
  part("problem").textContent = status?.problem ?? "";
  part("download").hidden = !shown || Boolean(fault);
  part("fold").hidden = !status?.controls.length;
  // An older status would pull a slider back from under the pointer.
  if (!waiting) showControls(status.controls, change);
}

function change(name, value, dragging, refuse) {
  unsent.set(name, { value, dragging, refuse });
  send();
  refresh();
}

// send posts one change at a time, so that they arrive in order.
async function send() {
  clearTimeout(timer);
  if (sending || !unsent.size) return;
  const [[name, { value, dragging, refuse }]] = unsent;
  const wait = sentAt + dragWait - performance.now();
  if (dragging && shown < asked && wait > 0) {
    timer = setTimeout(send, wait);
    return;
  }
  unsent.delete(name);
  await post(value === null ? { reset: [name] } : { set: { [name]: value } }, refuse);
}

async function post(body, refuse) {
  [sending, sentAt] = [true, performance.now()];
  try {
    const response = await fetch("change", { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });
    if (response.ok) asked = await response.json();
    else refuse?.(`Not used: ${(await response.text()).split("\n")[0]}`);
  } catch {
    refuse?.("Not used: the server does not answer.");
  }
  sending = false;
  send();
  refresh();
}

// draw shows the newest page, and skips any that were overtaken meanwhile.
async function draw() {
  if (drawing) return;
  drawing = true;
  while (arrived) {
    const page = arrived;
    arrived = undefined;
    try {
      await patch(page.html, page.local);
      [shown, fault] = [page.change, ""];
      root.dataset.change = shown;
    } catch (error) {
      fault = `The results could not be shown (${error.message}); reload the page.`;
      console.error(error);
    }
  }
  drawing = false;
  send();
  refresh();
}

let events;
function connect() {
  events = new EventSource("events");
  events.onopen = () => (fault = "");
  events.onerror = () => {
    fault = "The server has stopped; this page no longer follows the file.";
    refresh();
  };
  events.addEventListener("page", (e) => {
    arrived = JSON.parse(e.data);
    draw();
  });
  events.addEventListener("status", (e) => {
    status = JSON.parse(e.data);
    refresh();
  });
}
connect();

// A browser allows a server six connections, which tabs out of sight must not use up.
document.addEventListener("visibilitychange", () => {
  events.close();
  if (!document.hidden) connect();
});

part("run").onclick = () => sending || (post({}), refresh());
part("fold").onclick = () => {
  part("controls").hidden = !part("controls").hidden;
  part("fold").ariaExpanded = String(!part("controls").hidden);
};
const dock = document.getElementById("live");
new ResizeObserver(() => root.style.setProperty("--live-height", `${dock.offsetHeight}px`)).observe(dock);
