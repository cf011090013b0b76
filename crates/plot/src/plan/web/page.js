// Pans and zooms the map, shows details on hover and switches between plans.
/* global drawMap, dotGrowth, markerSize, toScreen */

const DEEPEST_ZOOM = 500;

/** @param {string} id @returns {HTMLElement} */
function element(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/** @type {MapData} */
const data = JSON.parse(element("data").textContent);
const canvas = /** @type {HTMLCanvasElement} */ (element("map"));
const details = element("details");
/** @type {Camera} */
const camera = { centre: [0, 0], zoom: 1, size: [1, 1], scale: 1 };
/** @type {Map<number, Pair>} The pointers that are down, and where each was last. */
const pointers = new Map();
let plan = data.layouts.length - 1;
let drawPending = false;

/** @param {number} value @param {number} digits @returns {string} */
function format(value, digits) {
  const extreme = value !== 0 && (Math.abs(value) >= 1e15 || Math.abs(value) < 1e-9);
  const maximumSignificantDigits = digits;
  const notation = extreme ? "scientific" : "standard";
  return value.toLocaleString("en", { maximumSignificantDigits, notation });
}

/** @returns {void} */
function drawScaleBar() {
  const away = (/** @type {Scale} */ scale) => Math.abs(scale.y - camera.centre[1]);
  const scale = data.scales.reduce((best, next) => (away(next) < away(best) ? next : best));
  const pixel = scale.distance / camera.scale;
  const power = 10 ** Math.floor(Math.log10(160 * pixel));
  const length = [5 * power, 2 * power].find((length) => length <= 160 * pixel) ?? power;
  const unit = data.earth?.[0] ?? "units";
  element("scale-text").textContent = `${format(length, 1)} ${unit} ${scale.place}`.trim();
  element("scale-bar").style.width = `${length / pixel}px`;
}

/** Looks at a place, kept within the map. @param {Pair} centre @param {number} zoom @returns {void} */
function look([x, y], zoom) {
  const [width, height] = data.view;
  camera.centre = [Math.min(Math.max(x, 0), width), Math.min(Math.max(y, 0), height)];
  camera.zoom = zoom;
  camera.size = [canvas.clientWidth || 1, canvas.clientHeight || 1];
  camera.scale = (zoom * camera.size[0]) / width;
  details.hidden = true;
  drawScaleBar();
  if (drawPending) return;
  drawPending = true;
  requestAnimationFrame(() => {
    drawPending = false;
    drawMap(canvas, data, data.layouts[plan], camera);
  });
}

/** @returns {void} */
function lookAtAll() {
  look([data.view[0] / 2, data.view[1] / 2], 1);
}

/** @param {number} right @param {number} down @returns {void} */
function pan(right, down) {
  const { centre, scale, zoom } = camera;
  look([centre[0] - right / scale, centre[1] - down / scale], zoom);
}

/** Zooms and keeps one point of the screen still. @param {number} factor @param {Pair} [about] @returns {void} */
function zoomBy(factor, about) {
  const { centre, size, scale } = camera;
  const [x, y] = about ?? toScreen(camera, centre);
  const zoom = Math.min(Math.max(camera.zoom * factor, 0.6), DEEPEST_ZOOM);
  const shift = (1 - camera.zoom / zoom) / scale;
  look([centre[0] + (x - size[0] / 2) * shift, centre[1] + (y - size[1] / 2) * shift], zoom);
}

/** @param {Pair} a @param {Pair} b @returns {number} */
function apart(a, b) {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

/** @param {Pair} a @param {Pair} b @returns {string} */
function distanceText(a, b) {
  if (!data.earth) return format(apart(a, b), 4);
  const haversine = (/** @type {number} */ degrees) => Math.sin((degrees * Math.PI) / 360) ** 2;
  const narrowing = (1 - 2 * haversine(a[1])) * (1 - 2 * haversine(b[1]));
  const half = Math.sqrt(haversine(a[1] - b[1]) + narrowing * haversine(a[0] - b[0]));
  return `${format(2 * Math.asin(Math.min(half, 1)) * data.earth[1], 4)} ${data.earth[0]}`;
}

/** @returns {HTMLTableElement | null} */
function facilityTable() {
  return document.querySelector(`.plan[data-plan="${plan}"] .facilities table`);
}

/** @typedef {{heading: string, lines: [string, string][]}} Details */

/** @param {number} index @returns {Details} */
function siteDetails(index) {
  const rows = facilityTable()?.rows;
  const cells = [...(rows?.[index + 1]?.cells ?? [])].slice(1).filter((cell) => cell.textContent);
  return {
    heading: `Facility ${index + 1}`,
    lines: cells.map((cell) => [rows?.[0].cells[cell.cellIndex].textContent.trim() ?? "", cell.textContent]),
  };
}

/** @param {number} index @returns {Details} */
function dotDetails(index) {
  const [, , weight, count, position, name] = data.dots[index];
  const { sites, owners } = data.layouts[plan];
  const about = count > 1 ? "about " : "";
  return {
    heading: count > 1 ? `${format(count, 12)} demand points` : name || "Demand point",
    lines: [
      ["Weight", format(weight, 12)],
      [data.earth ? "Longitude, latitude" : "Position", about + position.join(", ")],
      ["Nearest facility", String(owners[index] + 1)],
      ["Distance", about + distanceText(position, sites[owners[index]].position)],
    ],
  };
}

/**
 * The index of the nearest mark that covers a point of the screen, or −1.
 * @template Mark @param {Mark[]} marks @param {(mark: Mark) => [Pair, number]} disc
 * @param {Pair} screen @returns {number}
 */
function markAt(marks, disc, screen) {
  let [found, least] = [-1, Infinity];
  marks.forEach((mark, index) => {
    const [at, radius] = disc(mark);
    const distance = apart(toScreen(camera, at), screen);
    if (distance <= radius && distance < least) [found, least] = [index, distance];
  });
  return found;
}

/** @param {string} tag @param {string} text @returns {HTMLElement} */
function textElement(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

/** @param {Pair} screen @returns {void} */
function showDetails(screen) {
  const layout = data.layouts[plan];
  const [size, growth] = [markerSize(data, layout, camera), dotGrowth(camera)];
  const site = markAt(layout.sites, ({ at }) => [at, size + 2], screen);
  const dot = markAt(data.dots, ([at, radius]) => [at, radius * growth + 4], screen);
  details.hidden = site < 0 && dot < 0;
  if (details.hidden) return;
  const { heading, lines } = site >= 0 ? siteDetails(site) : dotDetails(dot);
  const list = document.createElement("dl");
  for (const [term, value] of lines) list.append(textElement("dt", term), textElement("dd", value));
  details.replaceChildren(textElement("strong", heading), list);
  const [left, top] = [details.offsetWidth, details.offsetHeight].map((extent, axis) => {
    const after = screen[axis] + 16;
    return after + extent < camera.size[axis] ? after : Math.max(after - 32 - extent, 0);
  });
  Object.assign(details.style, { left: `${left}px`, top: `${top}px` });
}

/** @param {number} chosen @returns {void} */
function showPlan(chosen) {
  plan = chosen;
  for (const part of document.querySelectorAll("[data-plan]")) {
    const current = part.getAttribute("data-plan") === String(plan);
    if (part.matches(".plan")) part.toggleAttribute("hidden", !current);
    else part.setAttribute("aria-current", String(current));
  }
  const { sites } = data.layouts[plan];
  [...(facilityTable()?.tBodies[0]?.rows ?? [])].slice(0, sites.length).forEach((row, index) => {
    row.style.setProperty("--colour", sites[index].colour);
    row.onclick = () => {
      look(sites[index].at, Math.max(1, Math.sqrt(sites.length) / 1.5));
      canvas.scrollIntoView({ block: "nearest" });
      showDetails(toScreen(camera, sites[index].at));
    };
  });
  look(camera.centre, camera.zoom);
}

/** @param {MouseEvent} event @returns {Pair} */
function screenOf(event) {
  const { left, top } = canvas.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

canvas.addEventListener("pointerdown", (event) => {
  canvas.setPointerCapture(event.pointerId);
  pointers.set(event.pointerId, screenOf(event));
  showDetails(screenOf(event));
});
canvas.addEventListener("pointermove", (event) => {
  const [before, now] = [pointers.get(event.pointerId), screenOf(event)];
  if (!before) return showDetails(now);
  pointers.set(event.pointerId, now);
  const otherFinger = [...pointers.values()].find((at) => at !== now);
  if (!otherFinger) return pan(now[0] - before[0], now[1] - before[1]);
  zoomBy((apart(now, otherFinger) + 1) / (apart(before, otherFinger) + 1), otherFinger);
});
canvas.addEventListener("lostpointercapture", (event) => pointers.delete(event.pointerId));
canvas.addEventListener("pointerleave", (event) => {
  if (event.pointerType === "mouse") details.hidden = true;
});
canvas.addEventListener("dblclick", (event) => zoomBy(2, screenOf(event)));
canvas.addEventListener(
  "wheel",
  (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    zoomBy(2 ** (-pixels / 240), screenOf(event));
  },
  { passive: false },
);

/** @type {Record<string, (() => void) | undefined>} */
const KEYS = {
  ArrowLeft: () => pan(80, 0),
  ArrowRight: () => pan(-80, 0),
  ArrowUp: () => pan(0, 80),
  ArrowDown: () => pan(0, -80),
  "+": () => zoomBy(2),
  "=": () => zoomBy(2),
  "-": () => zoomBy(0.5),
  Home: lookAtAll,
};
canvas.addEventListener("keydown", (event) => {
  const action = KEYS[event.key];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
});
element("zoom-in").addEventListener("click", () => zoomBy(2));
element("zoom-out").addEventListener("click", () => zoomBy(0.5));
element("zoom-home").addEventListener("click", lookAtAll);
for (const choice of document.querySelectorAll("button[data-plan], circle[data-plan]")) {
  choice.addEventListener("click", () => showPlan(Number(choice.getAttribute("data-plan"))));
}
addEventListener("resize", () => look(camera.centre, camera.zoom));

lookAtAll();
showPlan(plan);
