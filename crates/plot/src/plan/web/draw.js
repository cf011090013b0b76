// Draws a plan on the canvas, as `marks.rs` does in a picture.
/* global ALERT, FAINT, FONT, INK, camera, data, drawGround, drawLabels, drawLayer, drawLegs, drawSources, inView, onMap, partsOf, path, picked, plan, serves, sourceMark, toScreen, traceCircle */
/* exported drawMap */

/** Dots grow a little as the map is magnified, so that the light ones can be seen. @returns {number} */
function dotGrowth() {
  return Math.min(camera.scale ** (camera.scale < 1 ? 0.6 : 0.3), 2.5);
}

/** A shared dot is large enough for its slices to show. @param {number} dot @returns {number} */
function dotRadius(dot) {
  return Math.max(data.dots[dot][1] * dotGrowth(), plan().splits[dot] ? 6 : 0);
}

/** @returns {Pair[]} */
function sitesInView() {
  return plan().sites.flatMap(({ at }) => (at ? [toScreen(at)] : [])).filter(inView);
}

/**
 * Half the width of a site's mark: large enough for its number, unless many are in view.
 * @returns {number}
 */
function markerSize() {
  const seen = sitesInView().length;
  if (seen > data.mostNumbered * Math.min(camera.size[0] / 700, 1)) return seen > 400 ? 3 : 4.5;
  return plan().sites.length < 100 ? 11 : 15;
}

/**
 * The roads that are reached or the lines from dots to their sites, and the sites' circles and leeway.
 * @param {Pen} pen @param {Layout} layout @returns {void}
 */
function drawReach(pen, layout) {
  for (const layer of layout.reach) drawLayer(pen, layer);
  const spokes = layout.sites.map(() => new Path2D());
  (layout.spokeOpacity ? data.dots : []).forEach(([from], dot) => {
    for (const [site] of partsOf(dot)) {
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
      pen.fillStyle = `${site.colour}40`;
      pen.fill(path(site.leeway));
      pen.stroke(path(site.leeway));
      pen.setLineDash([5 * pixel, 4 * pixel]);
      pen.stroke(path(site.circle));
    });
    Object.assign(pen, { strokeStyle: ALERT, lineWidth: 1.2 * pixel });
    pen.setLineDash([5 * pixel, 4 * pixel]);
    pen.stroke(path(layout.faultCircles));
  });
}

/** @param {Pen} pen @param {number} dot @param {boolean} isUnserved @returns {void} */
function drawDot(pen, dot, isUnserved) {
  const [{ sites, owners, splits }, [at, , weight]] = [plan(), data.dots[dot]];
  const screen = toScreen(at);
  if (!inView(screen)) return;
  const [radius, isOutlined] = [dotRadius(dot), isUnserved || splits[dot]];
  pen.globalAlpha = picked.site >= 0 && !serves(picked.site, dot) ? 0.15 : isOutlined ? 1 : 0.65;
  pen.fillStyle = isUnserved ? "#ffffffa6" : (weight > 0 && sites[owners[dot]]?.colour) || FAINT;
  traceCircle(pen, screen, radius);
  pen.fill();
  if (!isOutlined) return;
  let angle = -Math.PI / 2;
  for (const [site, share] of partsOf(dot)) {
    pen.fillStyle = sites[site].colour;
    pen.beginPath();
    pen.moveTo(...screen);
    pen.arc(...screen, radius, angle, (angle += 2 * Math.PI * share));
    pen.fill();
  }
  Object.assign(pen, { strokeStyle: isUnserved ? ALERT : INK, lineWidth: isUnserved ? 1 : 1.5 });
  traceCircle(pen, screen, radius);
  pen.stroke();
}

/** @param {Pen} pen @param {Layout} layout @returns {void} */
function drawDots(pen, { splits, unserved, ringed }) {
  const left = new Set(unserved);
  for (const dot of data.dots.keys()) if (!splits[dot]) drawDot(pen, dot, left.has(dot));
  for (const dot of Object.keys(splits).map(Number)) drawDot(pen, dot, left.has(dot));
  Object.assign(pen, { globalAlpha: 1, strokeStyle: ALERT, lineWidth: 1.5 });
  for (const dot of ringed) {
    traceCircle(pen, toScreen(data.dots[dot][0]), dotRadius(dot) + 2.5);
    pen.stroke();
  }
}

/** Rings the rows that are picked, and joins them to their facilities. @param {Pen} pen @returns {void} */
function drawPicked(pen) {
  Object.assign(pen, { strokeStyle: INK, lineWidth: 2 });
  for (const dot of picked.dots) {
    const from = data.dots[dot][0];
    traceCircle(pen, toScreen(from), dotRadius(dot) + 5);
    for (const [site] of partsOf(dot)) {
      const to = plan().sites[site].at;
      if (!to || Math.abs(to[0] - from[0]) > data.longestStep) continue;
      pen.moveTo(...toScreen(from));
      pen.lineTo(...toScreen(to));
    }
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
  if (site.full) {
    pen.fillStyle = INK;
    traceCircle(pen, [x, y], 1.6 * size);
    pen.fill();
  }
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
  drawLegs(pen, layout);
  drawCandidates(pen);
  drawPicked(pen);
  const [size, today] = [markerSize(), data.today.map(([at]) => toScreen(at))];
  Object.assign(pen, { strokeStyle: FAINT, lineWidth: 2, textAlign: "center" });
  for (const [x, y] of today) pen.strokeRect(x - size - 5, y - size - 5, 2 * size + 10, 2 * size + 10);
  drawLabels(pen, [...sitesInView(), ...today, ...layout.sources.map(sourceMark)], size, !hasStreets);
  pen.font = `bold 12px ${FONT}`;
  layout.sites.forEach((site, index) => {
    if (site.at && inView(toScreen(site.at))) drawSite(pen, site, index + 1, toScreen(site.at), size);
  });
  drawSources(pen, layout);
}

