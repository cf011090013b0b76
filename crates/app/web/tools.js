// Adds a site, or draws an area to keep out of. A pointer picks each place, or the keyboard moves a sight.
/* global camera, element, screenOf, toScreen */
import { ARROWS, change, place, toMap } from "./sites.js";
import { controls } from "./study.js";

/** @typedef {keyof typeof GUIDES} Tool */

const GUIDES = {
  "add-site": "Pick a place for the new site. With the keyboard: arrows, then Enter.",
  "draw-area": "Pick each corner of the area, and the first again to finish. With the keyboard: arrows, and Enter at each.",
};
/** A pick within this many pixels of the first or the last corner ends the area. */
const NEAR = 12;

const [frame, sight] = ["frame", "sight"].map(element);
/** @type {Tool | undefined} */
let tool;
/** @type {Pair[]} In the map's pixels. */
let corners = [];
/** @type {Pair} In the screen's pixels. */
let aim = [0, 0];
/** @type {Pair | undefined} */
let pressed;

/** @param {Tool | undefined} next @returns {void} */
function take(next) {
  [tool, corners, aim] = [next, [], [camera.size[0] / 2, camera.size[1] / 2]];
  for (const name of Object.keys(GUIDES)) element(name).ariaPressed = String(name === tool);
  element("guide").textContent = tool ? GUIDES[tool] : "";
  frame.classList.toggle("picking", Boolean(tool));
  sight.hidden = !tool;
  element("trace").removeAttribute("d");
  draw();
  if (tool) element("map").focus();
}

/** @returns {void} */
function draw() {
  place(sight, aim);
  element("finish-area").hidden = corners.length < 3;
  if (corners.length) element("trace").setAttribute("d", `M${[...corners.map(toScreen), aim].join("L")}z`);
}

/** @returns {void} */
function finish() {
  change({ action: "exclude", corners });
  take(undefined);
}

/** @returns {void} */
function pickPlace() {
  if (tool === "add-site") {
    change({ action: "add", to: toMap(aim) });
    return take(undefined);
  }
  const isAt = (/** @type {Pair} */ [x, y]) => Math.hypot(x - aim[0], y - aim[1]) < NEAR;
  const isAgain = corners.length > 0 && [corners[0], corners[corners.length - 1]].map(toScreen).some(isAt);
  if (isAgain && corners.length >= 3) return finish();
  if (!isAgain) corners.push(toMap(aim));
  draw();
}

/** Hears of an event on the map before the map does, while a tool is in hand. @template {keyof HTMLElementEventMap} Kind @param {Kind} kind @param {(event: HTMLElementEventMap[Kind]) => unknown} listener @returns {void} */
function withTool(kind, listener) {
  frame.addEventListener(kind, (event) => tool && event.target === element("map") && listener(event), true);
}

withTool("pointerdown", (event) => (pressed = screenOf(event)));
withTool("pointermove", (event) => {
  aim = screenOf(event);
  draw();
  // The map still pans, but shows no card under the sight.
  if (!event.buttons) event.stopPropagation();
});
withTool("pointerup", (event) => {
  aim = screenOf(event);
  event.stopPropagation();
  if (pressed && Math.hypot(aim[0] - pressed[0], aim[1] - pressed[1]) < NEAR) pickPlace();
});
withTool("dblclick", (event) => event.stopPropagation());
withTool("keydown", (event) => {
  const [way, step] = [ARROWS[event.key], event.shiftKey ? 60 : 15];
  const within = (/** @type {number} */ axis) => Math.min(Math.max(aim[axis] + (way?.[axis] ?? 0) * step, 0), camera.size[axis]);
  if (!way && event.key !== "Enter") return;
  event.preventDefault();
  event.stopPropagation();
  aim = [within(0), within(1)];
  if (way) draw();
  else pickPlace();
});
for (const name of /** @type {Tool[]} */ (Object.keys(GUIDES))) {
  element(name).addEventListener("click", () => take(tool === name ? undefined : name));
}
element("draw-area").hidden = !controls.has("outside");
element("finish-area").addEventListener("click", finish);
addEventListener("keydown", (event) => event.key === "Escape" && tool && take(undefined));
addEventListener("look", () => tool && draw());
