// Starts the page, and joins its parts. Every change goes through `study.js`, and is solved from here.
/* global element */
import { ask, button, make, toast } from "./dom.js";
import { FIRST_P, choose, deliver, start, waitFor } from "./files.js";
import { showPanel } from "./panel.js";
import { onScreen } from "./results.js";
import { showScenarios } from "./scenarios.js";
import { Refusal, call, quit, refusal, started } from "./server.js";
import { solve } from "./solving.js";
import { canStep, holds, isComparing, step, study } from "./study.js";
import "./tools.js";

/** The name by which the server knows each, its label, what it is, and whether it holds all scenarios. @type {[string, string, string, boolean][]} */
const DOWNLOADS = [
  ["plan.xlsx", "Workbook", "For Excel: the sites, and who serves each row", true],
  ["plan.html", "Page", "The map and the tables, to send to anyone", true],
  ["plan.png", "Picture", "The map, for a slide", false],
  ["proof.json", "Proof", "For anyone to check, beside the saved study", false],
  ["sites.csv", "Sites as CSV", "", false],
  ["plan.csv", "Rows as CSV", "", false],
  ["plan.geojson", "Map layer as GeoJSON", "", false],
  ["plan.svg", "Picture as SVG", "", false],
  ["plan.json", "Figures as JSON", "", true],
];

/** @param {string} name @returns {Promise<void>} */
async function download(name) {
  element("downloads").hidePopover();
  const { classList, dataset } = document.body;
  if (classList.contains("stale")) throw refusal(dataset.state === "solving" ? "The plan for your last change is not ready yet." : "There is no plan to download.");
  const scenario = isComparing() ? "scenarios" : study().scenarios[study().current]?.name;
  const blob = await waitFor(call("download", { shown: isComparing() ? null : (onScreen()?.number ?? 0), name }));
  deliver(blob, `${scenario ? ` ${scenario}` : ""} ${name}`);
}

/** @returns {Promise<void>} */
async function save() {
  const { base, scenarios } = study();
  if (holds("file")) deliver(await waitFor(call("save", { study: { base, scenarios } })), ".pmedian");
}

/** @returns {Promise<void>} */
async function end() {
  const words = "Every tab of the app ends. Save first whatever you want to keep.";
  if ((await ask({ title: "Quit the app?", yes: "Quit", words })) === undefined) return;
  await quit();
  element("welcome").replaceChildren(make("h2", {}, "The app has ended"), make("p", {}, "You can close this tab."));
  element("welcome").hidden = false;
  element("actions").hidden = true;
  document.body.classList.remove("has-study");
}

/** @returns {void} */
function show() {
  document.body.classList.toggle("has-study", holds("file"));
  document.body.classList.toggle("comparing", isComparing());
  element("welcome").hidden = holds("file");
  element("undo").ariaDisabled = String(!canStep(-1));
  element("redo").ariaDisabled = String(!canStep(1));
  const offered = DOWNLOADS.filter(([, , , holdsAll]) => holdsAll || !isComparing());
  const entry = (/** @type {typeof DOWNLOADS[0]} */ [name, label, words]) =>
    Object.assign(button("entry", () => download(name), make(words ? "b" : "span", {}, label), words && make("span", {}, words)), { name });
  element("downloads").replaceChildren(...offered.map(entry));
  showScenarios();
  solve();
}

const ACTIONS = {
  undo: () => step(-1),
  redo: () => step(1),
  open: () => choose(),
  choose: () => choose(),
  example: () => start({ files: [], study: { base: { file: [started.example.file ?? ""], p: [FIRST_P] }, scenarios: [] } }),
  save,
  quit: end,
};
for (const [id, action] of Object.entries(ACTIONS)) element(id).addEventListener("click", action);

addEventListener("keydown", (event) => {
  const key = event.key.toLowerCase();
  // Text that is being typed has its own undo.
  const isTyping = event.target instanceof HTMLElement && (event.target.dataset.typed || event.target.closest("dialog, #finder"));
  if (!(event.ctrlKey || event.metaKey) || event.altKey || isTyping) return;
  const action = { z: event.shiftKey ? ACTIONS.redo : ACTIONS.undo, y: ACTIONS.redo, s: save, o: ACTIONS.open }[key];
  if (!action) return;
  event.preventDefault();
  action();
});
addEventListener("unhandledrejection", (event) => {
  if (!(event.reason instanceof Refusal)) return;
  event.preventDefault();
  toast(event.reason.message.replace(/^\p{Ll}(?=\p{Ll}* )/u, (first) => first.toUpperCase()));
});
// The server forgets a tab that leaves, so one that comes back from the browser's cache starts afresh.
addEventListener("pageshow", (event) => event.persisted && location.reload());
addEventListener("studychange", show);

if (started.opened && !canStep(-1) && !canStep(1)) start(started.opened);
showPanel();
show();
