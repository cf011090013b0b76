// Lays a server's Web Mercator tiles on the map, in whatever projection that has.
/* global apart, camera, element, redraw, toScreen */
/* exported drawTiles */

const DEEPEST_TILES = 19;
/** A tile gives way to its four children when it would be wider on the screen than this. */
const WIDEST_TILE = 340;
/** Tiles are fetched once the camera has been still for this many milliseconds. */
const REST = 120;
const MOST_TILES_KEPT = 600;

/** @typedef {[zoom: number, column: number, row: number]} Tile */

/** @type {Map<string, HTMLImageElement>} */
const tileImages = new Map();
let fetchTimer = 0;
/** @type {"unasked" | "asked" | "willing" | "refusing"} What is known of the server. */
let tileServer = location.protocol === "file:" ? "unasked" : "willing";

/** OpenStreetMap's own servers do. @param {string} address @returns {boolean} */
function needsReferer(address) {
  return /^\w+:\/\/([^/]*\.)?(openstreetmap|osm)\.org[:/]/i.test(address);
}

/**
 * A page on disk sends no Referer. A server that wants one answers with a picture of its refusal,
 * which loads as any tile does, so its status is asked for first.
 * @param {string} address @returns {Promise<void>}
 */
async function askServer(address) {
  tileServer = "asked";
  // A server may keep its status from scripts. Then the reader can only turn its tiles off.
  const status = needsReferer(address) ? 403 : await fetch(address).then((reply) => reply.status, () => 0);
  element("streets-doubt").hidden = status > 0;
  tileServer = status >= 400 && status !== 404 ? "refusing" : "willing";
  redraw();
}

/**
 * The screen position of a point of the tiles' unit square, by parabolas through the lattice.
 * @param {StreetMap} streetMap @param {Pair} point @returns {Pair}
 */
function placeOnScreen({ corners: [first, last], lattice }, point) {
  const cells = lattice.length - 1;
  const [across, down] = point.map((value, axis) => {
    const along = ((value - first[axis]) / (last[axis] - first[axis])) * cells;
    const middle = Math.min(Math.max(Math.round(along), 1), cells - 1);
    const t = along - middle;
    return { start: middle - 1, weights: [(t * (t - 1)) / 2, 1 - t * t, (t * (t + 1)) / 2] };
  });
  let [x, y] = [0, 0];
  down.weights.forEach((v, row) => {
    across.weights.forEach((u, column) => {
      const at = lattice[down.start + row][across.start + column];
      [x, y] = [x + u * v * at[0], y + u * v * at[1]];
    });
  });
  return toScreen([x, y]);
}

/**
 * The tiles that cover the part of this one that is in view.
 * @param {StreetMap} streetMap @param {Tile} tile @returns {Tile[]}
 */
function tilesInView(streetMap, [zoom, column, row]) {
  const [side, [first, last]] = [2 ** -zoom, streetMap.corners];
  const [left, right] = [Math.max(column * side, first[0]), Math.min((column + 1) * side, last[0])];
  const [top, bottom] = [Math.max(row * side, first[1]), Math.min((row + 1) * side, last[1])];
  if (left >= right || top >= bottom) return [];
  const [xs, ys] = [[left, (left + right) / 2, right], [top, (top + bottom) / 2, bottom]];
  const places = xs.flatMap((x) => ys.map((y) => placeOnScreen(streetMap, [x, y])));
  const width = (apart(places[3], places[5]) * side) / (bottom - top);
  // A large tile bulges between these places.
  const spare = Math.min(width, 4000) * side;
  const misses = (/** @type {number} */ axis) =>
    places.every((at) => at[axis] < -spare) || places.every((at) => at[axis] > camera.size[axis] + spare);
  if (misses(0) || misses(1)) return [];
  if (zoom === DEEPEST_TILES || (zoom >= 2 && width <= WIDEST_TILE)) return [[zoom, column, row]];
  return [0, 1, 2, 3].flatMap((k) => tilesInView(streetMap, [zoom + 1, 2 * column + (k % 2), 2 * row + (k >> 1)]));
}

/** @param {StreetMap} streetMap @param {Tile} tile @returns {string} */
function tileAddress({ template }, [zoom, column, row]) {
  const count = 2 ** zoom;
  const values = { "{z}": zoom, "{x}": (column + 2 * count) % count, "{y}": row, "{-y}": count - 1 - row };
  return Object.entries(values).reduce((text, [place, value]) => text.replaceAll(place, String(value)), template);
}

/** @param {string} address @returns {void} */
function fetchTile(address) {
  const image = new Image();
  image.onload = image.onerror = redraw;
  image.src = address;
  tileImages.set(address, image);
  if (tileImages.size > MOST_TILES_KEPT) tileImages.delete([...tileImages.keys()][0]);
}

/**
 * Draws a tile, or its part of the nearest ancestor that has come, in patches that are each flat
 * enough to need no bending. Says whether there was anything to draw.
 * @param {Pen} pen @param {StreetMap} streetMap @param {Tile} tile @returns {boolean}
 */
function drawTile(pen, streetMap, [zoom, column, row]) {
  const images = Array.from({ length: zoom + 1 }, (_, up) =>
    tileImages.get(tileAddress(streetMap, [zoom - up, column >> up, row >> up])),
  );
  const up = images.findIndex((image) => image?.naturalWidth);
  const image = images[up];
  if (!image) return false;
  const patches = 2 ** Math.min(Math.max(Math.ceil((11 - zoom) / 2), 0), 4);
  const [side, source] = [2 ** -zoom / patches, image.naturalWidth / patches / 2 ** up];
  const [first, last] = streetMap.corners;
  for (let k = 0; k < patches * patches; k++) {
    const [i, j] = [column * patches + (k % patches), row * patches + Math.floor(k / patches)];
    if (patches > 1 && ((i + 0.5) * side < first[0] || (i + 0.5) * side > last[0])) continue;
    const place = (/** @type {number} */ u, /** @type {number} */ v) =>
      placeOnScreen(streetMap, [(i + u) * side, (j + v) * side]);
    const [at, west, east, north, south] = [place(0.5, 0.5), place(0, 0.5), place(1, 0.5), place(0.5, 0), place(0.5, 1)];
    const [sourceX, sourceY] = [i, j].map((step) => (step & (patches * 2 ** up - 1)) * source);
    // Patches overlap a little, or their edges would show as a mesh.
    const size = 1 + 1 / apart(west, east);
    pen.save();
    pen.transform(east[0] - west[0], east[1] - west[1], south[0] - north[0], south[1] - north[1], ...at);
    pen.drawImage(image, sourceX, sourceY, source, source, -size / 2, -size / 2, size, size);
    pen.restore();
  }
  return true;
}

/** Says whether any tile was drawn. @param {Pen} pen @param {StreetMap} streetMap @returns {boolean} */
function drawTiles(pen, streetMap) {
  element("streets").hidden = tileServer === "refusing";
  const isWanted = document.querySelector("#show-streets:checked");
  const tiles = (isWanted ? [-1, 0, 1, 2] : []).flatMap((turn) => tilesInView(streetMap, [0, turn, 0]));
  const addresses = new Set(tiles.map((tile) => tileAddress(streetMap, tile)));
  const notice = element("no-tiles");
  if (tileServer === "unasked" && addresses.size) askServer([...addresses][0]);
  if (tileServer !== "willing") {
    notice.textContent =
      "The street map's server refuses this page, as OpenStreetMap's do any page that is opened from disk. " +
      "Put the page on a web server, or use another server's tiles. The offline map is shown.";
    notice.hidden = tileServer !== "refusing";
    return false;
  }
  clearTimeout(fetchTimer);
  const fetchAll = () => addresses.forEach((address) => tileImages.has(address) || fetchTile(address));
  fetchTimer = setTimeout(fetchAll, tileImages.size && REST);
  const isDrawn = tiles.filter((tile) => drawTile(pen, streetMap, tile)).length > 0;
  notice.textContent = "The street map could not be loaded. The offline map is shown.";
  notice.hidden = isDrawn || ![...addresses].some((address) => tileImages.get(address)?.complete);
  return isDrawn;
}

