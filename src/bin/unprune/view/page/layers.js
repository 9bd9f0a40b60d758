// What is drawn on each canvas of the map. Every state has a shape of its own besides its colour.

import { drawGrid, fillCells } from "./cells.js";
import { IN, OUT } from "./model.js";
import { COLOUR, MAX_SHAPES, hatching } from "./pen.js";

/** @import { Model, Plan } from "./model.js" */
/** @import { List, Pen } from "./pen.js" */
/** @import { Item, Row } from "./server.js" */

/**
 * @typedef {{ row: Row, place: number, node: number, sign: string }} Pin The `place`th node of a row.
 *
 * @typedef {object} Scene
 * @property {Model} model
 * @property {{ nodes: Uint32Array, streets: Uint32Array }} visible
 * @property {Item | Row | undefined} hover
 */

/** In pixels: the spacing from which nodes, and then arrows, are drawn. */
const [NODE_SPACING, ARROW_SPACING] = [22, 34];
const MAX_SIGNS = 600;

/** @type {(list: List, test: (index: number) => unknown) => number[]} */
function those(list, test) {
  const found = [];
  for (let i = 0; i < list.length; i++) if (test(list[i])) found.push(list[i]);
  return found;
}

/** @type {(pen: Pen, edge: number) => number[]} */
function arrowhead({ atlas, camera }, edge) {
  const { x, y, angle } = atlas.middle(edge);
  return [...camera.toScreen(x, y), angle];
}

/** @type {(pen: Pen, edge: number) => boolean} */
const hasRoomForArrow = ({ atlas, camera }, edge) => atlas.middle(edge).length * camera.scale > 24;

/** The graph with everything open. @type {(pen: Pen, scene: Scene) => void} */
export function drawBase(pen, { visible }) {
  const { atlas, width, spacing } = pen;
  if (atlas.header.grid) return drawGrid(pen, visible.nodes);
  pen.context.globalAlpha = atlas.crowding > 1.5 ? 0.6 : 1;
  pen.streets(visible.streets, COLOUR.open, width);
  pen.context.globalAlpha = 1;
  if (spacing >= ARROW_SPACING && visible.streets.length < 4000) {
    const oneWay = those(
      visible.streets,
      (it) => atlas.twins[it] < 0 && !atlas.twoWay[it] && hasRoomForArrow(pen, it),
    );
    pen.arrows(
      oneWay.map((edge) => arrowhead(pen, edge)),
      COLOUR.node,
      width + 1.5,
    );
  }
  const isClose = spacing >= NODE_SPACING * (atlas.isStreetMap ? 2.5 : 1);
  pen.nodes(
    isClose || !atlas.header.placed ? visible.nodes : those(visible.nodes, atlas.isAlone),
    "disc",
    COLOUR.node,
    isClose ? width + 1.8 : 1.4,
  );
  if (isClose) pen.nodes(visible.nodes, "disc", "#fff", width + 0.5);
}

/** What the last step changed, what is excluded, the plan and what is forced. @type {(pen: Pen, scene: Scene) => void} */
export function drawState(pen, { model, visible }) {
  const { atlas, width, spacing } = pen;
  const { twins } = atlas;
  const { nodes, edges } = model.isConsistent ? model : closuresOf(model);
  const back = (/** @type {number} */ edge) => edges[twins[edge] < 0 ? edge : twins[edge]];
  const nodesOut = those(visible.nodes, (node) => nodes[node] === OUT);
  const nodesIn = those(visible.nodes, (node) => nodes[node] === IN);
  const decided = those(visible.streets, (edge) => edges[edge] || back(edge));
  const isOut = (/** @type {number} */ edge) => edges[edge] === OUT && back(edge) === OUT;
  const streetsOut = decided.filter(isOut);
  const streetsIn = decided.filter((edge) => edges[edge] === IN || back(edge) === IN);

  if (atlas.header.grid) {
    fillCells(pen, nodesOut, "#fdf1e7");
    drawGlows(pen, model, isOut);
    fillCells(pen, nodesOut, hatching(pen.context, `${COLOUR.out}70`, 5));
    const isBetweenCells = (/** @type {number} */ it) =>
      nodes[atlas.tail(it)] !== OUT && nodes[atlas.head(it)] !== OUT;
    if (spacing >= NODE_SPACING)
      pen.streets(streetsOut.filter(isBetweenCells), COLOUR.out, 1.5, [3, 2]);
  } else {
    // Dashes need the grey line rubbed out first.
    if (streetsOut.length <= MAX_SHAPES)
      pen.streets(streetsOut, COLOUR.paper, width > 1 ? width + 1 : 1.9);
    drawGlows(pen, model, isOut);
    pen.streets(
      streetsOut,
      COLOUR.out,
      width > 1 ? width * 0.6 + 0.5 : 1,
      spacing < 40 ? [3, 2] : [5, 4],
    );
    if (spacing >= ARROW_SPACING && decided.length < 4000) {
      const halfOpen = decided.filter(
        (edge) => edges[edge] + back(edge) === OUT && edges[edge] !== IN,
      );
      const left = halfOpen.map((edge) => (edges[edge] === OUT ? twins[edge] : edge));
      pen.arrows(
        those(left, (it) => hasRoomForArrow(pen, it)).map((it) => arrowhead(pen, it)),
        COLOUR.out,
        width + 1.5,
      );
    }
    const crossed = spacing >= NODE_SPACING ? nodesOut : nodesOut.filter(atlas.isAlone);
    if (spacing >= 2.5 * NODE_SPACING) pen.nodes(crossed, "disc", COLOUR.paper, width + 2.5);
    pen.nodes(crossed, "cross", COLOUR.out, width + 1);
  }

  const band = Math.min(Math.max(5, 4 + spacing / (atlas.header.grid ? 4 : 7)), 13);
  const heads = model.plan
    ? drawPlan(pen, model.plan, band, model.plan.revision !== model.revision)
    : [];
  // In a diagram every node matters, and the band would hide them.
  if (model.plan && spacing >= 2 * NODE_SPACING && !atlas.isStreetMap && !atlas.header.grid) {
    pen.nodes(model.plan.nodes, "disc", COLOUR.planEdge, width + 2);
    pen.nodes(model.plan.nodes, "disc", "#fff", width + 0.7);
  }
  pen.streets(streetsIn, COLOUR.in, Math.max(2.5, band * 0.42));
  if (band > 6.5) {
    pen.arrows(
      heads.filter((head) => edges[head[3]] !== IN),
      "#6b5000",
      band * 0.3,
    );
    pen.arrows(
      heads.filter((head) => edges[head[3]] === IN),
      "#fff",
      band * 0.17,
    );
  }
  if (atlas.header.grid && spacing < 7) return fillCells(pen, nodesIn, COLOUR.in);
  if (nodesIn.length < MAX_SIGNS) pen.nodes(nodesIn, "diamond", "#fff", band * 0.6 + 2.5);
  pen.nodes(nodesIn, "diamond", COLOUR.in, band * 0.6 + 0.5);
}

/** In a conflict nothing follows, but what is forbidden outright can still be shown. @param {Model} model */
function closuresOf(model) {
  const [nodes, edges] = [new Uint8Array(model.nodes.length), new Uint8Array(model.edges.length)];
  for (const row of model.live.filter((it) => it.role === "closure")) {
    for (const edge of row.edges) edges[edge] = OUT;
    for (const node of row.nodes) {
      nodes[node] = OUT;
      for (const edge of model.atlas.incident(node)) edges[edge] = OUT;
    }
  }
  return { nodes, edges };
}

/**
 * A glow behind the inside of the cut that is being explained, or else behind what the last step
 * pruned and unpruned.
 * @type {(pen: Pen, model: Model, isOut: (street: number) => boolean) => void}
 */
function drawGlows(pen, { lastStep, focus }, isOut) {
  const { atlas, spacing, context } = pen;
  /** @type {(nodes: number[], edges: number[], colour: string) => void} */
  const glow = (nodes, edges, colour) => {
    if (atlas.header.grid) return fillCells(pen, nodes, colour);
    const streets = [...new Set(edges.map((edge) => Math.max(edge, atlas.twins[edge])))];
    const width = Math.min(Math.max(6, spacing / 2.6), 22);
    // Broad smooth lines are slow, and so many run together anyway.
    if (streets.length > MAX_SIGNS) {
      context.globalAlpha = 0.75;
      pen.patch(streets, colour, width * 0.7);
      context.globalAlpha = 1;
    } else {
      pen.streets(streets, colour, width);
      pen.nodes(nodes, "disc", colour, width / 2 + 1);
    }
    pen.streets(
      streets.filter((it) => !isOut(it)),
      COLOUR.node,
      pen.width,
    );
  };
  if (focus?.region.length) {
    const inside = new Uint8Array(atlas.nodeCount);
    for (const node of focus.region) inside[node] = 1;
    const streets = those(atlas.streets, (it) => inside[atlas.tail(it)] && inside[atlas.head(it)]);
    glow(focus.region, streets, COLOUR.region);
  } else if (lastStep) {
    const { forced, excluded, reopened } = lastStep;
    glow(forced.nodes.concat(excluded.nodes), forced.edges.concat(excluded.edges), COLOUR.pruned);
    glow(reopened.nodes, reopened.edges, COLOUR.reopened);
  }
}

/** Draws the band, and gives x, y, the angle and the edge of each arrow on it. @type {(pen: Pen, plan: Plan, band: number, isStale: boolean) => number[][]} */
function drawPlan(pen, plan, band, isStale) {
  const { atlas, camera } = pen;
  /** @type {[string, number][]} */
  const strokes = isStale
    ? [["#efe4bd", band]]
    : [
        [COLOUR.planEdge, band + 2],
        [COLOUR.plan, band],
      ];
  for (const [colour, width] of strokes) {
    pen.streets(plan.edges, colour, width);
    if (!plan.isWalk) pen.nodes(plan.nodes, "disc", colour, width / 2 + 1);
  }
  if (!plan.isWalk || isStale) return [];
  const heads = [];
  let next = 36;
  for (const [place, edge] of plan.edges.entries()) {
    const line = atlas.line(edge);
    const points = Array.from({ length: line.length / 2 }, (_, i) =>
      camera.toScreen(line[2 * i], line[2 * i + 1]),
    );
    if (atlas.tail(edge) !== plan.nodes[place]) points.reverse();
    for (let i = 1; i < points.length; i++) {
      const [[x, y], [toX, toY]] = [points[i - 1], points[i]];
      const length = Math.hypot(toX - x, toY - y);
      for (; next < length; next += 64) {
        heads.push([
          x + ((toX - x) * next) / length,
          y + ((toY - y) * next) / length,
          Math.atan2(toY - y, toX - x),
          edge,
        ]);
      }
      next -= length;
    }
  }
  return heads.filter(([x, y]) => x > 0 && y > 0 && x < camera.width && y < camera.height);
}

/** The nodes that the live constraints name, and that can be dragged. @type {(model: Model) => Pin[]} */
export function pinsOf(model) {
  const { route } = model;
  const wishes = model.live.filter((row) => row.role !== "closure");
  const pins = wishes.flatMap((row) =>
    row.nodes.map((node, place) => {
      const isJourney = ["journey", "paths", "route"].includes(row.role);
      const isMain = row === route || (isJourney && !route?.live);
      const isStart = row.role === "loop" || row.label === "start" || (isMain && place === 0);
      const isGoal = row.label === "goal" || (isMain && place === row.nodes.length - 1);
      return { row, place, node, sign: isStart ? "A" : isGoal ? "B" : "" };
    }),
  );
  // The start and the goal come last, and so lie on top.
  return pins.sort((one, other) => one.sign.length - other.sign.length).slice(-MAX_SIGNS);
}

/** Signs for the constraints, and rings round what is lit, selected or under the pointer. @type {(pen: Pen, scene: Scene) => void} */
export function drawMarks(pen, { model, hover }) {
  const { atlas, context } = pen;
  const { focus, selection } = model;
  const placesOf = (/** @type {Row} */ { nodes, edges }) => {
    const streets = new Set(edges.map((edge) => Math.max(edge, atlas.twins[edge])));
    return nodes
      .map(pen.at)
      .concat(
        [...streets].map((it) => /** @type {[number, number]} */ (arrowhead(pen, it).slice(0, 2))),
      );
  };
  /** @type {(item: Item, colour: string) => void} */
  const outline = ({ kind, index }, colour) => {
    if (kind === "node") return pen.circle(...pen.at(index), 11, undefined, colour, 2.5);
    pen.streets([index], colour, pen.width + 12);
    context.globalCompositeOperation = "destination-out";
    pen.streets([index], colour, pen.width + 8);
    context.globalCompositeOperation = "source-over";
  };

  pen.streets(focus?.items.edges ?? [], COLOUR.lit, pen.width + 3);
  pen.nodes(focus?.items.nodes ?? [], "disc", COLOUR.lit, pen.width + 2.5);
  if (hover && "kind" in hover) outline(hover, "#69717a");
  if (selection) outline(selection, focus ? COLOUR.lit : COLOUR.ink);
  const lit = [...(focus?.culprits ?? []), ...(hover && "label" in hover ? [hover] : [])];
  for (const [x, y] of lit.flatMap(placesOf).slice(0, MAX_SIGNS))
    pen.circle(x, y, 18, `${COLOUR.lit}22`, COLOUR.lit, 2.5);

  const closures = model.live
    .filter((row) => row.role === "closure")
    .slice(-MAX_SIGNS)
    .flatMap(placesOf);
  const size = closures.length > 40 ? Math.min(Math.max(3, pen.spacing / 3), 8) : 8;
  for (const [x, y] of closures.slice(-MAX_SIGNS)) {
    pen.circle(x, y, size, COLOUR.out, "#fff", size / 5);
    context.fillStyle = "#fff";
    context.fillRect(x - size * 0.55, y - size * 0.17, size * 1.1, size * 0.34);
  }
  const required = model.live
    .filter((row) => row.form === "require edge")
    .slice(-MAX_SIGNS)
    .flatMap((row) => row.edges);
  for (const [x, y, angle] of required.map((edge) => arrowhead(pen, edge))) {
    pen.circle(x, y, 8, COLOUR.in, "#fff", 1.5);
    pen.arrows([[x, y, angle]], "#fff", 3.5);
  }
  pen.setFont(13, 700);
  for (const { node, sign } of pinsOf(model)) {
    const [x, y] = pen.at(node);
    if (!sign) {
      pen.circle(x, y, 8, COLOUR.start, "#fff", 1.5);
      pen.circle(x, y, 2, "#fff", "#fff");
      continue;
    }
    pen.circle(x, y, 12, sign === "A" ? COLOUR.start : COLOUR.ink, "#fff");
    context.fillStyle = "#fff";
    context.fillText(sign, x, y + 0.5);
  }
}
