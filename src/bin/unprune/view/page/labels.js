// The names of streets and nodes, where there is room for them.

import { pinsOf } from "./layers.js";
import { IN } from "./model.js";
import { COLOUR } from "./pen.js";
import { caption, isCalledByStreets, nodeTitle } from "./words.js";

/** @import { Scene } from "./layers.js" */
/** @import { Pen } from "./pen.js" */

const [MAX_STREETS, MAX_NODES] = [3000, 350];
/** In pixels: the squares in which room is claimed, and how far apart a street's name repeats. */
const [SQUARE, REPEAT] = [8, 340];

/** @type {(pen: Pen, scene: Scene) => void} */
export function drawLabels(pen, scene) {
  const { atlas } = pen;
  const { nodes, streets } = scene.visible;
  const sheet = new Sheet(pen);
  if (!atlas.header.grid && nodes.length <= MAX_NODES) labelNodes(sheet, scene);
  if (atlas.hasStreetNames && streets.length <= MAX_STREETS) labelStreets(sheet, scene);
}

/** A canvas that knows which parts of it are taken. */
class Sheet {
  /** @type {Set<number>} */
  #taken = new Set();

  /** @param {Pen} pen */
  constructor(pen) {
    this.pen = pen;
  }

  /** @type {(x: number, y: number) => number} */
  #square = (x, y) => Math.floor(x / SQUARE) + 4096 * Math.floor(y / SQUARE);

  /** @type {(x: number, y: number, radius: number) => void} */
  claim(x, y, radius) {
    for (const dx of [-radius, 0, radius]) {
      for (const dy of [-radius, 0, radius]) this.#taken.add(this.#square(x + dx, y + dy));
    }
  }

  /** @param {number} edge */
  claimEdge(edge) {
    const line = this.pen.atlas.line(edge);
    for (let i = 0; i + 2 < line.length; i += 2) {
      const [[x, y], [toX, toY]] = [i, i + 2].map((at) =>
        this.pen.camera.toScreen(line[at], line[at + 1]),
      );
      const steps = Math.min(Math.hypot(toX - x, toY - y) / 4, 1000);
      for (let step = 0; step < steps; step++) {
        this.#taken.add(
          this.#square(x + ((toX - x) * step) / steps, y + ((toY - y) * step) / steps),
        );
      }
    }
  }

  /**
   * Writes a text, unless it would touch what is taken or the border, and says whether it did.
   * @type {(text: string, x: number, y: number, angle: number, colour: string) => boolean}
   */
  write(text, x, y, angle, colour) {
    const { context, camera } = this.pen;
    const half = context.measureText(text).width / 2 + 2;
    const squares = [];
    for (let along = -half; along <= half; along += SQUARE / 2) {
      for (const aside of [-4, 4]) {
        const atX = x + along * Math.cos(angle) - aside * Math.sin(angle);
        const atY = y + along * Math.sin(angle) + aside * Math.cos(angle);
        const square = this.#square(atX, atY);
        if (
          atX < 0 ||
          atY < 0 ||
          atX > camera.width ||
          atY > camera.height ||
          this.#taken.has(square)
        )
          return false;
        squares.push(square);
      }
    }
    for (const square of squares) this.#taken.add(square);
    context.save();
    context.translate(x, y);
    context.rotate(angle);
    Object.assign(context, { strokeStyle: `${COLOUR.paper}d0`, lineWidth: 3, fillStyle: colour });
    context.strokeText(text, 0, 0);
    context.fillText(text, 0, 0);
    context.restore();
    return true;
  }
}

/** Each name goes on the side of its node that is farthest from the edges. @type {(sheet: Sheet, scene: Scene) => void} */
function labelNodes(sheet, { model, visible }) {
  const { pen } = sheet;
  const { atlas } = pen;
  const pinned = new Set(pinsOf(model).map((pin) => pin.node));
  const nodes = Array.from(visible.nodes).filter((node) => !isCalledByStreets(atlas, node));
  nodes.sort((one, other) => +pinned.has(other) - +pinned.has(one));
  for (const node of nodes) sheet.claim(...pen.at(node), 0);
  pen.setFont(pen.spacing > 90 ? 13 : 11);
  for (const node of nodes) {
    const [[x, y], text] = [pen.at(node), shortened(nodeTitle(atlas, node))];
    const angles = Array.from(atlas.incident(node).subarray(0, 16), (edge) => {
      const [toX, toY] = pen.at(atlas.otherEnd(edge, node));
      return Math.atan2(toY - y, toX - x);
    });
    const crowding = (/** @type {number[]} */ [dx, dy]) =>
      Math.max(...angles.map((angle) => dx * Math.cos(angle) + dy * Math.sin(angle)), -1);
    const sides = [
      [0, 1],
      [0, -1],
      [1, 0],
      [-1, 0],
    ].sort((one, other) => crowding(one) - crowding(other));
    const gap = pinned.has(node) ? 21 : 12;
    const across = gap + pen.context.measureText(text).width / 2;
    sides.some(([dx, dy]) => sheet.write(text, x + dx * across, y + dy * (gap + 5), 0, COLOUR.ink));
  }
}

/** Each name goes beside its street, and keeps off the plan and the signs. @type {(sheet: Sheet, scene: Scene) => void} */
function labelStreets(sheet, { model, visible }) {
  const { pen } = sheet;
  const { atlas } = pen;
  const planned = new Set(model.plan?.edges.flatMap(atlas.ways));
  const signed = new Set(model.live.flatMap((row) => row.edges.flatMap(atlas.ways)));
  visible.streets.filter((edge) => planned.has(edge)).forEach((edge) => sheet.claimEdge(edge));
  for (const edge of visible.streets.filter((it) => signed.has(it))) {
    const { x, y } = atlas.middle(edge);
    sheet.claim(...pen.camera.toScreen(x, y), 8);
  }
  for (const { node } of pinsOf(model)) sheet.claim(...pen.at(node), 11);
  pen.setFont(pen.spacing > 90 ? 12 : 10.5);
  /** Where each name has been written. @type {Map<string, number[][]>} */
  const places = new Map();
  // What a constraint names or forces is named first, and however short it is.
  const matters = (/** @type {number} */ edge) =>
    signed.has(edge) ||
    atlas.ways(edge).some((index) => model.presence({ kind: "edge", index }) === IN);
  const all = stretches(pen, visible.streets).map((it) =>
    matters(it.edge) ? { ...it, room: it.room + 1000 } : it,
  );
  for (const { edge, room, x, y, angle } of all.sort((one, other) => other.room - one.room)) {
    const text = shortened(caption(atlas, atlas.edgeCaptions[edge]));
    const others = places.get(text) ?? [];
    if (
      room < 5.6 * text.length ||
      others.some(([atX, atY]) => Math.hypot(x - atX, y - atY) < REPEAT)
    )
      continue;
    const aside = signed.has(edge) ? 28 : planned.has(edge) ? 20 : pen.width + 7;
    const isWritten = sheet.write(
      text,
      x + aside * Math.sin(angle),
      y - aside * Math.cos(angle),
      angle,
      "#69717a",
    );
    if (isWritten) places.set(text, [...others, [x, y]]);
  }
}

/** @param {string} text */
const shortened = (text) => (text.length > 32 ? `${text.slice(0, 31)}…` : text);

/**
 * The named streets that are nearly straight, with the room for a name. That may run on past both
 * crossings, if the street does.
 * @param {Pen} pen
 * @param {Uint32Array} streets
 */
function stretches({ atlas, camera }, streets) {
  return Array.from(streets).flatMap((edge) => {
    const name = atlas.edgeCaptions[edge];
    const ends = [atlas.tail(edge), atlas.head(edge)];
    const [[fromX, fromY], [toX, toY]] = ends.map(atlas.at);
    const chord = Math.hypot(toX - fromX, toY - fromY);
    if (!name || chord * camera.scale < 28) return [];
    const middle = atlas.middle(edge);
    if (middle.length > 1.03 * chord) return [];
    const goesOn = (/** @type {number} */ node) =>
      atlas
        .incident(node)
        .some((it) => atlas.edgeCaptions[it] === name && !atlas.ways(edge).includes(it));
    const room = chord * camera.scale * (ends.every(goesOn) ? 2.2 : 1.1);
    const [x, y] = camera.toScreen(middle.x, middle.y);
    return { edge, room, x, y, angle: Math.atan((toY - fromY) / (toX - fromX)) };
  });
}
