// Shows the details of the mark under the pointer.
/* global apart, camera, chosenPlan, data, dotGrowth, element, markerSize, partsOf, toScreen */
/* exported showDetails */

const details = element("details");

/** @param {number} value @param {number} digits @returns {string} */
function format(value, digits) {
  const extreme = value !== 0 && (Math.abs(value) >= 1e15 || Math.abs(value) < 1e-9);
  const maximumSignificantDigits = digits;
  const notation = extreme ? "scientific" : "standard";
  return value.toLocaleString("en", { maximumSignificantDigits, notation });
}

/** @returns {HTMLTableElement | null} */
function facilityTable() {
  return document.querySelector(`.plan[data-plan="${chosenPlan}"] .facilities table`);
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
function candidateDetails(index) {
  return { heading: data.candidates[index][1] || "Candidate", lines: [["Candidate", "not chosen"]] };
}

/** @param {number} index @returns {Details} */
function dotDetails(index) {
  const [, , weight, count, position, name] = data.dots[index];
  const layout = data.layouts[chosenPlan];
  const about = count > 1 ? "about " : "";
  /** @type {(part: Part) => [string, string][]} */
  const service = ([site, share, distance]) => {
    const far = `${about}${format(distance, 4)} ${data.distanceSymbol}`.trim();
    if (layout.splits[index]) return [[`Facility ${site + 1}`, `${format(100 * share, 3)}%, at ${far}`]];
    return [[layout.isNearest ? "Nearest facility" : "Served by facility", String(site + 1)], ["Distance", far]];
  };
  const parts = partsOf(layout, index);
  const left = 1 - parts.reduce((sum, [, share]) => sum + share, 0);
  /** @type {[string, string][]} */
  const unserved = layout.unserved.includes(index) ? [["Not served", `${format(100 * left, 3)}%`]] : [];
  return {
    heading: count > 1 ? `${format(count, 12)} demand points` : name || "Demand point",
    lines: [
      ["Weight", format(weight, 12)],
      [data.inDegrees ? "Longitude, latitude" : "Position", about + position.join(", ")],
      ...parts.flatMap(service),
      ...unserved,
    ],
  };
}

/**
 * The index of the nearest mark that covers a point of the screen, or −1.
 * @template Mark @param {Mark[]} marks @param {(mark: Mark) => [Pair | undefined, number]} disc
 * @param {Pair} screen @returns {number}
 */
function markAt(marks, disc, screen) {
  let [found, least] = [-1, Infinity];
  marks.forEach((mark, index) => {
    const [at, radius] = disc(mark);
    const distance = at ? apart(toScreen(at), screen) : Infinity;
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
  const layout = data.layouts[chosenPlan];
  const [size, growth] = [markerSize(layout), dotGrowth()];
  const site = markAt(layout.sites, ({ at }) => [at, size + 2], screen);
  const dot = markAt(data.dots, ([at, radius]) => [at, radius * growth + 4], screen);
  const candidate = markAt(data.candidates, ([at]) => [at, 5], screen);
  const found =
    (site >= 0 && siteDetails(site)) || (candidate >= 0 && candidateDetails(candidate)) || (dot >= 0 && dotDetails(dot));
  details.hidden = !found;
  if (!found) return;
  const { heading, lines } = found;
  const list = document.createElement("dl");
  for (const [term, value] of lines) list.append(textElement("dt", term), textElement("dd", value));
  details.replaceChildren(textElement("strong", heading), list);
  const [left, top] = [details.offsetWidth, details.offsetHeight].map((extent, axis) => {
    const after = screen[axis] + 16;
    return after + extent < camera.size[axis] ? after : Math.max(after - 32 - extent, 0);
  });
  Object.assign(details.style, { left: `${left}px`, top: `${top}px` });
}

