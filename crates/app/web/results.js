// Puts a report on the screen: its map, its headline and its tables. All are the report's own.
/* global NOTHING, camera, choosePlan, data, element, format, look, lookAtAll, parsedPaths, pick, plan, zoomBy, screenOf */
import { field, found } from "./controls.js";
import { button, keyed, make, refill, reportOf } from "./dom.js";
import { controls, holds, isFile, same, set, valuesOf } from "./study.js";

/** @import {Rows, Versus, View} from "./server.js" */

/** The paths that the map has parsed are forgotten beyond this many. */
const MOST_PATHS = 5000;
export const HAND_EDITS = ["pin", "keep", "drop"];

const panes = [...element("drawer").querySelectorAll("[role=tabpanel]")];
/** @type {View | undefined} */
let view;

/** @returns {View | undefined} */
export function onScreen() {
  return view;
}

/** Gives the map's script other data. With no map in them, the map's own fields stay. @param {View["data"]} next @returns {void} */
export function replaceData(next) {
  for (const key of next.view ? Object.keys(data) : []) Reflect.deleteProperty(data, key);
  Object.assign(data, next);
  if (parsedPaths.size > MOST_PATHS) parsedPaths.clear();
}

/**
 * Renames a layout's colours, so that a site has that of the one that stood nearest before.
 * Neighbours still differ, since no two colours get the same name.
 * @param {Layout} layout @param {Site[]} before @returns {void}
 */
function keepColours({ sites, reach }, before) {
  const far = (/** @type {Site} */ a, /** @type {Site} */ b) => (a.at && b.at ? Math.hypot(a.at[0] - b.at[0], a.at[1] - b.at[1]) : 0);
  const pairs = sites.slice(0, 60).flatMap((site) => before.slice(0, 60).map((old) => ({ site, old, apart: far(site, old) })));
  /** @type {Map<string, string>} */
  const renamed = new Map();
  const rename = (/** @type {string} */ from, /** @type {string} */ to) =>
    renamed.has(from) || [...renamed.values()].includes(to) || renamed.set(from, to);
  for (const { site, old } of pairs.sort((a, b) => a.apart - b.apart)) rename(site.colour, old.colour);
  for (const { colour } of sites) for (const spare of sites) rename(colour, spare.colour);
  for (const mark of [...sites, ...reach]) mark.colour = renamed.get(mark.colour) ?? mark.colour;
}

/** @param {View} next @returns {void} */
export function showView(next) {
  const report = reportOf(next.body);
  const take = (/** @type {string} */ selector) => {
    const all = [...report.querySelectorAll(selector)];
    for (const part of all) part.remove();
    return all;
  };
  const [hasMap, isSameGround] = [Boolean(next.data.view), view && same(data.dots[0]?.[4], next.data.dots[0]?.[4])];
  if (isSameGround && next.data.layouts.length === 1) keepColours(next.data.layouts[0], plan().sites);
  view = next;
  document.body.classList.toggle("no-map", !hasMap);
  element("answer").classList.toggle("provisional", !next.isFinal);
  element("answer").classList.toggle("edited", HAND_EDITS.some(holds));
  element("versus").hidden = true;

  for (const selector of hasMap ? [".key", "#reason", ".map .hint > span"] : []) {
    document.querySelector(selector)?.replaceChildren(...(report.querySelector(selector)?.childNodes ?? []));
  }
  // The report draws a pin as it does any site that is open in every plan.
  const words = [...document.querySelectorAll(".key li")].map((entry) => entry.lastChild).find((it) => it?.textContent?.trim() === "Already open");
  if (words && holds("pin")) words.textContent = Object.values(next.holds).flat().includes("fixed") ? "Pinned, or already open" : "Pinned";
  element("rows").lastElementChild?.replaceChildren(report.querySelector("#rows > :last-child")?.textContent ?? "");
  take(".map, #rows");
  const opening = report.querySelector(".plan:not([hidden])")?.getAttribute("data-plan");
  element("headline").replaceChildren(...take("nav, .plan:has(> .figures), .side > .card"));
  if (!next.isFinal) for (const badge of element("headline").querySelectorAll(".badge")) badge.textContent = "A first plan";
  element("scope").replaceChildren(...take("footer"));
  element("pane-plan").replaceChildren(...take(".plan"), ...take(".card"));
  if (!opening) element("pane-plan").append(make("p", { className: "empty" }, "There is no plan yet."));

  pick(NOTHING, false);
  replaceData(next.data);
  dispatchEvent(new Event("datachange"));
  choosePlan(Number(opening ?? 0));
  if (isSameGround) look(camera.centre, camera.zoom);
  else lookAtAll();
}

/** @param {Versus} versus @returns {void} */
export function showVersus({ measure, yours, rival, theirs, difference }) {
  const figure = (/** @type {string} */ label, /** @type {string} */ value) => make("div", {}, make("dt", {}, label), make("dd", {}, value));
  const release = () => set(Object.fromEntries(HAND_EDITS.map((name) => [name, []])));
  const verdict = `${measure}: ${difference ?? "the same"}`;
  element("versus").hidden = false;
  refill(element("versus"), [
    make("dl", {}, figure("Your layout", yours), figure(rival, theirs)),
    make("p", {}, make("b", {}, /\d/.test(yours) ? verdict : ""), HAND_EDITS.some(holds) && keyed("release", button("link", release, "Release all"))),
  ]);
}

/** The demand's first rows, under the columns that were chosen. @param {Rows | undefined} table @returns {void} */
export function showData(table) {
  const { columns = [], rows = [], chosen = {}, count = 0 } = table ?? {};
  for (const name of Object.keys(found)) delete found[name];
  for (const [name, column] of Object.entries(chosen)) if (!holds(name)) found[name] = columns[column ?? 0];
  const role = (/** @type {number} */ column) => controls.get(Object.keys(chosen).find((name) => chosen[name] === column) ?? "")?.label;
  const className = (/** @type {number} */ column) => (role(column) ? "words chosen" : "words");
  const head = columns.map((name, column) => make("th", { className: className(column) }, name, role(column) && make("mark", {}, role(column))));
  const body = rows.map((row) => make("tr", {}, ...row.map((cell, column) => make("td", { className: className(column) }, cell))));
  const axes = "x" in chosen || holds("x") ? ["x", "y"] : ["lon", "lat"];
  const fields = [...axes, "weight", "name"].flatMap((name) => controls.get(name) ?? []).map((control) => field(control, "data"));
  const [file] = valuesOf("file").filter(isFile);
  const caption = `${file?.name}: ${count > rows.length ? `the first ${rows.length} of ` : ""}${format(count, 12)} rows`;
  refill(element("pane-data"), [
    table && make("div", { className: "columns" }, ...fields),
    table && make("div", { className: "scroll" }, make("table", {}, make("thead", {}, make("tr", {}, ...head)), make("tbody", {}, ...body))),
    make("p", { className: "empty" }, table ? caption : "The file cannot be read as a table."),
  ]);
}

/** @param {string} id @returns {void} */
function showPane(id) {
  for (const pane of panes) pane.toggleAttribute("hidden", pane.id !== id);
  const tab = (/** @type {Element} */ pane, /** @type {number} */ index) => {
    const made = button("tab", () => showPane(pane.id), pane.getAttribute("data-label"));
    made.onkeydown = ({ key }) => {
      const next = panes[index + (key === "ArrowRight" ? 1 : key === "ArrowLeft" ? -1 : NaN)];
      if (next) showPane(next.id);
      if (next) element(`${next.id}-tab`).focus();
    };
    pane.setAttribute("aria-labelledby", `${pane.id}-tab`);
    const isChosen = pane.id === id;
    return keyed(pane.id, Object.assign(made, { id: `${pane.id}-tab`, role: "tab", ariaSelected: String(isChosen), tabIndex: isChosen ? 0 : -1 }));
  };
  refill(element("drawer-tabs"), panes.map(tab));
}

element("chart").prepend(...document.querySelectorAll(".map"));
element("frame").append(...["tools", "guide", "sketch", "handles", "ghost", "sight", "site-menu"].map(element));
element("pane-rows").append(element("rows"));
element("report").remove();
element("how").textContent = "Drag a site to move it, or pick it to pin or close it";
element("headline").addEventListener("click", ({ target }) => {
  const choice = target instanceof Element && target.closest("button[data-plan], circle[data-plan]");
  if (choice) choosePlan(Number(choice.getAttribute("data-plan")));
});
element("grow").addEventListener("click", () => (element("grow").ariaPressed = String(element("work").classList.toggle("grown"))));
// The page does not scroll here, so the wheel needs no Ctrl.
element("frame").addEventListener("wheel", (event) => {
  if (event.defaultPrevented) return;
  event.preventDefault();
  zoomBy(2 ** (-event.deltaY / (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 300 : 10)), screenOf(event));
});
new ResizeObserver(() => look(camera.centre, camera.zoom)).observe(element("frame"));
addEventListener("newdata", () => showPane("pane-data"));
showPane("pane-plan");
