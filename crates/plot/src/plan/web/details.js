// Finds the marks under the pointer, and shows a card of details.
/* global NOTHING, apart, camera, data, distanceText, dotRadius, element, facilityTable, format, inView, markerSize, partsOf, picked, plan, rowName, siteName, sourceLines, textElement, toScreen */
/* exported markedAt, showDetails */

const details = element("details");
/** A card names no more of the rows that share a position. The table lists them all. */
const MOST_ROWS_ON_A_CARD = 6;

/** @typedef {{heading: string, lines: Line[]}} Details */

/** @param {number} index @returns {Details} */
function siteDetails(index) {
  const rows = facilityTable()?.rows;
  const { name, full } = plan().sites[index];
  const cells = [...(rows?.[index + 1]?.cells ?? [])].slice(1).filter((cell) => ![name, ""].includes(cell.textContent.trim()));
  return {
    heading: (name ? `Facility ${index + 1}: ${name}` : `Facility ${index + 1}`) + (full ? " (full)" : ""),
    lines: cells.map((cell) => [rows?.[0].cells[cell.cellIndex].textContent.trim() ?? "", cell.textContent]),
  };
}

/** @param {number} index @returns {Details} */
function dotDetails(index) {
  const [, , weight, count, position] = data.dots[index];
  const layout = plan();
  const about = count > 1 ? "about " : "";
  /** @type {(part: Part) => Line[]} */
  const service = ([site, share, distance]) => {
    const far = about + distanceText(distance);
    if (layout.splits[index]) return [[`${format(100 * share, 3)}% from`, `${siteName(site)}, at ${far}`]];
    return [[layout.isNearest ? "Nearest facility" : "Served by", siteName(site)], [data.distanceName, far]];
  };
  const parts = partsOf(index);
  const left = 1 - parts.reduce((sum, [, share]) => sum + share, 0);
  /** @type {Line[]} */
  const lines = [
    ["Weight", format(weight, 12)],
    [data.inDegrees ? "Longitude, latitude" : "Position", about + position.join(", ")],
    ...parts.flatMap(service),
  ];
  if (layout.unserved.includes(index)) lines.push(["Not served", `${format(100 * left, 3)}%`]);
  if (layout.faults[index]) lines.push(["At fault", layout.faults[index]]);
  return { heading: count > 1 ? `${format(count, 12)} demand points` : rowName(index), lines };
}

/** @param {number[]} dots @returns {Details} */
function sharedPositionDetails(dots) {
  /** @type {Line[]} */
  const lines = dots.slice(0, MOST_ROWS_ON_A_CARD).map((dot) => {
    const sites = partsOf(dot).map(([site]) => siteName(site));
    return [rowName(dot), `${format(data.dots[dot][2], 7)} · ${sites.join(" and ") || "not served"}`];
  });
  if (dots.length > lines.length) lines.push([`and ${dots.length - lines.length} more`, "in the table of rows"]);
  return { heading: `${dots.length} rows at this position`, lines };
}

/** What else stands at a place. @param {Pair} at @param {boolean} isOpen @returns {Line[]} */
function otherSites(at, isOpen) {
  /** @type {(sites: [Pair, string][], term: string, fate: string) => Line[]} */
  const here = (sites, term, fate) =>
    sites.filter(([own]) => apart(own, at) === 0).map(([, name]) => [term, name ? `${name}, ${fate}` : fate]);
  const today = here(data.today, "Today's site", isOpen ? "kept" : "closed");
  return isOpen ? today : [...today, ...here(data.candidates, "Candidate", "not chosen")];
}

/**
 * The index of the nearest mark that covers a point of the screen, or −1.
 * @template Mark @param {Mark[]} marks
 * @param {(mark: Mark, index: number) => [Pair | undefined, number]} disc
 * @param {Pair} screen @returns {number}
 */
function markAt(marks, disc, screen) {
  let [found, least] = [-1, Infinity];
  marks.forEach((mark, index) => {
    const [at, radius] = disc(mark, index);
    const distance = at ? apart(toScreen(at), screen) : Infinity;
    if (distance <= radius && distance < least) [found, least] = [index, distance];
  });
  return found;
}

/** What is within `slack` of a point of the screen. @param {Pair} screen @param {number} slack @returns {Picked} */
function markedAt(screen, slack) {
  const [{ sites, sources }, size] = [plan(), markerSize()];
  const site = markAt(sites, ({ at }) => [at, size + slack / 2], screen);
  if (site >= 0) return { site, dots: [], at: sites[site].at };
  const at =
    sources[markAt(sources, ({ at }) => [at, 11], screen)]?.at ??
    data.candidates[markAt(data.candidates, ([at]) => [at, 5], screen)]?.[0] ??
    data.dots[markAt(data.dots, ([at], dot) => [at, dotRadius(dot) + slack], screen)]?.[0] ??
    data.today[markAt(data.today, ([at]) => [at, size + 6], screen)]?.[0];
  return at ? { site, dots: [...data.dots.keys()].filter((dot) => apart(data.dots[dot][0], at) === 0), at } : NOTHING;
}

/** The card stands beside its mark, or under the map if that is narrow. @param {Picked} shown @returns {void} */
function showDetails({ site, dots, at }) {
  details.hidden = !at || !inView(toScreen(at));
  if (!at || details.hidden) return;
  /** @type {Details} */
  let { heading, lines } = { heading: "", lines: [] };
  if (site >= 0) ({ heading, lines } = siteDetails(site));
  else if (dots.length) ({ heading, lines } = dots.length > 1 ? sharedPositionDetails(dots) : dotDetails(dots[0]));
  const isOpen = plan().sites.some((open) => open.at && apart(open.at, at) === 0);
  const list = document.createElement("dl");
  for (const [term, value] of [...lines, ...sourceLines(at, site), ...otherSites(at, isOpen)]) {
    list.append(textElement("dt", term), textElement("dd", value));
  }
  const card = [textElement("strong", heading), list];
  // A screen reader would read it out again at each step of a pan.
  if (details.textContent !== heading + list.textContent) details.replaceChildren(...card);
  const [[x, y], [width, height]] = [toScreen(at), camera.size];
  const isRight = x + 22 + details.offsetWidth < width;
  let left = isRight ? x + 22 : x - 22 - details.offsetWidth;
  let top = Math.max(Math.min(y - 20, height - details.offsetHeight - 4), 4);
  // The rows of a facility that was picked lie about it, so its card keeps to a corner.
  if (site >= 0 && site === picked.site && x > details.offsetWidth + 30) [left, top] = [8, 8];
  Object.assign(details.style, { left: `${left}px`, top: `${top}px` });
}

