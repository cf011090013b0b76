// Writes names on the map, as many as have room.
/* global ALERT, FAINT, FONT, INK, apart, camera, data, inView, plan, rowName, toScreen */
/* exported drawLabels */

const LABEL_SIZE = 12;
/** The rows at fault are named while no more than this many are in view. */
const MOST_FAULTS_NAMED = 12;
/** @typedef {[middle: Pair, half: Pair]} Box */

/**
 * Writes a text beside a point where it is clear of these boxes, and gives its own.
 * @param {Pen} pen @param {Box[]} taken @param {string} text @param {Pair} screen
 * @param {number} gap @returns {Box | undefined}
 */
function writeBeside(pen, taken, text, [x, y], gap) {
  if (!inView([x, y])) return undefined;
  /** @type {Pair} */
  const half = [pen.measureText(text).width / 2, 0.6 * LABEL_SIZE];
  const isFree = (/** @type {Pair} */ at) =>
    [0, 1].every((k) => at[k] > half[k] && at[k] + half[k] < camera.size[k]) &&
    taken.every(([other, room]) => [0, 1].some((k) => Math.abs(at[k] - other[k]) >= half[k] + room[k]));
  const [across, down] = half.map((part) => part + gap);
  /** @type {Pair[]} */
  const places = [[x + across, y], [x - across, y], [x, y - down], [x, y + down]];
  const at = places.find(isFree);
  if (!at) return undefined;
  pen.strokeText(text, at[0], at[1] + 0.35 * LABEL_SIZE);
  pen.fillText(text, at[0], at[1] + 0.35 * LABEL_SIZE);
  return [at, half];
}

/**
 * Names the rows at fault, the facilities, the sources, today's sites, and then towns as `ground/towns.rs` does.
 * @param {Pen} pen @param {Pair[]} marks @param {number} markSize @param {boolean} hasTowns
 * @returns {void}
 */
function drawLabels(pen, marks, markSize, hasTowns) {
  /** @type {Box[]} */
  const taken = marks.map((at) => [at, [markSize + 1, markSize + 1]]);
  const written = new Set();
  /** @type {(name: string, note: string, at: Pair, gap: number) => void} */
  const label = (name, note, at, gap) => {
    const text = (name.length > 28 ? `${name.slice(0, 27)}…` : name) + note;
    const box = name && !written.has(`${name} ${at}`) && writeBeside(pen, taken, text, toScreen(at), gap);
    if (!box) return;
    taken.push(box);
    written.add(name).add(`${name} ${at}`);
  };
  Object.assign(pen, { font: `bold ${LABEL_SIZE}px ${FONT}`, fillStyle: ALERT, strokeStyle: "#ffffffe0", lineWidth: 4 });
  const { ringed, faults, owners } = plan();
  const atFault = ringed.filter((dot) => owners[dot] < 0 && inView(toScreen(data.dots[dot][0])));
  for (const dot of atFault.length <= MOST_FAULTS_NAMED ? atFault : []) {
    const [at, radius] = data.dots[dot];
    label(rowName(dot), faults[dot] ? `: ${faults[dot]}` : "", at, radius + 7);
  }
  pen.fillStyle = INK;
  for (const { at, name } of markSize > 10 ? plan().sites : []) if (at) label(name, "", at, markSize + 9);
  for (const { at, name } of plan().sources) label(name, " (source)", at, 16);
  pen.fillStyle = FAINT;
  for (const [at, name] of markSize > 10 ? data.today : []) label(name, " (today)", at, markSize + 9);

  Object.assign(pen, { font: `${LABEL_SIZE}px ${FONT}`, fillStyle: "#3d4752", strokeStyle: "#ffffffc0", lineWidth: 3 });
  // A facility in a town often has that town's name, in another spelling.
  const named = plan().sites.flatMap(({ at, name }) => (at && written.has(name) ? [toScreen(at)] : []));
  for (const [town, name] of hasTowns ? data.ground.towns : []) {
    const [x, y] = toScreen(town);
    if (written.has(name) || !inView([x, y])) continue;
    const isAtMark = marks.some((mark) => Math.max(Math.abs(mark[0] - x), Math.abs(mark[1] - y)) < markSize + 4);
    if (isAtMark && named.some((site) => apart(site, [x, y]) < markSize + 4)) continue;
    const box = writeBeside(pen, taken, name, [x, y], (isAtMark ? 1.6 : 0.35) * LABEL_SIZE);
    if (!box) continue;
    taken.push([box[0], [box[1][0] + 3 * LABEL_SIZE, box[1][1] + 3 * LABEL_SIZE]]);
    pen.fillRect(x - 1.5, y - 1.5, 3, 3);
  }
}

