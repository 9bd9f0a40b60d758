// All that the page shows. It is a copy of the server's state, with the answers to questions on it.

/** @import { Atlas } from "./atlas.js" */
/** @import { Item, Items, Progress, Reply, Row, State } from "./server.js" */

export const [OPEN, IN, OUT] = [0, 1, 2];

/**
 * @typedef {object} Plan
 * @property {string} question
 * @property {Reply} reply
 * @property {number} revision The one that it answers for.
 * @property {number[]} nodes
 * @property {number[]} edges
 * @property {boolean} isWalk Whether each edge leads from the node in its place to the next.
 *
 * @typedef {object} Conflict
 * @property {Row[]} culprits
 * @property {Row[]} remedy What to retract for a solution, if that is known.
 * @property {string | undefined} reason
 * @property {boolean} isMinimal
 *
 * @typedef {{ culprits: Row[], text: string }} Why
 * @typedef {{ culprits: Row[], items: Items, region: number[] }} Focus What is lit on the map.
 * @typedef {Pick<State, "forced" | "excluded" | "reopened">} Step
 * @typedef {{ kind: "typed" | "clicked" | "reply" | "error", text: string }} Entry
 */

export class Model {
  revision = -1;
  isConsistent = true;
  isInBatch = false;
  canUndo = false;
  canRedo = false;
  /** @type {Row[]} In the order of the list. */
  rows = [];
  /** @type {Step | undefined} */
  lastStep;
  /** @type {Plan | undefined} */
  plan;
  /** @type {string | undefined} A search that was typed, which the plan now follows. */
  question;
  /** @type {Conflict | undefined} */
  conflict;
  /** @type {Item | undefined} */
  selection;
  /** @type {Why | undefined} */
  why;
  /** @type {Focus | undefined} */
  focus;
  /** @type {Progress | undefined} While a request takes long. */
  progress;
  /** @type {Entry[]} */
  log = [];
  /** @type {{ text: string } | undefined} Why the last click did nothing. */
  notice;
  isGone = false;

  /** @param {Atlas} atlas */
  constructor(atlas) {
    this.atlas = atlas;
    this.nodes = new Uint8Array(atlas.nodeCount);
    this.edges = new Uint8Array(atlas.edgeCount);
  }

  /** @param {Atlas} atlas The graph after an edit. */
  changeAtlas(atlas) {
    this.atlas = atlas;
    this.nodes = new Uint8Array(atlas.nodeCount);
    this.edges = new Uint8Array(atlas.edgeCount);
    this.plan = this.selection = undefined;
  }

  /** @param {State} state */
  apply(state) {
    if (state.whole) [this.nodes, this.edges].forEach((all) => all.fill(OPEN));
    /** @type {[Items, number][]} */
    const changes = [
      [state.forced, IN],
      [state.excluded, OUT],
      [state.reopened, OPEN],
    ];
    for (const [{ nodes, edges }, presence] of changes) {
      for (const node of nodes) this.nodes[node] = presence;
      for (const edge of edges) this.edges[edge] = presence;
    }
    const outdated = new Set([...state.gone, ...state.rows.map((row) => row.label)]);
    const kept = state.whole ? [] : this.rows.filter((row) => !outdated.has(row.label));
    this.rows = kept.concat(state.rows).sort((one, other) => one.place - other.place);
    this.revision = state.revision;
    this.isConsistent = state.consistent;
    this.isInBatch = state.batch;
    [this.canUndo, this.canRedo] = [state.undo, state.redo];
    this.lastStep = state.whole || !state.consistent ? undefined : state;
    this.conflict = this.why = this.focus = undefined;
  }

  get live() {
    return this.rows.filter((row) => row.live);
  }

  /** The constraint whose ends are the start and the goal. */
  get route() {
    const routes = this.rows.filter((row) => row.form === "path" || row.form === "reach");
    return routes.findLast((row) => row.live) ?? routes.at(-1);
  }

  /** @param {string[]} labels */
  rowsOf(labels) {
    const wanted = new Set(labels);
    return this.rows.filter((row) => wanted.has(row.label));
  }

  /** Nothing is known while the constraints conflict. @param {Item} item */
  presence({ kind, index }) {
    return this.isConsistent ? (kind === "node" ? this.nodes : this.edges)[index] : OPEN;
  }

  /**
   * Takes the reply to a search as the plan.
   * @param {string} question
   * @param {Reply} reply
   */
  showPlan(question, reply) {
    const { atlas } = this;
    const [names, edges] = [reply.nodes ?? [], (reply.edges ?? []).map((number) => number - 1)];
    // Following the edges spares a large graph its index of names.
    const walk = edges.length ? [atlas.tail(edges[0]), atlas.head(edges[0])] : [];
    const nodes = walk.filter((node) => atlas.names[node] === names[0]).slice(0, 1);
    const leadsOn = (/** @type {number} */ edge, /** @type {number} */ place) => {
      const at = nodes[place];
      nodes.push(atlas.otherEnd(edge, at));
      const leaves = atlas.tail(edge) === at || (atlas.twoWay[edge] && atlas.head(edge) === at);
      return leaves && atlas.names[at] === names[place];
    };
    const isWalk = nodes.length > 0 && names.length <= edges.length + 1 && edges.every(leadsOn);
    const found = isWalk ? nodes : names.flatMap((name) => atlas.find(name) ?? []);
    this.plan = { question, reply, revision: this.revision, nodes: found, edges, isWalk };
  }

  /**
   * @param {Entry["kind"]} kind
   * @param {string} text
   */
  write(kind, text) {
    const shown = text.length > 20_000 ? `${text.slice(0, 20_000)}…` : text;
    this.log = [...this.log.slice(-199), { kind, text: shown }];
  }
}
