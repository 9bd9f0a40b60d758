// What to light for an explanation: its constraints, and the part of the map that they shut in.

import { IN } from "./model.js";

/** @import { Atlas } from "./atlas.js" */
/** @import { Focus, Model } from "./model.js" */
/** @import { Item, Reply, Row } from "./server.js" */

/** How many of the nodes that the constraints name are tried as the inside of the cut. */
const MAX_ANCHORS = 6;

/** @typedef {{ nodes: Set<number>, edges: Set<number> }} Cut */

/** @type {(model: Model, culprits: Row[], item?: Item) => Focus} */
export function focusOn(model, culprits, item) {
  const { atlas } = model;
  const own = (/** @type {Item["kind"]} */ kind) => (item?.kind === kind ? [item.index] : []);
  const items = { nodes: own("node"), edges: own("edge") };
  const closures = culprits.filter((row) => row.role === "closure");
  const wishes = culprits.filter((row) => row.role !== "closure");
  // What is forced is the last opening of the cut. What is excluded lies behind it.
  const isForced = item !== undefined && model.presence(item) === IN;
  const parts = isForced ? [...closures, items] : closures;
  const cut = {
    nodes: new Set(parts.flatMap((part) => part.nodes)),
    edges: new Set(parts.flatMap((part) => part.edges)),
  };
  const named = [...(isForced ? [] : [items]), ...wishes].flatMap(({ nodes, edges }) =>
    nodes.concat(edges.map(atlas.tail)),
  );
  const anchors = [...new Set(named)].filter((node) => !cut.nodes.has(node)).slice(0, MAX_ANCHORS);
  /** @type {number[]} */
  let region = [];
  for (const anchor of anchors) {
    for (const isForward of [true, false]) {
      const side = flood(atlas, anchor, isForward, cut, region.length || atlas.nodeCount / 2);
      if (side && anchors.some((other) => !side.includes(other))) region = side;
    }
  }
  return { culprits, items: { nodes: [], edges: [] }, region };
}

/** What a typed question found, if that is anything on the map. @type {(model: Model, reply: Reply) => Focus | undefined} */
export function focusOfReply(model, { must = [], solutions = [], labels = [], nodes, edges }) {
  // `bounds` and `always` have two sides where a plan has a list.
  const sides = /** @type {({ in?: (string | number)[] } | undefined)[]} */ ([nodes, edges]);
  const found = [
    ...new Set(
      [must, ...sides.map((side) => side?.in ?? []), ...solutions.map((it) => it.edges)].flat(),
    ),
  ];
  if (!found.length && !labels.length) return undefined;
  const items = {
    nodes: found.flatMap((it) => (typeof it === "string" ? (model.atlas.find(it) ?? []) : [])),
    edges: found.flatMap((it) => (typeof it === "number" ? it - 1 : [])),
  };
  return { ...focusOn(model, model.rowsOf(labels)), items };
}

/**
 * The nodes that `start` reaches, or is reached from, without crossing the cut. There is no answer
 * if they are more than `limit`, or if the cut is not what stops them.
 * @type {(atlas: Atlas, start: number, isForward: boolean, cut: Cut, limit: number) => number[] | undefined}
 */
function flood(atlas, start, isForward, cut, limit) {
  const [nodes, seen] = [[start], new Uint8Array(atlas.nodeCount)];
  let meetsCut = false;
  seen[start] = 1;
  for (const node of nodes) {
    if (nodes.length > limit) return undefined;
    for (let i = atlas.firstIncident[node]; i < atlas.firstIncident[node + 1]; i++) {
      const edge = atlas.incidents[i];
      const next = atlas.otherEnd(edge, node);
      if (seen[next] || !(atlas.twoWay[edge] || (atlas.tail(edge) === node) === isForward))
        continue;
      if (cut.edges.has(edge) || cut.nodes.has(next)) meetsCut = true;
      else seen[nodes[nodes.push(next) - 1]] = 1;
    }
  }
  return meetsCut ? nodes : undefined;
}
