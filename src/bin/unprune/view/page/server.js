// Requests to `unprune view`. Addresses are relative, so each carries the secret.

/**
 * @typedef {{ nodes: number[], edges: number[] }} Items Indices, counted from 0.
 * @typedef {{ kind: "node" | "edge", index: number }} Item
 *
 * @typedef {object} Row A constraint that is live or switched off.
 * @property {string} label
 * @property {string} text The command that posts it.
 * @property {string} form The first words of that command.
 * @property {string} role
 * @property {number[]} nodes
 * @property {number[]} edges
 * @property {number} place
 * @property {boolean} live
 *
 * @typedef {object} State What has changed since a revision, or since nothing if it is `whole`.
 * @property {number} revision
 * @property {number} graph
 * @property {boolean} whole
 * @property {boolean} consistent
 * @property {boolean} batch
 * @property {boolean} undo
 * @property {boolean} redo
 * @property {Row[]} rows
 * @property {string[]} gone
 * @property {Items} forced
 * @property {Items} excluded
 * @property {Items} reopened
 *
 * @typedef {object} Reply As from `unprune run --json`: nodes by name, edges counted from 1.
 * @property {boolean} ok
 * @property {string} [error]
 * @property {number} [line]
 * @property {boolean} [consistent]
 * @property {"optimal" | "feasible" | "infeasible" | "unknown"} [result]
 * @property {number} [cost]
 * @property {number} [value]
 * @property {number} [bound]
 * @property {string[]} [nodes]
 * @property {number[]} [edges]
 * @property {string[]} [labels]
 * @property {boolean} [minimal]
 * @property {string} [reason]
 * @property {string} [stop]
 * @property {(string | number)[]} [must]
 * @property {boolean} [complete]
 * @property {{ nodes: string[], edges: number[] }[]} [solutions]
 *
 * @typedef {{ question: string, typed: boolean, reply: Reply }} Search
 * @typedef {{ replies: Reply[], text?: string, search?: Search, state: State }} Answer
 * @typedef {{ plans: number, edges?: number[], best?: number, bound?: number }} Progress
 */

/** The server does not answer, or is another one than served this page. */
export class Gone extends Error {}

/**
 * A POST if there is a body, and otherwise a GET.
 * @param {string} path
 * @param {string} [body]
 */
export async function request(path, body) {
  const response = await fetch(path, body === undefined ? {} : { method: "POST", body }).catch(
    () => undefined,
  );
  if (!response || response.status === 403) throw new Gone();
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/**
 * @param {string} path
 * @param {string} [body]
 * @returns {Promise<any>}
 */
export const json = async (path, body) => (await request(path, body)).json();

/**
 * The weight and attributes of a node or an edge.
 * @param {Item} item
 * @returns {Promise<[string, string][]>}
 */
export const about = (item) => json(`about?${item.kind}=${item.index}`);
