// The study's side of the page: the goal, the number of sites, and whatever has been added.
/* global element, plan */
import { field, textInput } from "./controls.js";
import { button, byKey, icon, iconButton, keyed, make, refill, toast } from "./dom.js";
import { FIRST_P } from "./files.js";
import { isOnOffer, openMenu } from "./menu.js";
import { onScreen } from "./results.js";
import { controls, differs, endGesture, holds, set, valuesOf } from "./study.js";

/** @import {Control, Options} from "./server.js" */
/** @import {Icon} from "./dom.js" */

/** @type {[Icon, string][]} Each objective is its own icon. */
const GOALS = [
  ["cost", "The least cost"],
  ["coverage", "The most people covered"],
  ["longest", "The shortest worst trip"],
];
/** What is offered at first sight: options, and then whole sections. */
const SHORTCUTS = ["candidates", "baseline", "sources", "roads", "Costs", "Limits"];
/** With one of these, the solver can choose the number of sites. */
const SETTLE_P = ["opening-cost", "budget", "capacity", "max-distance", "service-level", "mean-distance"];
const SLIDER_END = 20;

/** The controls that were added and have no value yet. @type {Set<string>} */
const waiting = new Set();
const [top, goal, chooser, added] = [0, 1, 2, 3].map(() => make("div"));
/** It is never made anew, which would end a slide. */
const slider = make("input", { type: "range", id: "p", min: "1", ariaLabel: "Number of sites" });
const counter = make("div", { className: "label" });
const count = make("div", { className: "field", role: "group", ariaLabel: "Number of sites" }, counter, slider, chooser);

/** @param {string} name @returns {Control} */
function controlOf(name) {
  return /** @type {Control} */ (controls.get(name));
}

/** Adds a control, and goes to it. @param {Control} control @returns {void} */
function add({ name, kind }) {
  if (kind === "switch") set({ [name]: [true] });
  else if (!holds(name)) waiting.add(name);
  showPanel();
  const input = byKey(element("panel"), `panel ${name} 0`);
  input?.scrollIntoView({ block: "center" });
  input?.focus();
}

/** @param {string} name @returns {boolean} */
function isShown(name) {
  return holds(name) || waiting.has(name);
}

/** The control that another stands under. @param {Control} control @returns {string | undefined} */
function parentOf({ parents }) {
  return parents.find(holds)?.split("=")[0];
}

/** A control, with those that are about it beneath. @param {Control} control @returns {HTMLElement} */
function branch(control) {
  const { name, label } = control;
  const remove = () => {
    waiting.delete(name);
    // Something must still settle the number of sites.
    const isLast = !holds("p") && !SETTLE_P.some((other) => other !== name && holds(other));
    set({ [name]: [], ...(isLast ? { p: [String(plan().sites.length || FIRST_P)] } : {}) });
    showPanel();
    byKey(added, "more")?.focus();
  };
  const isChild = (/** @type {Control} */ other) => other.parents.some((parent) => parent.split("=")[0] === name);
  const children = [...controls.values()].filter((other) => isShown(other.name) && parentOf(other) === name);
  const hasMore = holds(name) && [...controls.values()].some((other) => isChild(other) && isOnOffer(other));
  const words = name === "file" ? "Columns and rows…" : "Options…";
  const more = hasMore && keyed(`${name} more`, button("link", () => openMenu(label, isChild, add), words));
  const own = field(control, "panel", { remove: name === "file" ? undefined : remove, hasHint: true });
  const beneath = children.length > 0 && make("div", { className: "beneath" }, ...children.map(branch));
  return make("div", { className: "branch" }, own, beneath, more);
}

/** @param {string} objective @returns {void} */
function aimFor(objective) {
  /** @type {Options} */
  const changes = { objective: objective === "cost" ? [] : [objective] };
  // Coverage needs a reach, which under any other goal would be a limit.
  const mean = onScreen()?.meanDistance;
  if (objective === "coverage" && !holds("max-distance") && mean) changes["max-distance"] = [String(Number(mean.toPrecision(1)))];
  if (holds("objective=coverage")) {
    changes["max-distance"] = [];
    if (holds("max-distance")) toast(`The reach of ${valuesOf("max-distance")[0]} is cleared. To keep it as a limit, add it under Limits.`);
  }
  if (objective !== "cost" && !holds("p") && !holds("budget")) changes.p = [String(plan().sites.length || FIRST_P)];
  set(changes);
}

/** @returns {HTMLElement} */
function goalField() {
  const [chosen = "cost"] = valuesOf("objective");
  const choice = (/** @type {[Icon, string]} */ [objective, words]) => {
    const radio = make("input", { type: "radio", name: "goal", value: objective, checked: objective === chosen });
    radio.onchange = () => aimFor(objective);
    return make("label", { className: "goal" }, keyed(objective === chosen ? `panel objective 0` : `goal ${objective}`, radio), icon(objective), words);
  };
  const { label } = controlOf("objective");
  const className = differs("objective") ? "field differs" : "field";
  const heading = make("div", { className: "label" }, make("span", {}, label));
  return make("div", { className, role: "radiogroup", ariaLabel: label }, heading, ...GOALS.map(choice));
}

/** @returns {void} */
function showCount() {
  const [p = ""] = valuesOf("p").map(String);
  const shown = Number(p) || plan().sites.length || 1;
  const put = (/** @type {string | number} */ next) => set({ p: next === "" ? [] : [String(next)] });
  const input = textInput({ control: controlOf("p"), key: "panel p 0", value: p, put }, "auto");
  const fewer = keyed("fewer", iconButton("minus", "One site fewer", () => put(Math.max(shown - 1, 1))));
  const more = keyed("one more", iconButton("plus", "One site more", () => put(shown + 1)));
  input.title = controlOf("p").hint;
  refill(counter, [make("span", {}, controlOf("p").label), make("div", { className: "stepper" }, fewer, input, more)]);
  if (!slider.matches(":active")) slider.max = String(shown <= SLIDER_END ? SLIDER_END : SLIDER_END * Math.ceil((1.5 * shown) / SLIDER_END));
  slider.value = String(shown);
  count.classList.toggle("differs", differs("p"));
  const box = make("input", { type: "checkbox", checked: !p, onchange: () => set({ p: p ? [] : [String(shown)] }) });
  const mayChoose = !p || SETTLE_P.some(holds);
  refill(chooser, [mayChoose && make("label", { className: "check" }, keyed("auto", box), "Let the costs and limits decide")]);
}

/** @param {string} name @returns {HTMLElement | false} */
function shortcut(name) {
  const control = controls.get(name);
  const inSection = (/** @type {Control} */ other) => other.section === name;
  if (control ? !isOnOffer(control) || waiting.has(name) || holds(`${name}-sheet`) : ![...controls.values()].some(inSection)) return false;
  const take = () => (control ? add(control) : openMenu(name, inSection, add));
  const chip = button("chip", take, icon("plus"), control?.label ?? name);
  if (control) chip.dataset.takes = name;
  return keyed(`add ${name}`, chip);
}

/** @returns {void} */
export function showPanel() {
  for (const name of waiting) if (holds(name) || holds(`${name}-sheet`)) waiting.delete(name);
  const isReach = (/** @type {Control} */ { name }) => name === "max-distance" && holds("objective=coverage");
  const isRoot = (/** @type {Control} */ it) => !["file", "objective", "p"].includes(it.name) && !parentOf(it) && !isReach(it);
  const roots = [...controls.values()].filter((control) => isShown(control.name) && isRoot(control));
  const everything = () => openMenu("Add to the study", (control) => control.section !== "Demand" && !control.parents.length, add);
  const chips = [...SHORTCUTS.map(shortcut), keyed("more", button("chip", everything, "More…"))];
  const hadGoal = goal.contains(document.activeElement) && document.activeElement?.matches("[type=radio]");
  refill(top, [branch(controlOf("file"))]);
  refill(goal, [goalField(), ...[...controls.values()].filter(isReach).map((reach) => field(reach, "panel", { hasHint: true }))]);
  if (hadGoal) byKey(goal, "panel objective 0")?.focus();
  showCount();
  const adding = make("div", { className: "field" }, make("div", { className: "label" }, make("span", {}, "Add")), make("div", { className: "chips" }, ...chips));
  refill(added, [...roots.map(branch), adding]);
}

/** Whether a press in the panel is under way. To make it anew then would swallow the click. */
let isPressed = false;
let isDue = false;

/** Waits until the focus has moved and any click has landed, as after an edit that either has ended. @returns {void} */
function showSoon() {
  isDue = true;
  setTimeout(() => {
    if (isPressed) return void (document.activeElement === slider && showCount());
    if (isDue) showPanel();
    isDue = false;
  });
}

element("panel").append(top, goal, count, added);
added.id = "added";
element("panel").addEventListener("pointerdown", (event) => (isPressed = !(event.target instanceof HTMLSelectElement)));
for (const end of ["pointerup", "pointercancel"]) {
  addEventListener(end, () => {
    isPressed = false;
    if (isDue) showSoon();
  });
}
slider.addEventListener("input", () => set({ p: [slider.value] }, "slide"));
slider.addEventListener("change", endGesture);
addEventListener("studychange", showSoon);
addEventListener("newdata", () => waiting.clear());
addEventListener("planchange", () => holds("p") || showCount());
