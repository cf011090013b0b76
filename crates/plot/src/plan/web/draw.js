// Draws the map on a canvas. The page holds this file and then page.js in one script.
"use strict";
/* exported drawMap, dotGrowth, markerSize, toScreen */

/**
 * @typedef {[number, number]} Pair
 * @typedef {[at: Pair, radius: number, weight: number, count: number, position: Pair, name: string]} Dot
 * @typedef {{at: Pair, position: Pair, fixed: boolean, colour: string, area: string}} Site
 * @typedef {{sites: Site[], borders: string, owners: number[]}} Layout
 * @typedef {{y: number, distance: number, place: string}} Scale
 * @typedef {{lines: string, labels: {at: Pair, text: string}[]}} Grid
 * @typedef {{view: Pair, earth: [symbol: string, radius: number] | null, mostNumbered: number,
 *   scales: Scale[], grid: Grid, dots: Dot[], layouts: Layout[]}} MapData
 * @typedef {{centre: Pair, zoom: number, size: Pair, scale: number}} Camera `centre` is in the
 *   map's pixels, `size` in the screen's, and `scale` is the screen's pixels to one of the map's.
 */

const INK = "#1c2733";
const FAINT = "#5d6b7a";
const FONT = "Helvetica, Arial, sans-serif";

/** @type {Map<string, Path2D>} */
const parsedPaths = new Map();

/** @param {string} data @returns {Path2D} */
function path(data) {
  const parsed = parsedPaths.get(data) ?? new Path2D(data);
  parsedPaths.set(data, parsed);
  return parsed;
}

/** @param {Camera} camera @param {Pair} at @returns {Pair} */
function toScreen({ centre, size, scale }, at) {
  return [size[0] / 2 + (at[0] - centre[0]) * scale, size[1] / 2 + (at[1] - centre[1]) * scale];
}

/** @param {Camera} camera @param {Pair} screen @returns {boolean} */
function inView({ size }, [x, y]) {
  const spare = 50;
  return x > -spare && y > -spare && x < size[0] + spare && y < size[1] + spare;
}

/**
 * Dots grow a little as the map is magnified, so that the light ones can be seen.
 * @param {Camera} camera @returns {number}
 */
function dotGrowth({ scale }) {
  return Math.min(scale ** 0.3, 2.5);
}

/**
 * Half the width of a site's mark: large enough for its number, unless many are in view.
 * @param {MapData} data @param {Layout} layout @param {Camera} camera @returns {number}
 */
function markerSize(data, layout, camera) {
  const seen = layout.sites.filter((site) => inView(camera, toScreen(camera, site.at))).length;
  if (seen > data.mostNumbered) return seen > 400 ? 3 : 4.5;
  return layout.sites.length < 100 ? 11 : 15;
}

/**
 * @param {CanvasRenderingContext2D} pen @param {Grid} grid @param {Layout} layout
 * @param {Camera} camera @returns {void}
 */
function drawGround(pen, grid, layout, camera) {
  pen.save();
  pen.translate(...toScreen(camera, [0, 0]));
  pen.scale(camera.scale, camera.scale);
  pen.globalAlpha = 0.1;
  for (const site of layout.sites) {
    pen.fillStyle = site.colour;
    pen.fill(path(site.area));
  }
  pen.lineWidth = 1 / camera.scale;
  pen.strokeStyle = INK;
  pen.stroke(path(grid.lines));
  pen.globalAlpha = 0.4;
  pen.stroke(path(layout.borders));
  pen.restore();
  pen.font = `11px ${FONT}`;
  pen.fillStyle = FAINT;
  for (const label of grid.labels) pen.fillText(label.text, ...toScreen(camera, label.at));
}

/** @param {CanvasRenderingContext2D} pen @param {Pair} at @param {number} radius @returns {void} */
function traceCircle(pen, at, radius) {
  pen.beginPath();
  pen.arc(at[0], at[1], radius, 0, 2 * Math.PI);
}

/**
 * @param {CanvasRenderingContext2D} pen @param {Dot[]} dots @param {Layout} layout
 * @param {Camera} camera @returns {void}
 */
function drawDots(pen, dots, layout, camera) {
  const growth = dotGrowth(camera);
  pen.globalAlpha = 0.65;
  dots.forEach(([at, radius, weight], index) => {
    const screen = toScreen(camera, at);
    if (!inView(camera, screen)) return;
    pen.fillStyle = weight > 0 ? layout.sites[layout.owners[index]].colour : FAINT;
    traceCircle(pen, screen, radius * growth);
    pen.fill();
  });
  pen.globalAlpha = 1;
}

/**
 * @param {CanvasRenderingContext2D} pen @param {Site} site @param {number} number
 * @param {Pair} screen @param {number} size @returns {void}
 */
function drawSite(pen, site, number, [x, y], size) {
  if (site.fixed) {
    pen.beginPath();
    pen.rect(x - size, y - size, 2 * size, 2 * size);
  } else {
    traceCircle(pen, [x, y], size);
  }
  pen.fillStyle = site.fixed ? INK : "#fff";
  pen.strokeStyle = site.colour;
  pen.lineWidth = size > 10 ? 2.75 : 1.5;
  pen.fill();
  pen.stroke();
  if (size > 10) {
    pen.fillStyle = site.fixed ? "#fff" : INK;
    pen.fillText(String(number), x, y + 4.2, 1.7 * size);
  }
}

/**
 * @param {HTMLCanvasElement} canvas @param {MapData} data @param {Layout} layout
 * @param {Camera} camera @returns {void}
 */
function drawMap(canvas, data, layout, camera) {
  const pen = canvas.getContext("2d");
  if (!pen) return;
  // Setting the size also clears the canvas and resets the pen.
  canvas.width = Math.round(camera.size[0] * devicePixelRatio);
  canvas.height = Math.round(camera.size[1] * devicePixelRatio);
  pen.scale(devicePixelRatio, devicePixelRatio);
  drawGround(pen, data.grid, layout, camera);
  drawDots(pen, data.dots, layout, camera);
  const size = markerSize(data, layout, camera);
  pen.font = `bold 12px ${FONT}`;
  pen.textAlign = "center";
  layout.sites.forEach((site, index) => {
    const screen = toScreen(camera, site.at);
    if (inView(camera, screen)) drawSite(pen, site, index + 1, screen, size);
  });
}

