// Pans and zooms the map, and picks its marks.
/* global apart, camera, data, details, drawMap, element, format, markedAt, pick, picked, plan, serves, showDetails, toScreen */

const DEEPEST_ZOOM = 500;
/** The canvas's pixels to one of the screen's, on paper. */
const PRINT_DENSITY = 2.5;
/** A press that ends within this many pixels of its start is a tap, and not a drag. */
const TAP_SLIP = 10;

const canvas = /** @type {HTMLCanvasElement} */ (element("map"));
/** @type {Map<number, Pair>} The pointers that are down, and where each was last. */
const pointers = new Map();
let isDragging = false;
let drawPending = false;

/** @returns {void} */
function redraw() {
  if (drawPending) return;
  drawPending = true;
  requestAnimationFrame(() => {
    drawPending = false;
    drawMap(canvas, plan(), devicePixelRatio);
  });
}

/** @returns {void} */
function drawScaleBar() {
  const away = (/** @type {Scale} */ scale) => Math.abs(scale.y - camera.centre[1]);
  const scale = data.scales.reduce((best, next) => (away(next) < away(best) ? next : best));
  const pixel = scale.distance / camera.scale;
  const longest = Math.min(160, camera.size[0] / 4) * pixel;
  const power = 10 ** Math.floor(Math.log10(longest));
  const length = [5 * power, 2 * power].find((length) => length <= longest) ?? power;
  element("scale-text").textContent = `${format(length, 1)} ${data.barSymbol} ${scale.place}`.trim();
  // As a share of the frame, since printing resizes that and does not draw again.
  element("scale-bar").style.width = `${(100 * length) / pixel / camera.size[0]}cqw`;
}

/** Looks at a place, kept within the map. @param {Pair} centre @param {number} zoom @returns {void} */
function look([x, y], zoom) {
  const [width, height] = data.view;
  camera.centre = [Math.min(Math.max(x, 0), width), Math.min(Math.max(y, 0), height)];
  camera.zoom = zoom;
  camera.size = [canvas.clientWidth || 1, canvas.clientHeight || 1];
  camera.scale = zoom * Math.min(camera.size[0] / data.extent[0], camera.size[1] / data.extent[1]);
  // While all of the map is in view, a finger on it scrolls the page.
  canvas.style.touchAction = zoom > 1 ? "none" : "pan-y";
  showDetails(picked);
  drawScaleBar();
  document.getElementById("locator")?.classList.toggle("away", zoom > 1);
  dispatchEvent(new Event("look"));
  redraw();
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
  const [x, y] = about ?? toScreen(centre);
  const zoom = Math.min(Math.max(camera.zoom * factor, 0.6), DEEPEST_ZOOM);
  const shift = (1 - camera.zoom / zoom) / scale;
  look([centre[0] + (x - size[0] / 2) * shift, centre[1] + (y - size[1] / 2) * shift], zoom);
}

/** Goes to the row that is picked, or to a facility and all its rows. @returns {void} */
function lookAtPicked() {
  const { at, site } = picked;
  if (!at) return;
  const own = data.dots.filter((_, dot) => site >= 0 && serves(site, dot));
  const fits = [0, 1].map((axis) => {
    const farthest = own.reduce((most, [dot]) => Math.max(most, Math.abs(dot[axis] - at[axis])), 0);
    return (0.45 * camera.size[axis] * camera.zoom) / (farthest * camera.scale);
  });
  const zoom = Math.min(...fits);
  look(at, Number.isFinite(zoom) ? Math.min(Math.max(zoom, 1), DEEPEST_ZOOM) : Math.max(camera.zoom, 2));
  element("stage").scrollIntoView({ block: "nearest" });
}

/** @param {MouseEvent} event @returns {Pair} */
function screenOf(event) {
  const { left, top } = canvas.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

canvas.addEventListener("pointerdown", (event) => {
  canvas.setPointerCapture(event.pointerId);
  pointers.set(event.pointerId, screenOf(event));
  isDragging = pointers.size > 1;
});
canvas.addEventListener("pointermove", (event) => {
  const [before, now] = [pointers.get(event.pointerId), screenOf(event)];
  if (!before) {
    const marked = markedAt(now, 4);
    return showDetails(marked.at ? marked : picked);
  }
  isDragging ||= apart(before, now) > (event.pointerType === "mouse" ? TAP_SLIP / 2 : TAP_SLIP);
  if (!isDragging) return;
  pointers.set(event.pointerId, now);
  const otherFinger = [...pointers.values()].find((at) => at !== now);
  if (!otherFinger) return pan(now[0] - before[0], now[1] - before[1]);
  zoomBy((apart(now, otherFinger) + 1) / (apart(before, otherFinger) + 1), otherFinger);
});
canvas.addEventListener("pointerup", (event) => {
  const pressed = pointers.get(event.pointerId);
  if (!pressed || isDragging) return;
  pick(markedAt(pressed, event.pointerType === "mouse" ? 4 : 14), false);
  details.scrollIntoView({ block: "nearest" });
});
canvas.addEventListener("lostpointercapture", (event) => pointers.delete(event.pointerId));
canvas.addEventListener("pointerleave", () => showDetails(picked));
canvas.addEventListener("dblclick", (event) => zoomBy(2, screenOf(event)));
canvas.addEventListener(
  "wheel",
  (event) => {
    // The wheel alone scrolls the page. A pinch on a trackpad comes with Ctrl.
    if (!event.ctrlKey && !event.metaKey) return;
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
element("show-streets").addEventListener("change", redraw);
addEventListener("pick", () => look(camera.centre, camera.zoom));
addEventListener("seek", lookAtPicked);
addEventListener("beforeprint", () => drawMap(canvas, plan(), PRINT_DENSITY));
addEventListener("resize", () => look(camera.centre, camera.zoom));

lookAtAll();
