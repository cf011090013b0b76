// Draws what lies under the marks, and the names of towns.
/* global FAINT, FONT, INK, camera, data, drawTiles, inView, onMap, path, toScreen */
/* exported drawGround, drawLayer, drawTowns */

/** @param {Pen} pen @param {Layer} layer @returns {void} */
function drawLayer(pen, layer) {
  onMap(pen, layer.unit, (pixel) => {
    pen.fillStyle = pen.strokeStyle = layer.colour;
    if (!layer.width) return pen.fill(path(layer.path), "evenodd");
    pen.lineWidth = layer.width * pixel;
    pen.stroke(path(layer.path));
  });
}

/** @param {Pen} pen @param {Layout} layout @param {Layer | undefined} land @returns {void} */
function drawAreas(pen, layout, land) {
  const unit = land?.unit ?? 1;
  onMap(pen, unit, () => {
    if (land) pen.clip(path(land.path), "evenodd");
    pen.scale(1 / unit, 1 / unit);
    pen.globalAlpha = 0.09;
    for (const site of layout.sites) {
      pen.fillStyle = site.colour;
      pen.fill(path(site.area));
    }
  });
  onMap(pen, data.outlines.unit || 1, (pixel) => {
    pen.lineWidth = 0.6 * pixel;
    pen.strokeStyle = `${INK}4d`;
    data.outlines.paths.forEach((outline, dot) => {
      pen.fillStyle = `${layout.sites[layout.owners[dot]]?.colour ?? FAINT}38`;
      pen.fill(path(outline), "evenodd");
      pen.stroke(path(outline));
    });
  });
}

/** Says whether a street map shows. @param {Pen} pen @param {Layout} layout @returns {boolean} */
function drawGround(pen, layout) {
  const { layers, land, overlays, streetMap } = data.ground;
  for (const layer of layers) drawLayer(pen, layer);
  const hasStreets = streetMap ? drawTiles(pen, streetMap) : false;
  drawAreas(pen, layout, hasStreets || land === undefined ? undefined : layers[land]);
  onMap(pen, 1, (pixel) => {
    pen.lineWidth = pixel;
    pen.strokeStyle = INK;
    pen.globalAlpha = 0.07;
    pen.stroke(path(data.grid.lines));
    pen.globalAlpha = 0.45;
    pen.setLineDash([2 * pixel, 3 * pixel]);
    pen.stroke(path(layout.borders));
  });
  for (const layer of overlays) drawLayer(pen, layer);
  pen.font = `11px ${FONT}`;
  pen.fillStyle = FAINT;
  // The labels are spaced for the whole view, and would collide in a much smaller one.
  for (const label of camera.scale > 0.6 ? data.grid.labels : []) pen.fillText(label.text, ...toScreen(label.at));
  return hasStreets;
}

/**
 * Names as many towns as have room, clear of these marks, as `ground/towns.rs` does in a picture.
 * @param {Pen} pen @param {Pair[]} marks @param {number} markSize @returns {void}
 */
function drawTowns(pen, marks, markSize) {
  const size = 12;
  /** @type {[middle: Pair, half: Pair][]} */
  const taken = marks.map((at) => [at, [markSize + 1, markSize + 1]]);
  Object.assign(pen, { font: `${size}px ${FONT}`, fillStyle: "#3d4752", strokeStyle: "#ffffffc0", lineWidth: 3 });
  for (const [town, name] of data.ground.towns) {
    const [x, y] = toScreen(town);
    if (!inView([x, y])) continue;
    const half = [0.29 * size * name.length, 0.6 * size];
    const isFree = (/** @type {number[]} */ at) =>
      [0, 1].every((k) => at[k] > half[k] && at[k] + half[k] < camera.size[k]) &&
      taken.every(([other, room]) => [0, 1].some((k) => Math.abs(at[k] - other[k]) >= half[k] + room[k]));
    const beside = (/** @type {number} */ gap) => {
      const [across, down] = half.map((part) => part + gap * size);
      return [[x + across, y], [x - across, y], [x, y - down], [x, y + down]];
    };
    const isAtMark = marks.some((mark) => Math.max(Math.abs(mark[0] - x), Math.abs(mark[1] - y)) < markSize + 4);
    const at = beside(isAtMark ? 1.6 : 0.35).find(isFree);
    if (!at) continue;
    taken.push([[at[0], at[1]], [half[0] + 3 * size, half[1] + 3 * size]]);
    pen.fillRect(x - 1.5, y - 1.5, 3, 3);
    pen.strokeText(name, at[0], at[1] + 0.35 * size);
    pen.fillText(name, at[0], at[1] + 0.35 * size);
  }
}

