// Draws what lies under the marks.
/* global FAINT, FONT, INK, camera, data, drawTiles, onMap, path, toScreen */
/* exported drawGround, drawLayer */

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

