// Which part of the graph is on the screen. Both axes have one scale, so proportions are true.

/** @import { Atlas, Box } from "./atlas.js" */

/** In pixels: the longest that a typical edge gets by zooming, and by fitting. */
const [MAX_SPACING, FITTED_SPACING] = [1500, 150];

export class Camera {
  /** The point of the graph in the middle of the screen. */
  x = 0;
  y = 0;
  /** Pixels for each unit of the graph. */
  scale = 1;
  width = 1;
  height = 1;

  /** @param {number} x */
  screenX = (x) => (x - this.x) * this.scale + this.width / 2;
  /** @param {number} y */
  screenY = (y) => (y - this.y) * this.scale + this.height / 2;

  /** @type {(x: number, y: number) => [number, number]} */
  toScreen = (x, y) => [this.screenX(x), this.screenY(y)];

  /** @type {(x: number, y: number) => [number, number]} */
  toGraph = (x, y) => [
    this.x + (x - this.width / 2) / this.scale,
    this.y + (y - this.height / 2) / this.scale,
  ];

  /** What is on the screen, or within `margin` pixels of it. @type {(margin: number) => Box} */
  box(margin) {
    return [
      ...this.toGraph(-margin, -margin),
      ...this.toGraph(this.width + margin, this.height + margin),
    ];
  }

  /** Shows a box, clear of the controls above and below. @type {(atlas: Atlas, box: Box) => void} */
  fit(atlas, [left, top, right, bottom]) {
    const across = (0.88 * this.width) / (right - left);
    const down = Math.max(this.height - 165, 0.6 * this.height) / (bottom - top);
    const closest = (atlas.header.grid ? 40 : FITTED_SPACING) / atlas.spacing;
    this.scale = Math.min(across, down, closest);
    [this.x, this.y] = [(left + right) / 2, (top + bottom) / 2 - 18 / this.scale];
  }

  /** @type {(dx: number, dy: number) => void} */
  pan(dx, dy) {
    this.x -= dx / this.scale;
    this.y -= dy / this.scale;
  }

  /** Zooms about a point of the screen. @type {(atlas: Atlas, factor: number, x: number, y: number) => void} */
  zoom(atlas, factor, x, y) {
    const [left, top, right, bottom] = atlas.bounds;
    const side = Math.max(right - left, bottom - top, atlas.spacing);
    const [fixedX, fixedY] = this.toGraph(x, y);
    const least = Math.min(100 / side, this.scale);
    this.scale = Math.max(least, Math.min(this.scale * factor, MAX_SPACING / atlas.spacing));
    this.pan(x - this.screenX(fixedX), y - this.screenY(fixedY));
  }
}
