// The study and its history. This tab's own storage keeps both through a reload.
import { started } from "./server.js";

/** @import {Control, FileId, Options, Study, Value} from "./server.js" */
/** @typedef {Study & {current: number}} Step `current` is the scenario on show, or −1 for the base. */

const MOST_STEPS = 200;
/** The path holds the token, so that another run on this port finds nothing of this one's. */
const STORED = `study ${location.pathname}`;

/** @type {{steps: Step[], at: number, isComparing: boolean}} */
const history = JSON.parse(sessionStorage.getItem(STORED) ?? "null") ?? {
  steps: [{ base: {}, scenarios: [], current: -1 }],
  at: 0,
  isComparing: false,
};
/** The changes of one gesture, such as a slide, are undone as one. */
let gesture = "";
/** @type {Options | undefined} Every control asks for these, so they are kept until a change. */
let present;

export const controls = new Map(started.controls.map((control) => [control.name, control]));

/** @returns {Step} */
export function study() {
  return history.steps[history.at];
}

/** @returns {boolean} */
export function isComparing() {
  return history.isComparing && study().scenarios.length > 0;
}

/** The options of the scenario on show, as a study file lays them over the base's. @returns {Options} */
export function options() {
  const { base, scenarios, current } = study();
  return (present ??= overridden(base, scenarios[current]?.changes ?? {}));
}

/** @param {Options} lower @param {Options} upper @returns {Options} */
function overridden(lower, upper) {
  const replaced = Object.keys(upper).flatMap((name) => (upper[name].length && controls.get(name)?.replaces) || []);
  const kept = Object.entries(lower).filter(([name]) => !replaced.includes(name));
  return Object.fromEntries(Object.entries({ ...Object.fromEntries(kept), ...upper }).filter(([, values]) => values.length));
}

/** @param {string} name @returns {Value[]} */
export function valuesOf(name) {
  return options()[name] ?? [];
}

/** @param {Value | undefined} value @returns {value is FileId} */
export function isFile(value) {
  return typeof value === "object";
}

/** Whether an option is set, or as in `method=gsrs` has that value. @param {string} condition @returns {boolean} */
export function holds(condition) {
  const [name, value] = condition.split("=");
  return valuesOf(name).some((own) => value === undefined || own === value);
}

/** @param {Control} control @returns {boolean} */
export function applies({ parents, unless }) {
  return (!parents.length || parents.some(holds)) && !unless.some(holds);
}

/** Whether the scenario on show has its own value. @param {string} name @returns {boolean} */
export function differs(name) {
  return name in (study().scenarios[study().current]?.changes ?? {});
}

/** @param {unknown} a @param {unknown} b @returns {boolean} */
export function same(a, b) {
  return JSON.stringify(a) === JSON.stringify(b);
}

/** @returns {void} */
function announce() {
  present = undefined;
  try {
    sessionStorage.setItem(STORED, JSON.stringify(history));
  } catch {
    // The store is full, and the study matters more than its history.
    sessionStorage.setItem(STORED, JSON.stringify({ ...history, steps: [study()], at: 0 }));
  }
  dispatchEvent(new Event("studychange"));
}

/** Makes a change that can be undone. @param {(step: Step) => void} edit @param {string} [partOf] @returns {void} */
export function commit(edit, partOf = "") {
  const next = structuredClone(study());
  edit(next);
  if (same(next, study())) return;
  const end = history.at + (partOf && partOf === gesture ? 0 : 1);
  history.steps = [...history.steps.slice(0, end), next].slice(-MOST_STEPS);
  [history.at, gesture] = [history.steps.length - 1, partOf];
  announce();
}

/** @returns {void} */
export function endGesture() {
  gesture = "";
}

/** Gives the scenario on show these options and no others. @param {Options} wanted @param {string} [partOf] @returns {void} */
export function setAll(wanted, partOf) {
  commit((step) => {
    const scenario = step.scenarios[step.current];
    for (const { name, isShared } of controls.values()) {
      const values = wanted[name] ?? [];
      if (!scenario || isShared) step.base[name] = values;
      else if (same(values, step.base[name] ?? [])) delete scenario.changes[name];
      else scenario.changes[name] = values;
      if (!step.base[name]?.length) delete step.base[name];
    }
  }, partOf);
}

/** Sets options. One that is unset takes with it those that were only about it. @param {Options} changes @param {string} [partOf] @returns {void} */
export function set(changes, partOf) {
  const [before, after] = [options(), overridden(options(), changes)];
  const isOrphan = (/** @type {string} */ name) => {
    const parents = controls.get(name)?.parents ?? [];
    const anyIn = (/** @type {Options} */ all) =>
      parents.map((parent) => parent.split("=")).some(([own, value]) => all[own]?.some((it) => !value || it === value));
    return !(name in changes) && anyIn(before) && !anyIn(after);
  };
  for (let orphan; (orphan = Object.keys(after).find(isOrphan)); ) delete after[orphan];
  setAll(after, partOf);
}

/** Starts on another study. @param {Study} next @returns {void} */
export function begin(next) {
  history.isComparing = false;
  commit((step) => Object.assign(step, next, { current: -1 }));
}

/** Looks at one scenario, or at all. That is no change to undo. @param {number | "all"} scenario @returns {void} */
export function turnTo(scenario) {
  history.isComparing = scenario === "all";
  if (scenario !== "all") study().current = scenario;
  announce();
}

/** @param {-1 | 1} way @returns {boolean} */
export function canStep(way) {
  return history.at + way in history.steps;
}

/** Undoes or redoes. @param {-1 | 1} way @returns {void} */
export function step(way) {
  if (!canStep(way)) return;
  [history.at, gesture] = [history.at + way, ""];
  announce();
}
