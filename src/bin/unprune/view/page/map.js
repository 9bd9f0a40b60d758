// The map: a stack of canvases, each of which is drawn again only when what it shows has changed.

import { Camera } from "./camera.js";
import { changeDetector, element } from "./dom.js";
import { drawLabels } from "./labels.js";
import { drawBase, drawMarks, drawState, pinsOf } from "./layers.js";
import { COLOUR, Pen } from "./pen.js";

/** @import { Box } from "./atlas.js" */
/** @import { Scene } from "./layers.js" */
/** @import { Model } from "./model.js" */
/** @import { Item } from "./server.js" */

/** In milliseconds. A map that takes longer to draw is only shifted while it moves. */
const [QUICK, REST] = [20, 90];

/** @type {typeof drawBase} */
function drawNamedState(pen, scene) {
  drawState(pen, scene);
  drawLabels(pen, scene);
}

/** From the bottom up, each with what it depends on besides the camera. @type {[typeof drawBase, (scene: Scene) => unknown[]][]} */
const LAYERS = [
  [drawBase, () => []],
  [drawNamedState, ({ model }) => [model.revision, model.plan, model.focus]],
  [drawMarks, ({ model, hover }) => [model.revision, model.focus, model.selection, hover]],
];

export class MapView {
  camera = new Camera();
  /** The camera as it was at the last drawing. */
  #drawn = { x: 0, y: 0, scale: 1 };
  #hasMoved = changeDetector();
  #duration = 0;
  #rest = 0;

  /**
   * @param {HTMLElement} frame
   * @param {Model} model
   * @param {() => void} show Asks for a call of `draw`.
   */
  constructor(frame, model, show) {
    this.frame = frame;
    this.show = show;
    /** @type {Scene} */
    this.scene = { model, visible: model.atlas.within([0, 0, 0, 0]), hover: undefined };
    this.layers = LAYERS.map(([draw, inputs]) => ({
      draw,
      inputs,
      canvas: element("canvas", {}),
      hasChanged: changeDetector(),
    }));
    this.stack = element(
      "div",
      { className: "stack" },
      ...this.layers.map((layer) => layer.canvas),
    );
    frame.prepend(this.stack);
    this.#measure();
    this.camera.fit(model.atlas, model.atlas.bounds);
    const resize = () => {
      this.#measure();
      show();
    };
    new ResizeObserver(resize).observe(frame);
  }

  #measure() {
    this.camera.width = Math.max(1, this.frame.clientWidth);
    this.camera.height = Math.max(1, this.frame.clientHeight);
  }

  draw() {
    const { camera, scene } = this;
    const { atlas } = scene.model;
    if (this.#rest) {
      const [x, y] = camera.toScreen(this.#drawn.x, this.#drawn.y);
      const shift = `translate(${x - camera.width / 2}px, ${y - camera.height / 2}px)`;
      this.stack.style.transform = `${shift} scale(${camera.scale / this.#drawn.scale})`;
      return;
    }
    const began = performance.now();
    const density = Math.min(devicePixelRatio, 2);
    const hasMoved = this.#hasMoved(
      atlas,
      camera.x,
      camera.y,
      camera.scale,
      camera.width,
      camera.height,
      density,
    );
    if (hasMoved)
      scene.visible = atlas.within(camera.box(20 + (atlas.header.grid ? camera.scale : 0)));
    for (const { draw, inputs, canvas, hasChanged } of this.layers) {
      if (!hasChanged(scene.visible, ...inputs(scene))) continue;
      const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
      const [width, height] = [camera.width, camera.height].map((side) =>
        Math.round(side * density),
      );
      if (canvas.width !== width || canvas.height !== height)
        Object.assign(canvas, { width, height });
      context.setTransform(density, 0, 0, density, 0, 0);
      context.clearRect(0, 0, camera.width, camera.height);
      draw(new Pen(context, atlas, camera), scene);
    }
    this.stack.style.transform = "";
    this.#drawn = { x: camera.x, y: camera.y, scale: camera.scale };
    // A canvas only records its calls. They have been carried out by the next task.
    if (hasMoved) setTimeout(() => (this.#duration = performance.now() - began));
  }

  /** Says that a gesture has moved the camera, and may go on. */
  moved() {
    clearTimeout(this.#rest);
    const settle = () => {
      this.#rest = 0;
      this.show();
    };
    this.#rest = this.#duration > QUICK ? window.setTimeout(settle, REST) : 0;
    this.show();
  }

  /** @param {Box} box */
  fit(box) {
    this.camera.fit(this.scene.model.atlas, box);
    this.show();
  }

  /** @type {(factor: number, x?: number, y?: number) => void} */
  zoom(factor, x = this.camera.width / 2, y = this.camera.height / 2) {
    this.camera.zoom(this.scene.model.atlas, factor, x, y);
    this.moved();
  }

  /** @param {Scene["hover"]} hover */
  point(hover) {
    this.scene.hover = hover;
    this.show();
  }

  /** @type {(x: number, y: number, reach: number) => import("./layers.js").Pin | undefined} */
  pinAt(x, y, reach) {
    const { model } = this.scene;
    return pinsOf(model).findLast(({ node }) => {
      const [atX, atY] = this.camera.toScreen(...model.atlas.at(node));
      return Math.hypot(x - atX, y - atY) <= reach;
    });
  }

  /**
   * What is at a point of the screen, or within `reach` pixels of it.
   * @type {(x: number, y: number, reach: number, wantsNode: boolean) => Item | undefined}
   */
  pick(screenX, screenY, reach, wantsNode) {
    const { atlas } = this.scene.model;
    const { scale } = this.camera;
    const [x, y] = this.camera.toGraph(screenX, screenY);
    const radius = Math.max(reach / scale, atlas.header.grid ? 0.71 : 0);
    const near = atlas.within([x - radius, y - radius, x + radius, y + radius]);
    const node = nearest(near.nodes, radius, (it) =>
      Math.hypot(atlas.xy[2 * it] - x, atlas.xy[2 * it + 1] - y),
    );
    const street =
      wantsNode || atlas.header.grid
        ? undefined
        : nearest(near.streets, radius, (it) => distanceTo(atlas.line(it), x, y));
    // A node wins close up, but must leave the middle of a short street to be clicked.
    const claim = street && Math.min(8 / scale, atlas.middle(street.index).length / 4);
    if (node && (!street || node.distance <= street.distance + (claim ?? 0)))
      return { kind: "node", index: node.index };
    return street && { kind: "edge", index: street.index };
  }

  /** All the layers as one picture. */
  flattened() {
    const { width, height } = this.layers[0].canvas;
    const sheet = new OffscreenCanvas(width, height);
    const context = /** @type {OffscreenCanvasRenderingContext2D} */ (sheet.getContext("2d"));
    context.fillStyle = COLOUR.paper;
    context.fillRect(0, 0, width, height);
    for (const { canvas } of this.layers) context.drawImage(canvas, 0, 0);
    return sheet.convertToBlob();
  }
}

/** @type {(indices: Uint32Array, limit: number, measure: (index: number) => number) => { index: number, distance: number } | undefined} */
function nearest(indices, limit, measure) {
  let best;
  for (const index of indices) {
    const distance = measure(index);
    if (distance < (best?.distance ?? limit)) best = { index, distance };
  }
  return best;
}

/** @type {(line: number[], x: number, y: number) => number} */
function distanceTo(line, x, y) {
  let least = Infinity;
  for (let i = 0; i + 2 < line.length; i += 2) {
    const [dx, dy, offX, offY] = [
      line[i + 2] - line[i],
      line[i + 3] - line[i + 1],
      x - line[i],
      y - line[i + 1],
    ];
    const share = Math.max(0, Math.min(1, (offX * dx + offY * dy) / (dx * dx + dy * dy) || 0));
    least = Math.min(least, Math.hypot(offX - dx * share, offY - dy * share));
  }
  return least;
}
