// A grid, drawn as its cells.

import { Raster } from "./raster.js";

/** @import { List, Pen } from "./pen.js" */

const WALL = "#b4bac1";

/**
 * Fills the cells of these nodes. They are set as pixels and enlarged, so any number is quick.
 * @type {(pen: Pen, nodes: List, paint: string | CanvasPattern) => void}
 */
export function fillCells({ context, atlas, camera }, nodes, paint) {
  if (!nodes.length) return;
  const [left, top] = atlas.bounds;
  const [fromX, fromY, toX, toY] = camera.box(0).map((value, side) => {
    const [low, high] = [atlas.bounds[side % 2], atlas.bounds[2 + (side % 2)]];
    return Math.round(Math.max(low, Math.min(value, high)) - low);
  });
  const raster = Raster.of(toX - fromX + 1, toY - fromY + 1);
  for (let i = 0; i < nodes.length; i++) {
    raster.dot(
      atlas.xy[2 * nodes[i]] - left - fromX + 0.5,
      atlas.xy[2 * nodes[i] + 1] - top - fromY + 0.5,
    );
  }
  const [x, y] = camera.toScreen(left + fromX - 0.5, top + fromY - 0.5);
  const enlarge = (
    /** @type {CanvasDrawImage & CanvasImageSmoothing} */ onto,
    /** @type {string} */ colour,
  ) => {
    onto.imageSmoothingEnabled = camera.scale < 2;
    onto.drawImage(
      raster.painted(colour),
      x,
      y,
      raster.width * camera.scale,
      raster.height * camera.scale,
    );
  };
  if (typeof paint === "string") return enlarge(context, paint);
  // A pattern is put on after enlarging, so that it keeps its size.
  const sheet = new OffscreenCanvas(camera.width, camera.height);
  const stencil = /** @type {OffscreenCanvasRenderingContext2D} */ (sheet.getContext("2d"));
  enlarge(stencil, "#000");
  Object.assign(stencil, { globalCompositeOperation: "source-in", fillStyle: paint });
  stencil.fillRect(0, 0, camera.width, camera.height);
  context.drawImage(sheet, 0, 0);
}

/** The walls, the open cells and, close up, the lines between them. @type {(pen: Pen, nodes: List) => void} */
export function drawGrid(pen, nodes) {
  const { context, camera } = pen;
  const [left, top, right, bottom] = pen.atlas.bounds;
  const [fromX, fromY] = camera.toScreen(left - 1.5, top - 1.5);
  const [toX, toY] = camera.toScreen(right + 1.5, bottom + 1.5);
  context.fillStyle = WALL;
  context.fillRect(fromX, fromY, toX - fromX, toY - fromY);
  fillCells(pen, nodes, "#fff");
  if (camera.scale < 7) return;
  context.fillStyle = `${WALL}66`;
  const first = (/** @type {number} */ from) => (from < 0 ? from % camera.scale : from);
  for (let x = first(fromX); x < Math.min(toX, camera.width); x += camera.scale) {
    context.fillRect(Math.round(x), fromY, 1, toY - fromY);
  }
  for (let y = first(fromY); y < Math.min(toY, camera.height); y += camera.scale) {
    context.fillRect(fromX, Math.round(y), toX - fromX, 1);
  }
}
