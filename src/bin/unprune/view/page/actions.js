// What each click means, as lines of the script language.

import { itemWords, nodeWord, word } from "./words.js";

/** @import { Model } from "./model.js" */
/** @import { Item, Row } from "./server.js" */
/** @import { Change } from "./session.js" */

/** @param {Row[]} rows */
const retraction = (rows) => `retract ${rows.map((row) => word(row.label)).join(" ")}`;

/** Several lines as one step. @type {(model: Model, lines: string[]) => string[]} */
const batch = (model, lines) =>
  lines.length > 1 && !model.isInBatch ? ["begin", ...lines, "commit"] : lines;

/** @type {(rows: Row[]) => Change} */
export const switchOff = (rows) => ({ lines: [retraction(rows)] });

/** @type {(row: Row) => Change} */
export const switchOn = (row) => ({ lines: [`${word(row.label)}: ${row.text}`] });

/** @type {(rows: Row[]) => Change} */
export const remove = (rows) => ({ lines: [retraction(rows)], discards: true });

/** Posts each text under a new label, or switches it on. @type {(model: Model, stem: string, texts: string[]) => Change} */
function post(model, stem, texts) {
  const taken = new Set(model.rows.map((row) => row.label));
  let number = 0;
  const lines = texts.map((text) => {
    const off = model.rows.find((row) => !row.live && row.text === text);
    if (off) return switchOn(off).lines[0];
    while (taken.has(stem + ++number));
    return `${stem}${number}: ${text}`;
  });
  return { lines: batch(model, lines) };
}

/**
 * Puts another constraint in the place of one, under its label.
 * @type {(model: Model, row: Row, form: string, nodes: number[]) => Change}
 */
export function replace(model, row, form, nodes) {
  const line = `${word(row.label)}: ${form} ${nodes.map((it) => nodeWord(model.atlas, it)).join(" ")}`;
  return { lines: batch(model, row.live ? [retraction([row]), line] : [line]), discards: true };
}

/**
 * Sets the start (end 0) or the goal (end 1). One alone is a constraint of its own until the other
 * comes.
 * @type {(model: Model, end: 0 | 1, node: number) => Change}
 */
export function setEnd(model, end, node) {
  const { route, atlas } = model;
  if (route) return replace(model, route, route.form, route.nodes.with(end, node));
  const [labels, forms] = [
    ["start", "goal"],
    ["source", "require node"],
  ];
  const halves = labels.map((label) => model.live.find((row) => row.label === label));
  const other = halves[1 - end]?.nodes[0];
  const old = halves.flatMap((row) => row ?? []);
  const ends = [other ?? node, other ?? node].with(end, node).map((it) => nodeWord(atlas, it));
  const label = model.live.some((row) => row.label === "route") ? "" : "route: ";
  const line =
    other === undefined
      ? `${labels[end]}: ${forms[end]} ${ends[0]}`
      : `${label}path ${ends.join(" ")}`;
  return { lines: batch(model, old.length ? [retraction(old), line] : [line]), discards: true };
}

/** The live constraints that forbid, or require, just this node or street. @type {(model: Model, verb: string, item: Item) => Row[]} */
export function stating(model, verb, { kind, index }) {
  const ways = model.atlas.ways(index);
  const isAbout = (/** @type {Row} */ row) =>
    kind === "node"
      ? row.nodes.length === 1 && row.nodes[0] === index
      : row.edges.some((it) => ways.includes(it));
  return model.live.filter((row) => row.form.startsWith(verb) && isAbout(row));
}

/** Forbids a node, or a street in both directions. @type {(model: Model, item: Item) => Change} */
export function forbid(model, item) {
  const { atlas } = model;
  if (item.kind === "node" || atlas.twins[item.index] < 0) return forbidOnly(model, item);
  const ends = [atlas.tail(item.index), atlas.head(item.index)];
  const between = atlas
    .incident(ends[0])
    .filter((edge) => atlas.otherEnd(edge, ends[0]) === ends[1]);
  // A link would also close any other street between the same crossings.
  const texts =
    between.length === 2
      ? [`forbid link ${ends.map((node) => nodeWord(atlas, node)).join(" ")}`]
      : atlas.ways(item.index).map((edge) => `forbid edge @${edge + 1}`);
  return post(model, "closed", texts);
}

/** @type {(model: Model, item: Item) => Change} */
export const forbidOnly = (model, item) =>
  post(model, "closed", [`forbid ${itemWords(model.atlas, item)}`]);

/** @type {(model: Model, item: Item) => Change} */
export const requireOnly = (model, item) =>
  post(model, item.kind === "node" ? "stop" : "use", [`require ${itemWords(model.atlas, item)}`]);

/** Requires a node, or a street in the direction of the plan or else of the goal. @type {(model: Model, item: Item) => Change} */
export function require(model, item) {
  const { atlas, plan, route } = model;
  if (item.kind === "node") return requireOnly(model, item);
  const [from, to] = route
    ? route.nodes.map(atlas.at)
    : [
        [0, 0],
        [1, 0],
      ];
  const gain = (/** @type {number} */ edge) => {
    const [x, y] = atlas.at(atlas.head(edge));
    return plan?.edges.includes(edge) ? Infinity : x * (to[0] - from[0]) + y * (to[1] - from[1]);
  };
  const index = atlas
    .ways(item.index)
    .reduce((best, edge) => (gain(edge) > gain(best) ? edge : best));
  return requireOnly(model, { kind: "edge", index });
}
