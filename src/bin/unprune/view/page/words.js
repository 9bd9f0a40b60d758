// Nodes, edges and constraints, as the language spells them and as people call them.

import { isNumber } from "./atlas.js";

/** @import { Atlas } from "./atlas.js" */
/** @import { Item, Row } from "./server.js" */

/** A name or a label as one word of a command. @param {string} text */
export const word = (text) =>
  /^[\p{L}\p{N}_][\p{L}\p{N}_,.-]*$/u.test(text) ? text : JSON.stringify(text);

/** @type {(atlas: Atlas, node: number) => string} */
export const nodeWord = (atlas, node) => word(atlas.names[node]);

/** `node A` or `edge @7`. @type {(atlas: Atlas, item: Item) => string} */
export const itemWords = (atlas, { kind, index }) =>
  kind === "node" ? `node ${nodeWord(atlas, index)}` : `edge @${index + 1}`;

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

export const figure = new Intl.NumberFormat("en", { maximumFractionDigits: 6 }).format;

/** OSMnx writes a street of two names as a Python list. @type {(atlas: Atlas, place: number) => string} */
export function caption(atlas, place) {
  const text = atlas.header.captions[place];
  return /^\[['"].*['"]\]$/.test(text) ? text.slice(2, -2).replace(/['"], ['"]/g, " / ") : text;
}

/** Whether a node is a crossing that has only a number. @type {(atlas: Atlas, node: number) => boolean} */
export const isCalledByStreets = (atlas, node) =>
  atlas.isStreetMap && !atlas.nodeCaptions[node] && isNumber(atlas.names[node]);

/** @type {(atlas: Atlas, node: number) => string} */
export function nodeTitle(atlas, node) {
  const name = atlas.names[node];
  if (!isCalledByStreets(atlas, node)) return caption(atlas, atlas.nodeCaptions[node]) || name;
  const streets = Array.from(atlas.incident(node), (edge) =>
    caption(atlas, atlas.edgeCaptions[edge]),
  );
  return (
    [...new Set(streets.flatMap((it) => (it ? it.split(" / ") : [])))].slice(0, 2).join(" & ") ||
    name
  );
}

/** @type {(atlas: Atlas, edge: number, isBothWays?: boolean) => string} */
export function edgeTitle(atlas, edge, isBothWays = false) {
  const ends = [atlas.tail(edge), atlas.head(edge)].map((node) => nodeTitle(atlas, node));
  const arrow = isBothWays || atlas.twoWay[edge] ? " ↔ " : " → ";
  const name = caption(atlas, atlas.edgeCaptions[edge]);
  if (!name) return ends.join(arrow);
  return atlas.isStreetMap ? name : `${ends.join(arrow)} (${name})`;
}

/** @type {(atlas: Atlas, item: Item) => string} */
export const itemTitle = (atlas, { kind, index }) =>
  kind === "node" ? nodeTitle(atlas, index) : edgeTitle(atlas, index, atlas.twins[index] >= 0);

/** The way that an edge goes on the screen. @type {(atlas: Atlas, edge: number) => string} */
export const arrow = (atlas, edge) =>
  "→↘↓↙←↖↑↗"[(Math.round((atlas.middle(edge).angle * 4) / Math.PI) + 8) % 8];

/** @type {(atlas: Atlas, row: Row) => string} */
export function rowTitle(atlas, { form, nodes, edges, label, text }) {
  const [first, second] = nodes.slice(0, 2).map((node) => nodeTitle(atlas, node));
  const places = nodes.length > 1 ? `${first} and ${figure(nodes.length - 1)} more` : first;
  const isOneOfTwo =
    edges.length === 1 &&
    atlas.twins[edges[0]] >= 0 &&
    atlas.isStreetMap &&
    atlas.edgeCaptions[edges[0]];
  const street = () =>
    edgeTitle(atlas, edges[0], edges.length > 1) + (isOneOfTwo ? ` ${arrow(atlas, edges[0])}` : "");
  switch (form) {
    case "path":
    case "reach":
      return `From ${first} to ${second}`;
    case "source":
      return `Start at ${places}`;
    case "require node":
      return `${label === "goal" ? "End" : "Stop"} at ${places}`;
    case "forbid node":
      return `Avoid ${places}`;
    case "require edge":
      return `Use ${street()}`;
    case "forbid edge":
    case "forbid link":
      return edges.length ? `Close ${street()}` : text;
    default:
      return text;
  }
}

/**
 * A sentence of the server's, with crossings called by their streets. Short numbers are left, as
 * they may be counts or costs.
 * @type {(atlas: Atlas, sentence: string) => string}
 */
export function readable(atlas, sentence) {
  if (!atlas.isStreetMap) return sentence;
  return sentence.replace(/(?<![\w.@])(n\d+|\d{7,})(?![\w.])/g, (name) => {
    const node = atlas.find(name);
    return node === undefined ? name : nodeTitle(atlas, node);
  });
}
