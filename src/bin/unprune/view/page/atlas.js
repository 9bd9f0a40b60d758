// The graph: where its nodes are, how its edges run, and which pairs of them are one street.

import { request } from "./server.js";

/** @typedef {[left: number, top: number, right: number, bottom: number]} Box */

/** @type {Float32Array} */
const STRAIGHT = new Float32Array(0);

/** As OSMnx and yEd name nodes. @param {string} name */
export const isNumber = (name) => /^n?\d+$/.test(name);

export class Atlas {
  static async load() {
    return new Atlas(await (await request("graph")).arrayBuffer());
  }

  /** @type {Map<string, number> | undefined} */
  #byName;

  /** @param {ArrayBuffer} buffer As `atlas.rs` writes it. */
  constructor(buffer) {
    const size = new DataView(buffer).getUint32(0, true);
    /**
     * @type {{ title: string, revision: number, edges: number, grid: boolean, placed: boolean,
     *   geographic: boolean, weight: string | null, warnings: string[], names: string[],
     *   captions: string[] }}
     */
    this.header = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, size)));
    let offset = 4 + size;
    const advance = (/** @type {number} */ count) => (offset += 4 * count) - 4 * count;
    const numbers = (/** @type {number} */ count) => new Uint32Array(buffer, advance(count), count);
    const points = (/** @type {number} */ count) =>
      new Float32Array(buffer, advance(2 * count), 2 * count);

    this.names = this.header.names;
    this.nodeCount = this.names.length;
    this.edgeCount = this.header.edges;
    /** x and y of each node. */
    this.xy = points(this.nodeCount);
    /** The tail and the head of each edge. */
    this.ends = numbers(2 * this.edgeCount);
    this.twoWay = numbers(this.edgeCount);
    /** Places in `header.captions`, or 0 for none. */
    this.nodeCaptions = numbers(this.nodeCount);
    this.edgeCaptions = numbers(this.edgeCount);
    /** @type {Float32Array[]} The points between the ends of each edge. */
    this.bends = new Array(this.edgeCount).fill(STRAIGHT);
    const counts = numbers(this.edgeCount);
    // Only an edge that bends has bytes left to read.
    for (let edge = 0; offset < buffer.byteLength; edge++) {
      if (counts[edge]) this.bends[edge] = points(counts[edge]);
    }

    this.hasStreetNames = this.edgeCaptions.some((caption) => caption > 0);
    /** Whether its streets have names while its nodes have only numbers. */
    this.isStreetMap = this.hasStreetNames && !this.nodeCaptions[0] && isNumber(this.names[0]);
    /** The edges at each node, end to end, and where those of each node begin. */
    this.incidents = new Uint32Array(this.ends.length);
    this.firstIncident = new Uint32Array(this.nodeCount + 1);
    this.#listIncidents();
    this.bounds = this.boxOf(this.xy);
    /** The length of a typical edge. */
    this.spacing = this.header.grid ? 1 : this.#typicalLength();
    /** The edge that runs back along each edge, or -1. */
    this.twins = new Int32Array(this.edgeCount).fill(-1);
    /** The edges that are drawn: all but the second of each pair of twins. */
    this.streets = this.#pairUp();
    /** How many times more streets it has than a map of its size would. */
    this.crowding = Math.max(1, this.streets.length / (3 * this.nodeCount || 1));
  }

  /** @param {number} edge */
  tail = (edge) => this.ends[2 * edge];
  /** @param {number} edge */
  head = (edge) => this.ends[2 * edge + 1];
  /** @type {(edge: number, node: number) => number} */
  otherEnd = (edge, node) => this.ends[2 * edge] + this.ends[2 * edge + 1] - node;
  /** @type {(node: number) => [number, number]} */
  at = (node) => [this.xy[2 * node], this.xy[2 * node + 1]];
  /** The edges at a node, whichever way they go. @param {number} node */
  incident = (node) =>
    this.incidents.subarray(this.firstIncident[node], this.firstIncident[node + 1]);
  /** @param {number} node */
  isAlone = (node) => this.firstIncident[node] === this.firstIncident[node + 1];
  /** An edge and its twin. @param {number} edge */
  ways = (edge) => (this.twins[edge] < 0 ? [edge] : [edge, this.twins[edge]]);

  /** @param {string} name */
  find(name) {
    this.#byName ??= new Map(this.names.map((name, node) => [name, node]));
    return this.#byName.get(name);
  }

  /** x and y of each point of an edge, from its tail to its head. @param {number} edge */
  line(edge) {
    return [...this.at(this.tail(edge)), ...this.bends[edge], ...this.at(this.head(edge))];
  }

  /**
   * The point halfway along an edge, its direction there, and its length.
   * @param {number} edge
   */
  middle(edge) {
    const line = this.line(edge);
    const step = (/** @type {number} */ i) => [line[i + 2] - line[i], line[i + 3] - line[i + 1]];
    let length = 0;
    for (let i = 0; i + 2 < line.length; i += 2) length += Math.hypot(...step(i));
    let [i, left] = [0, length / 2];
    for (; i + 4 < line.length && left >= Math.hypot(...step(i)); i += 2) {
      left -= Math.hypot(...step(i));
    }
    const [dx, dy] = step(i);
    const share = left / (Math.hypot(dx, dy) || 1);
    return {
      x: line[i] + dx * share,
      y: line[i + 1] + dy * share,
      angle: Math.atan2(dy, dx),
      length,
    };
  }

  /** @type {(points: ArrayLike<number>) => Box} */
  boxOf(points) {
    let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
    for (let i = 0; i < points.length; i += 2) {
      left = Math.min(left, points[i]);
      right = Math.max(right, points[i]);
      top = Math.min(top, points[i + 1]);
      bottom = Math.max(bottom, points[i + 1]);
    }
    return points.length ? [left, top, right, bottom] : [0, 0, 0, 0];
  }

  /**
   * The nodes in a box, and the streets that may touch it. A pass over flat arrays is quick enough
   * to need no index.
   * @param {Box} box
   */
  within([left, top, right, bottom]) {
    const { xy, ends, bends } = this;
    /** A bit for each side of the box that a point lies beyond. @type {(x: number, y: number) => number} */
    const beyond = (x, y) =>
      +(x < left) | (+(x > right) << 1) | (+(y < top) << 2) | (+(y > bottom) << 3);
    const sides = new Uint8Array(this.nodeCount);
    const [nodes, streets] = [
      new Uint32Array(this.nodeCount),
      new Uint32Array(this.streets.length),
    ];
    let [nodeCount, streetCount] = [0, 0];
    for (let node = 0; node < sides.length; node++) {
      sides[node] = beyond(xy[2 * node], xy[2 * node + 1]);
      if (!sides[node]) nodes[nodeCount++] = node;
    }
    for (let place = 0; place < streets.length; place++) {
      const edge = this.streets[place];
      let common = sides[ends[2 * edge]] & sides[ends[2 * edge + 1]];
      for (let i = 0; common && i < bends[edge].length; i += 2) {
        common &= beyond(bends[edge][i], bends[edge][i + 1]);
      }
      if (!common) streets[streetCount++] = edge;
    }
    return { nodes: nodes.subarray(0, nodeCount), streets: streets.subarray(0, streetCount) };
  }

  #listIncidents() {
    const { firstIncident: first, incidents, ends } = this;
    for (let end = 0; end < ends.length; end++) first[ends[end]]++;
    for (let node = 1; node <= this.nodeCount; node++) first[node] += first[node - 1];
    for (let end = ends.length - 1; end >= 0; end--) incidents[--first[ends[end]]] = end >> 1;
  }

  #typicalLength() {
    const lengths = [];
    for (let edge = 0; edge < this.edgeCount; edge += Math.ceil(this.edgeCount / 999)) {
      lengths.push(this.middle(edge).length);
    }
    const sorted = Float64Array.from(lengths.filter((length) => length > 0)).sort();
    const [left, top, right, bottom] = this.bounds;
    const side = Math.max(right - left, bottom - top) || 1;
    // In a tangle, edges are long although the nodes are close.
    return Math.min(
      sorted[sorted.length >> 1] ?? side,
      (1.5 * side) / Math.sqrt(this.nodeCount || 1),
    );
  }

  /** Finds the twins, and bends loops and parallel edges so that each can be seen and clicked. */
  #pairUp() {
    const streets = new Uint32Array(this.edgeCount);
    let count = 0;
    // For each neighbour of the node at hand, a chain of the streets that lead there.
    const latest = new Int32Array(this.nodeCount).fill(-1);
    const earlier = new Int32Array(this.edgeCount);
    /** @type {[number, number][]} */
    const crowded = [];
    for (let node = 0; node < this.nodeCount; node++) {
      const firstStreet = count;
      for (let i = this.firstIncident[node]; i < this.firstIncident[node + 1]; i++) {
        const edge = this.incidents[i];
        const other = this.otherEnd(edge, node);
        if (other < node || latest[other] === edge || this.twins[edge] >= 0) continue;
        let [rival, rank] = [latest[other], +(other === node)];
        for (; rival >= 0 && !this.#areTwins(edge, rival); rival = earlier[rival]) {
          rank += +!this.bends[rival].length;
        }
        if (rival >= 0) {
          [this.twins[edge], this.twins[rival]] = [rival, edge];
          continue;
        }
        earlier[edge] = latest[other];
        streets[count++] = latest[other] = edge;
        if (rank && !this.bends[edge].length) crowded.push([edge, rank]);
      }
      for (let i = firstStreet; i < count; i++) latest[this.otherEnd(streets[i], node)] = -1;
    }
    for (const [edge, rank] of crowded) {
      for (const way of this.ways(edge)) this.bends[way] = this.#bow(way, rank);
    }
    return streets.subarray(0, count);
  }

  /** For two edges between the same nodes. @type {(one: number, other: number) => boolean} */
  #areTwins(one, other) {
    const [ahead, back] = [this.bends[one], this.bends[other]];
    if (this.twoWay[one] || this.twoWay[other] || this.twins[other] >= 0) return false;
    if (this.tail(one) !== this.head(other) || ahead.length !== back.length) return false;
    if (!ahead.length) return this.tail(one) !== this.head(one);
    return ahead.every((value, i) => value === back[back.length - 2 - i + 2 * (i % 2)]);
  }

  /** The bends of the `rank`th edge beside a straight one. @type {(edge: number, rank: number) => Float32Array} */
  #bow(edge, rank) {
    const [[x, y], [toX, toY]] = [this.at(this.tail(edge)), this.at(this.head(edge))];
    const [dx, dy] = [toX - x, toY - y];
    const side = (rank % 2 ? 1 : -1) * (this.tail(edge) < this.head(edge) ? 1 : -1);
    const radius = this.spacing * (0.1 + 0.04 * rank);
    const bends = Array.from({ length: 11 }, (_, step) => {
      const share = (step + 1) / 12;
      const [turn, aside] = [
        2 * Math.PI * share,
        0.5 * side * Math.ceil(rank / 2) * share * (1 - share),
      ];
      return dx || dy
        ? [x + dx * share - dy * aside, y + dy * share + dx * aside]
        : [x + radius * Math.sin(turn), y - radius * (1 - Math.cos(turn))];
    });
    return Float32Array.from(bends.flat());
  }
}
