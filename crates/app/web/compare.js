// The scenarios side by side: a map of each, and the report's tables that compare them.
/* global NOTHING, camera, chosenPlan:writable, data, drawMap, element, pick */
import { button, make, reportOf } from "./dom.js";
import { HAND_EDITS, replaceData } from "./results.js";
import { study, turnTo } from "./study.js";

/** @import {View} from "./server.js" */

/** @type {View["data"] | undefined} */
let compared;

/** Borrows the map's script for each small map, and gives it back as it was. @returns {void} */
function drawMaps() {
  const canvases = [...element("comparison").querySelectorAll("canvas")];
  if (!compared || !canvases[0]?.clientWidth) return;
  pick(NOTHING, false);
  const kept = { data: { ...data }, camera: { ...camera }, plan: chosenPlan };
  replaceData(compared);
  for (const [index, canvas] of canvases.entries()) {
    const size = [canvas.clientWidth, canvas.clientHeight];
    const scale = Math.min(size[0] / data.extent[0], size[1] / data.extent[1]);
    Object.assign(camera, { centre: data.view.map((side) => side / 2), zoom: 1, size, scale });
    chosenPlan = index;
    drawMap(canvas, data.layouts[index], devicePixelRatio);
  }
  replaceData(kept.data);
  Object.assign(camera, kept.camera);
  chosenPlan = kept.plan;
}

/** @param {View} view @returns {void} */
export function showComparison(view) {
  const report = reportOf(view.body);
  const all = (/** @type {string} */ selector) => [...report.querySelectorAll(selector)];
  const names = all("nav button").map((choice) => choice.textContent);
  const card = (/** @type {Element} */ headline, /** @type {number} */ index) => {
    const scenario = study().scenarios.findIndex(({ name }) => name === names[index]);
    const name = scenario < 0 ? "Base" : names[index];
    const map = view.data.view && make("canvas", { role: "img", ariaLabel: `The map of ${name}` });
    const badge = make("div", { className: headline.querySelector(".status")?.className }, headline.querySelector(".badge"));
    const { base, scenarios } = study();
    const own = { ...base, ...scenarios[scenario]?.changes };
    const caveat = HAND_EDITS.some((edit) => own[edit]?.length) && make("b", {}, " You pinned or closed some sites.");
    const heading = make("header", {}, make("h3", {}, button("link", () => turnTo(scenario), name)), badge);
    return make("article", {}, heading, map, make("p", {}, headline.querySelector(".decision")?.textContent, caveat));
  };
  const cards = all(".plan:has(> .figures)").map(card);
  for (const part of all(".plan, .overview, nav")) part.remove();
  const [words, rest] = [all(".warning, .no-plan, .decision, .lead"), all(".card, footer")];
  element("comparison").replaceChildren(...words, make("div", { className: "maps" }, ...cards), ...rest);
  compared = view.data;
  drawMaps();
}

new ResizeObserver(drawMaps).observe(element("comparison"));
