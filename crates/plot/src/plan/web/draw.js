// Draws a plan on the canvas, as `marks.rs` does in a picture.
/* global FAINT, FONT, INK, camera, data, drawGround, drawLayer, drawTowns, inView, onMap, path, toScreen, traceCircle */
/* exported drawMap */

/** Dots grow a little as the map is magnified, so that the light ones can be seen. @returns {number} */
function dotGrowth() {
  return Math.min(camera.scale ** (camera.scale < 1 ? 0.6 : 0.3), 2.5);
}

/** @param {Layout} layout @returns {Pair[]} */
function sitesInView(layout) {
  return layout.sites.flatMap(({ at }) => (at ? [toScreen(at)] : [])).filter(inView);
}

/**
 * Half the width of a site's mark: large enough for its number, unless many are in view.
 * @param {Layout} layout @returns {number}
 */
function markerSize(layout) {
  const seen = sitesInView(layout).length;
  if (seen > data.mostNumbered * Math.min(camera.size[0] / 700, 1)) return seen > 400 ? 3 : 4.5;
  return layout.sites.length < 100 ? 11 : 15;
}

/** Who serves a dot. @param {Layout} layout @param {number} dot @returns {Part[]} */
function partsOf({ splits, owners, distances }, dot) {
  return splits[dot] ?? (owners[dot] < 0 ? [] : [[owners[dot], 1, distances[dot]]]);
}

/**
 * The roads that are reached or the lines from dots to their sites, and the sites' circles.
 * @param {Pen} pen @param {Layout} layout @returns {void}
 */
function drawReach(pen, layout) {
  for (const layer of layout.reach) drawLayer(pen, layer);
  const spokes = layout.sites.map(() => new Path2D());
  (layout.spokeOpacity ? data.dots : []).forEach(([from], dot) => {
    for (const [site] of partsOf(layout, dot)) {
      const to = layout.sites[site].at;
      if (!to || Math.abs(to[0] - from[0]) > data.longestStep) continue;
      spokes[site].moveTo(...from);
      spokes[site].lineTo(...to);
    }
  });
  onMap(pen, 1, (pixel) => {
    layout.sites.forEach((site, index) => {
      Object.assign(pen, { strokeStyle: site.colour, lineWidth: pixel, globalAlpha: layout.spokeOpacity });
      pen.setLineDash([]);
      pen.stroke(spokes[index]);
      Object.assign(pen, { lineWidth: 1.2 * pixel, globalAlpha: 1 });
      pen.setLineDash([5 * pixel, 4 * pixel]);
      pen.stroke(path(site.circle));
    });
  });
}

/** @param {Pen} pen @param {Layout} layout @returns {void} */
function drawDots(pen, layout) {
  const growth = dotGrowth();
  const unserved = new Set(layout.unserved);
  Object.assign(pen, { globalAlpha: 0.65, strokeStyle: "#c1121f", lineWidth: 1 });
  data.dots.forEach(([at, radius, weight], dot) => {
    const screen = toScreen(at);
    if (!inView(screen)) return;
    traceCircle(pen, screen, radius * growth);
    if (unserved.has(dot)) {
      pen.fillStyle = "#fff";
      pen.fill();
      pen.globalAlpha = 1;
      pen.stroke();
      pen.globalAlpha = 0.65;
    } else if (!layout.splits[dot]) {
      pen.fillStyle = (weight > 0 && layout.sites[layout.owners[dot]]?.colour) || FAINT;
      return pen.fill();
    }
    let angle = -Math.PI / 2;
    for (const [site, share] of partsOf(layout, dot)) {
      pen.fillStyle = layout.sites[site].colour;
      pen.beginPath();
      pen.moveTo(...screen);
      pen.arc(...screen, radius * growth, angle, (angle += 2 * Math.PI * share));
      pen.fill();
    }
  });
  Object.assign(pen, { globalAlpha: 1, lineWidth: 1.5 });
  for (const [at, radius] of layout.ringed.map((dot) => data.dots[dot])) {
    traceCircle(pen, toScreen(at), radius * growth + 2.5);
    pen.stroke();
  }
}

/** @param {Pen} pen @returns {void} */
function drawCandidates(pen) {
  const size = 4.5 * Math.min(dotGrowth(), 1.3);
  Object.assign(pen, { fillStyle: "#fff", strokeStyle: INK, lineWidth: 1 });
  for (const [x, y] of data.candidates.map(([at]) => toScreen(at)).filter(inView)) {
    const diamond = new Path2D(`M${x} ${y - size}l${size} ${size} ${-size} ${size} ${-size} ${-size}z`);
    pen.fill(diamond);
    pen.stroke(diamond);
  }
}

/**
 * @param {Pen} pen @param {Site} site @param {number} number @param {Pair} screen
 * @param {number} size @returns {void}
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

/** @param {HTMLCanvasElement} canvas @param {Layout} layout @param {number} density @returns {void} */
function drawMap(canvas, layout, density) {
  const pen = canvas.getContext("2d");
  if (!pen) return;
  // Setting the size also clears the canvas and resets the pen.
  canvas.width = Math.round(camera.size[0] * density);
  canvas.height = Math.round(camera.size[1] * density);
  pen.scale(density, density);
  pen.lineJoin = "round";
  const hasStreets = drawGround(pen, layout);
  drawReach(pen, layout);
  drawDots(pen, layout);
  drawCandidates(pen);
  const size = markerSize(layout);
  pen.textAlign = "center";
  if (!hasStreets) drawTowns(pen, sitesInView(layout), size);
  pen.font = `bold 12px ${FONT}`;
  layout.sites.forEach((site, index) => {
    if (site.at && inView(toScreen(site.at))) drawSite(pen, site, index + 1, toScreen(site.at), size);
  });
}

