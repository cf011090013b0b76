// The camera that looks at the map.
/* exported ALERT, FAINT, FONT, INK, apart, camera, inView, onMap, path, traceCircle */

/** @typedef {CanvasRenderingContext2D} Pen */

const ALERT = "#c1121f";
const INK = "#1c2733";
const FAINT = "#5d6b7a";
const FONT = "Helvetica, Arial, sans-serif";

/**
 * `centre` is in the map's pixels, `size` in the screen's, and `scale` is the screen's pixels to
 * one of the map's.
 * @type {{centre: Pair, zoom: number, size: Pair, scale: number}}
 */
const camera = { centre: [0, 0], zoom: 1, size: [1, 1], scale: 1 };

/** @type {Map<string, Path2D>} */
const parsedPaths = new Map();

/** @param {string} text @returns {Path2D} */
function path(text) {
  const parsed = parsedPaths.get(text) ?? new Path2D(text);
  parsedPaths.set(text, parsed);
  return parsed;
}

/** @param {Pair} at @returns {Pair} */
function toScreen(at) {
  const { centre, size, scale } = camera;
  return [size[0] / 2 + (at[0] - centre[0]) * scale, size[1] / 2 + (at[1] - centre[1]) * scale];
}

/** @param {Pair} screen @returns {boolean} */
function inView([x, y]) {
  const spare = 50;
  return x > -spare && y > -spare && x < camera.size[0] + spare && y < camera.size[1] + spare;
}

/** @param {Pair} a @param {Pair} b @returns {number} */
function apart(a, b) {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

/**
 * Draws in steps of `unit` of the map's pixels, and tells how many make one of the screen's.
 * @param {Pen} pen @param {number} unit @param {(pixel: number) => void} draw @returns {void}
 */
function onMap(pen, unit, draw) {
  pen.save();
  pen.translate(...toScreen([0, 0]));
  pen.scale(unit * camera.scale, unit * camera.scale);
  draw(1 / (unit * camera.scale));
  pen.restore();
}

/** @param {Pen} pen @param {Pair} at @param {number} radius @returns {void} */
function traceCircle(pen, at, radius) {
  pen.beginPath();
  pen.arc(at[0], at[1], radius, 0, 2 * Math.PI);
}

