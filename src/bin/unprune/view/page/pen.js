// Drawing sets of streets and nodes on one canvas, in pixels of the screen.

import { Raster } from "./raster.js";

/** @import { Atlas } from "./atlas.js" */
/** @import { Camera } from "./camera.js" */
/** @typedef {number[] | Uint32Array} List */

/** Those of `unprune`'s pictures, from Okabe and Ito's palette. `style.css` has them too. */
export const COLOUR = {
  paper: "#f8f7f3",
  ink: "#1c2126",
  open: "#aab1b9",
  node: "#8a929b",
  in: "#00497a",
  out: "#d55e00",
  plan: "#ffd447",
  planEdge: "#a67c00",
  start: "#00795a",
  lit: "#b5177e",
  region: "#f9dfee",
  pruned: "#e2dbfb",
  reopened: "#a9ecd0",
};

/** More lines or marks than this are drawn as pixels. */
export const MAX_SHAPES = 9000;
/** One long path takes far longer than many short ones. */
const BUNCH = 64;

export class Pen {
  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Atlas} atlas
   * @param {Camera} camera
   */
  constructor(context, atlas, camera) {
    this.context = context;
    this.atlas = atlas;
    this.camera = camera;
    /** How long a typical edge is on the screen. */
    this.spacing = atlas.spacing * camera.scale;
    /** How wide an open street is. */
    this.width = this.spacing < 16 * atlas.crowding ? 1 : Math.min(1 + this.spacing / 45, 3.2);
    context.lineJoin = "round";
  }

  /** @type {(node: number) => [number, number]} */
  at = (node) => this.camera.toScreen(...this.atlas.at(node));

  /** @type {(edges: List, colour: string, width: number, dash?: number[]) => void} */
  streets(edges, colour, width, dash = []) {
    const { context } = this;
    if (edges.length > MAX_SHAPES) {
      // Where lines lie on each other each is faint, so that dense parts still show a shape.
      const faint = Math.max(64, Math.min(230, 70 * this.spacing) / this.atlas.crowding);
      const raster = this.#raster(edges, 1, width > 1 ? 255 : faint);
      return this.#blot(raster.painted(dash.length ? hatching(context, colour, 2) : colour), width);
    }
    const { xy, ends, bends } = this.atlas;
    const { screenX, screenY } = this.camera;
    Object.assign(context, {
      strokeStyle: colour,
      lineWidth: width,
      lineCap: dash.length || width <= 1 ? "butt" : "round",
    });
    context.setLineDash(dash);
    this.#inBunches(edges, "stroke", (edge) => {
      const [tail, head, course] = [2 * ends[2 * edge], 2 * ends[2 * edge + 1], bends[edge]];
      context.moveTo(screenX(xy[tail]), screenY(xy[tail + 1]));
      for (let i = 0; i < course.length; i += 2)
        context.lineTo(screenX(course[i]), screenY(course[i + 1]));
      context.lineTo(screenX(xy[head]), screenY(xy[head + 1]));
    });
    context.setLineDash([]);
  }

  /** Broad, blurred lines, for any number of edges. @type {(edges: List, colour: string, width: number) => void} */
  patch(edges, colour, width) {
    const raster = this.#raster(edges, width, 600);
    this.context.imageSmoothingEnabled = true;
    this.context.drawImage(
      raster.painted(colour),
      0,
      0,
      raster.width * width,
      raster.height * width,
    );
  }

  /** @type {(nodes: List, shape: "disc" | "diamond" | "cross", colour: string, size: number) => void} */
  nodes(nodes, shape, colour, size) {
    const { context, camera } = this;
    if (nodes.length > MAX_SHAPES) {
      const raster = Raster.of(camera.width, camera.height);
      for (const node of nodes) raster.dot(...this.at(node));
      return this.#blot(raster.painted(colour), size);
    }
    Object.assign(context, {
      fillStyle: colour,
      strokeStyle: colour,
      lineWidth: Math.max(1, size / 2.2),
      lineCap: "round",
    });
    this.#inBunches(nodes, shape === "cross" ? "stroke" : "fill", (node) => {
      const [x, y] = this.at(node);
      if (shape === "cross") {
        this.path([x - size, y - size, x + size, y + size]);
        this.path([x - size, y + size, x + size, y - size]);
      } else if (shape === "diamond") {
        this.path([x - size, y, x, y - size, x + size, y, x, y + size]);
      } else {
        context.moveTo(x + size, y);
        context.arc(x, y, size, 0, 2 * Math.PI);
      }
    });
  }

  /** Arrowheads, each given as x, y and an angle. @type {(heads: number[][], colour: string, size: number) => void} */
  arrows(heads, colour, size) {
    Object.assign(this.context, {
      strokeStyle: colour,
      lineWidth: Math.max(1.3, size / 2.6),
      lineCap: "round",
    });
    this.#inBunches(heads, "stroke", ([x, y, angle]) => {
      const [dx, dy] = [size * Math.cos(angle), size * Math.sin(angle)];
      this.path([
        x - dx / 2 - dy,
        y - dy / 2 + dx,
        x + dx / 2,
        y + dy / 2,
        x - dx / 2 + dy,
        y - dy / 2 - dx,
      ]);
    });
  }

  /** @type {(x: number, y: number, radius: number, fill: string | undefined, rim: string, width?: number) => void} */
  circle(x, y, radius, fill, rim, width = 2) {
    const { context } = this;
    Object.assign(context, {
      fillStyle: fill ?? "transparent",
      strokeStyle: rim,
      lineWidth: width,
    });
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
  }

  /** Adds points of the screen to the open path. @param {number[]} points */
  path(points) {
    this.context.moveTo(points[0], points[1]);
    for (let i = 2; i < points.length; i += 2) this.context.lineTo(points[i], points[i + 1]);
  }

  /** @type {(size: number, weight?: number) => void} */
  setFont(size, weight = 500) {
    const font = `${weight} ${size}px Inter, system-ui, sans-serif`;
    Object.assign(this.context, { font, textAlign: "center", textBaseline: "middle" });
  }

  /** @type {<T>(items: ArrayLike<T>, finish: "stroke" | "fill", trace: (item: T) => void) => void} */
  #inBunches(items, finish, trace) {
    for (let first = 0; first < items.length; first += BUNCH) {
      this.context.beginPath();
      for (let i = first; i < Math.min(first + BUNCH, items.length); i++) trace(items[i]);
      this.context[finish]();
    }
  }

  /** The edges in pixels that are `grain` wide. @type {(edges: List, grain: number, ink: number) => Raster} */
  #raster(edges, grain, ink) {
    const { camera } = this;
    const { xy, ends, bends } = this.atlas;
    const raster = Raster.of(camera.width / grain, camera.height / grain);
    const [scale, left, top] = [camera.scale, camera.screenX(0), camera.screenY(0)].map(
      (it) => it / grain,
    );
    for (let place = 0; place < edges.length; place++) {
      const edge = edges[place];
      const course = bends[edge];
      let x = xy[2 * ends[2 * edge]] * scale + left;
      let y = xy[2 * ends[2 * edge] + 1] * scale + top;
      for (let i = 0; i <= course.length; i += 2) {
        const toX = (i < course.length ? course[i] : xy[2 * ends[2 * edge + 1]]) * scale + left;
        const toY =
          (i < course.length ? course[i + 1] : xy[2 * ends[2 * edge + 1] + 1]) * scale + top;
        raster.line(x, y, toX, toY, ink);
        x = toX;
        y = toY;
      }
    }
    return raster;
  }

  /** Puts down a drawing in single pixels, thickened. @type {(sheet: OffscreenCanvas, width: number) => void} */
  #blot(sheet, width) {
    const offsets =
      width < 2
        ? [[0, 0]]
        : [
            [-1, 0],
            [0, -1],
            [0, 1],
            [1, 0],
          ];
    for (const [x, y] of offsets) this.context.drawImage(sheet, x, y);
  }
}

/** Slanted stripes, `period` pixels apart. @type {(context: CanvasRenderingContext2D, colour: string, period: number) => CanvasPattern} */
export function hatching(context, colour, period) {
  const tile = Raster.of(period, period);
  for (let x = 0; x < period; x++) tile.dot(x, period - 1 - x);
  return /** @type {CanvasPattern} */ (
    context.createPattern(tile.painted(colour).transferToImageBitmap(), "repeat")
  );
}
