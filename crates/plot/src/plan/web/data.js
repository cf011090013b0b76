// The page's data, and what the reader has picked of it.
/* global chosenPlan */
/* exported NOTHING, distanceText, element, format, partsOf, pick, picked, plan, rowName, serves, siteName, textElement */

/**
 * @typedef {[number, number]} Pair
 * @typedef {[at: Pair, radius: number, weight: number, count: number, position: Pair, name: string,
 *   row: number]} Dot
 * @typedef {{at?: Pair, fixed: boolean, full: boolean, name: string, colour: string, area: string,
 *   circle: string, leeway: string}} Site
 * @typedef {[site: number, share: number, distance: number]} Part
 * @typedef {{at: Pair, name: string, weight: number | null,
 *   legs: [site: number, weight: number, width: number][]}} Supplier
 * @typedef {{sites: Site[], sources: Supplier[], isNearest: boolean, spokeOpacity: number, borders: string,
 *   owners: number[], distances: number[], splits: Record<number, Part[] | undefined>,
 *   ringed: number[], faults: Record<number, string>, faultCircles: string, unserved: number[],
 *   reach: Layer[]}} Layout
 * @typedef {{y: number, distance: number, place: string}} Scale
 * @typedef {{lines: string, labels: {at: Pair, text: string}[]}} Grid
 * @typedef {{path: string, unit: number, colour: string, width?: number}} Layer
 * @typedef {{template: string, corners: [Pair, Pair], lattice: Pair[][]}} StreetMap
 * @typedef {{layers: Layer[], land?: number, overlays: Layer[], towns: [Pair, string][],
 *   streetMap?: StreetMap}} Ground
 * @typedef {{distanceSymbol: string, dots: Dot[], layouts: Layout[]}} PageData
 * @typedef {{view: Pair, extent: Pair, inDegrees: boolean, barSymbol: string, mostNumbered: number,
 *   distanceName: string, longestStep: number, scales: Scale[], ground: Ground, grid: Grid,
 *   outlines: {unit: number, paths: string[]}, candidates: [Pair, string][],
 *   today: [Pair, string][]}} MapData
 * @typedef {[term: string, value: string]} Line
 * @typedef {{site: number, dots: number[], at?: Pair}} Picked A facility or −1, rows, and their place.
 */

/** @param {string} id @returns {HTMLElement} */
function element(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/** @param {string} tag @param {string} text @param {string} [className] @returns {HTMLElement} */
function textElement(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/** @type {PageData & MapData} Only the map's scripts read its part, which other pages lack. */
const data = JSON.parse(element("data").textContent);

/** @type {Picked} */
const NOTHING = { site: -1, dots: [] };
let picked = NOTHING;

/**
 * Tells the tables and the map. The map goes to what was picked, unless it was picked there.
 * @param {Picked} next @param {boolean} isSought @returns {void}
 */
function pick(next, isSought) {
  picked = next;
  dispatchEvent(new Event("pick"));
  if (isSought) dispatchEvent(new Event("seek"));
}

/** The plan on show. @returns {Layout} */
function plan() {
  return data.layouts[chosenPlan];
}

/** Who serves a dot. @param {number} dot @returns {Part[]} */
function partsOf(dot) {
  const { splits, owners, distances } = plan();
  return splits[dot] ?? (owners[dot] < 0 ? [] : [[owners[dot], 1, distances[dot]]]);
}

/** @param {number} site @param {number} dot @returns {boolean} */
function serves(site, dot) {
  return partsOf(dot).some(([own]) => own === site);
}

/** @param {number} value @param {number} digits @returns {string} */
function format(value, digits) {
  const extreme = value !== 0 && (Math.abs(value) >= 1e15 || Math.abs(value) < 1e-9);
  const maximumSignificantDigits = digits;
  const notation = extreme ? "scientific" : "standard";
  return value.toLocaleString("en", { maximumSignificantDigits, notation });
}

/** @param {number} distance @returns {string} */
function distanceText(distance) {
  return `${format(distance, 4)} ${data.distanceSymbol}`.trim();
}

/** @param {number} dot @returns {string} */
function rowName(dot) {
  const [, , , count, , name, row] = data.dots[dot];
  return (name || `Point ${row}`) + (count > 1 ? ` and ${count - 1} more` : "");
}

/** @param {number} site @returns {string} */
function siteName(site) {
  const { name } = plan().sites[site];
  return name ? `${name} (${site + 1})` : `Facility ${site + 1}`;
}

// A facility's number means another in the next plan, but a row stays itself.
addEventListener("planchange", () => pick(picked.site < 0 ? picked : NOTHING, false));
addEventListener("keydown", (event) => event.key === "Escape" && pick(NOTHING, false));

