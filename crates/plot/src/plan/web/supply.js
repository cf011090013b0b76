// Draws the sources and their legs to the facilities, as `supply.rs` does in a picture.
/* global INK, apart, format, inView, plan, siteName, toScreen */
/* exported drawLegs, drawSources, sourceLines, sourceMark */

/** A source this near to a facility is drawn beside it. */
const CLEARANCE = 14;

/** Where a source's triangle is on the screen. @param {Supplier} source @returns {Pair} */
function sourceMark(source) {
  const [x, y] = toScreen(source.at);
  const isHidden = plan().sites.some(({ at }) => at && apart(toScreen(at), [x, y]) < CLEARANCE);
  return isHidden ? [x + CLEARANCE, y - CLEARANCE] : [x, y];
}

/** @param {Pen} pen @param {Layout} layout @returns {void} */
function drawLegs(pen, { sources, sites }) {
  pen.save();
  Object.assign(pen, { strokeStyle: INK, globalAlpha: 0.55, lineCap: "round" });
  for (const { at, legs } of sources) {
    for (const [site, , width] of legs) {
      const to = sites[site].at;
      if (!to || !width) continue;
      pen.lineWidth = width;
      pen.stroke(new Path2D(`M${toScreen(at).join(" ")}L${toScreen(to).join(" ")}`));
    }
  }
  pen.restore();
}

/** @param {Pen} pen @param {Layout} layout @returns {void} */
function drawSources(pen, { sources }) {
  for (const source of sources.filter((own) => inView(sourceMark(own)))) {
    const [fillStyle, strokeStyle] = source.weight === 0 ? ["#fff", INK] : [INK, "#fff"];
    const triangle = new Path2D(`M${sourceMark(source).join(" ")}m0-10l10 17h-20z`);
    Object.assign(pen, { fillStyle, strokeStyle, lineWidth: 1.5 });
    pen.fill(triangle);
    pen.stroke(triangle);
  }
}

/**
 * What the sources at a place send, and what a facility draws.
 * @param {Pair} at @param {number} facility @returns {Line[]}
 */
function sourceLines(at, facility) {
  /** @type {Line[]} */
  const lines = [];
  for (const { at: own, name, weight, legs } of plan().sources) {
    const isHere = apart(own, at) === 0;
    if (isHere) lines.push(["Source", weight === 0 ? `${name}, not used` : name]);
    for (const [site, sent] of legs) {
      if (site === facility) lines.push([`From ${name}`, format(sent, 7)]);
      else if (isHere && facility < 0) lines.push([`To ${siteName(site)}`, format(sent, 7)]);
    }
  }
  return lines;
}
