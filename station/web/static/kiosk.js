// Keeps the kiosk in step with the runner. It holds no state of its own, so a reload loses nothing.

import { advance, ask, fieldsOf, focusOn } from "./forms.js";

const kiosk = document.getElementById("kiosk");
const part = (name) => document.getElementById(name);
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
let shown = { version: -1, prompt: null, gauged: [] };

function focusOnQuestion() {
  if (document.querySelector("dialog[open]")) return;
  const form = part("question").querySelector("form");
  const fields = form ? fieldsOf(form) : [];
  const empty = fields.find((field) => !field.value);
  focusOn(part("question").querySelector("[autofocus]") ?? empty ?? fields.at(-1) ?? form?.querySelector("button"));
}

function takeLength(length) {
  const field = document.activeElement;
  if (!field.matches("[data-length]")) return;
  field.value = length;
  advance(field);
}

function show(screen) {
  if (!screen.parts || screen.version <= shown.version) return;
  const asksAnew = screen.prompt !== shown.prompt;
  for (const name of ["strip", "items", "aside", ...(asksAnew ? ["question"] : [])]) {
    part(name).innerHTML = screen.parts[name] ?? "";
  }
  kiosk.dataset.kind = screen.kind;
  part("items").querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" });
  const serial = part("strip").querySelector("[data-serial]")?.dataset.serial;
  if (serial) part("ending").querySelector("[name=serial]").value = serial;
  if (asksAnew) focusOnQuestion();
  else screen.gauged.slice(shown.gauged.length).forEach(takeLength);
  shown = { ...screen, at: asksAnew ? performance.now() : shown.at };
  if (asksAnew) refreshDemo();
}

async function follow() {
  for (;;) {
    try {
      const screen = await ask(`${kiosk.dataset.screen}?after=${shown.version}`);
      if (screen.location) return;
      if (screen.error) throw new Error(screen.error);
      // A station that was restarted counts its screens from the beginning.
      if (!part("lost").hidden) return location.reload();
      part("uplink").innerHTML = screen.uplink;
      show(screen);
      await pause(60);
    } catch {
      part("lost").hidden = false;
      await pause(1000);
    }
  }
}

function tick() {
  const timer = part("question").querySelector(".timer");
  if (!timer) return;
  const rate = Number(timer.dataset.rate);
  const seconds = Math.max(0, Number(timer.dataset.from) + (rate * (performance.now() - shown.at)) / 1000);
  timer.querySelector("output").textContent = rate > 0 ? seconds.toFixed(1) : Math.ceil(seconds);
  timer.querySelector("progress")?.setAttribute("value", seconds);
}

let refreshing = false;

async function refreshDemo() {
  const panel = part("demo-panel");
  if (!panel || refreshing || shown.kind === "idle") return;
  refreshing = true;
  const reply = await ask(panel.dataset.source).catch(() => ({}));
  panel.innerHTML = reply.html ?? "";
  await pause(300);
  refreshing = false;
}

document.addEventListener("replied", ({ detail }) => (detail.parts ? show(detail) : focusOnQuestion()));
document.addEventListener("close", focusOnQuestion, true);
kiosk.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-type]");
  if (button) {
    const field = button.closest("label").querySelector("input");
    field.value = button.dataset.type;
    advance(field);
  } else if (!target.closest("a, button, input, select, label, dialog")) {
    focusOnQuestion();
  }
});
// A label would pass the click of its buttons on to its field, and take the focus back.
kiosk.addEventListener("click", (event) => event.target.closest("[data-type]") && event.preventDefault());

show(JSON.parse(kiosk.dataset.first));
follow();
setInterval(tick, 100);
setInterval(refreshDemo, 1000);
