// A seeded city of any size: two banks of a river, a few bridges, parks, dead ends and one-way
// streets. `node tests/view/city.js > examples/city.graphml` writes the one that the project ships.

import { fileURLToPath } from "node:url";

const TREES =
  "Alder Ash Aspen Beech Birch Cedar Cherry Chestnut Cypress Elder Elm Fir Hawthorn Hazel Holly Juniper Larch Laurel Lime Maple Myrtle Oak Olive Pine Plane Poplar Rowan Spruce Walnut Willow Yew";
const TRADES =
  "Baker Barber Brewer Carter Chandler Cooper Cutler Draper Dyer Farrier Fletcher Fuller Glazier Glover Hatter Joiner Mason Mercer Miller Potter Roper Saddler Sawyer Shearer Slater Smith Tailor Tanner Thatcher Turner Weaver Wright";
const BRIDGES = "Mill Old High Ferry Harbour";
/** In metres: the side of a block, and a degree at the equator, where the city lies at sea. */
const [BLOCK, DEGREE] = [90, 111_195];

/**
 * @typedef {{ id: string, lon: number, lat: number }} Crossing
 * @typedef {{ from: Crossing, to: Crossing, length: number, name: string, isOneWay: boolean }} Street
 * @typedef {{ crossings: Crossing[], streets: Street[] }} City
 */

/** Numbers from 0 up to 1, by Park and Miller's generator. @param {number} seed */
export function seeded(seed) {
  let state = (seed * 2_654_435_761) % 2_147_483_647;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

/** @type {(words: string, number: number, kind: string) => string} */
function named(words, number, kind) {
  const all = words.split(" ");
  const round = Math.floor(number / all.length);
  return `${all[number % all.length]} ${kind}${round ? ` ${round + 1}` : ""}`;
}

/** About seven tenths of `columns` × `rows` crossings. @type {(columns: number, rows: number) => City} */
export function city(columns, rows) {
  const random = seeded(7);
  const river = Math.round(columns * 0.55);
  const bridges = Math.max(3, Math.round(rows / 16));
  const bridgeRows = Array.from({ length: bridges }, (_, n) =>
    Math.round((rows * (n + 1)) / (bridges + 1)),
  );
  /** @type {Map<number, Crossing>} */
  const grid = new Map();
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const [u, v] = [(2 * column) / (columns - 1) - 1, (2 * row) / (rows - 1) - 1];
      const rim = 0.97 + 0.09 * Math.sin(5 * Math.atan2(v, u) + 1) + 0.06 * random();
      const isPark = Math.sin(column / 2.3 + 1) * Math.sin(row / 1.9 + column / 9) > 0.86;
      if (Math.hypot(u, v) > rim || (isPark && Math.abs(column - river) > 2)) continue;
      const bend = Math.exp(-Math.abs(column - river) / 9) * 1.5 * Math.sin(row / 3.4);
      const x =
        column +
        bend +
        (column >= river ? 1.3 : 0) +
        0.25 * Math.sin(column * 1.3) +
        0.1 * random();
      const y =
        row + 1.1 * Math.sin(column / 5.5 + row / 14) + 0.2 * Math.sin(row * 1.7) + 0.1 * random();
      const [lon, lat] = [-20 + (x * BLOCK) / DEGREE, 1 + (y * BLOCK) / DEGREE].map(
        (it) => +it.toFixed(6),
      );
      grid.set(row * (columns + 1) + column, { id: "", lon, lat });
    }
  }
  /** @type {Street[]} */
  const streets = [];
  /** @type {(from: Crossing, to: Crossing | undefined, name: string, way: number) => void} */
  const join = (from, to, name, way) => {
    if (!to) return;
    const length = Math.round(Math.hypot(from.lon - to.lon, from.lat - to.lat) * DEGREE);
    streets.push({
      ...(way < 0 ? { from: to, to: from } : { from, to }),
      length,
      name,
      isOneWay: way !== 0,
    });
  };
  for (const [key, crossing] of grid) {
    const [row, column] = [Math.floor(key / (columns + 1)), key % (columns + 1)];
    const [east, north] = [grid.get(key + 1), grid.get(key + columns + 1)];
    const bridge = bridgeRows.indexOf(row);
    if (column === river - 1) {
      if (bridge >= 0) join(crossing, east, named(BRIDGES, bridge, "Bridge"), 0);
    } else if (bridge >= 0 || random() > 0.2) {
      const name = named(TRADES, row, column < river ? "Street" : "Lane");
      join(crossing, east, name, bridge < 0 && row % 7 === 3 ? (row % 2 ? 1 : -1) : 0);
    }
    const quay = { [river - 1]: "West Quay", [river]: "East Quay" }[column];
    if (quay || random() > 0.26) join(crossing, north, quay ?? named(TREES, column, "Road"), 0);
  }
  return largestPart(streets);
}

/** @type {(streets: Street[]) => City} */
function largestPart(streets) {
  /** @type {Map<Crossing, Crossing[]>} */
  const neighbours = new Map();
  for (const { from, to } of streets) {
    neighbours.set(from, [...(neighbours.get(from) ?? []), to]);
    neighbours.set(to, [...(neighbours.get(to) ?? []), from]);
  }
  const part = new Set(streets.filter((it) => it.name.includes("Bridge")).map((it) => it.from));
  for (const crossing of part) neighbours.get(crossing)?.forEach((other) => part.add(other));
  const crossings = [...neighbours.keys()].filter((crossing) => part.has(crossing));
  crossings.forEach((crossing, number) => (crossing.id = `n${number + 1}`));
  return { crossings, streets: streets.filter((street) => part.has(street.from)) };
}

/** @param {City} city */
export function graphml({ crossings, streets }) {
  const key = (/** @type {string[]} */ [id, owner, name, type]) =>
    `<key id="${id}" for="${owner}" attr.name="${name}" attr.type="${type}"/>`;
  const data = (/** @type {Record<string, string | number>} */ values) =>
    Object.entries(values)
      .map(([id, value]) => `<data key="${id}">${value}</data>`)
      .join("");
  const edge = (/** @type {Street} */ { from, to, length, name, isOneWay }) =>
    `<edge source="${from.id}" target="${to.id}"${isOneWay ? ' directed="true"' : ""}>${data({ l: length, n: name })}</edge>`;
  return [
    '<?xml version="1.0" encoding="utf-8"?>',
    "<!-- An invented city, written by tests/view/city.js. -->",
    '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
    ...["x node lon double", "y node lat double", "l edge length int", "n edge name string"].map(
      (it) => key(it.split(" ")),
    ),
    '<graph edgedefault="undirected">',
    ...crossings.map(({ id, lon, lat }) => `<node id="${id}">${data({ x: lon, y: lat })}</node>`),
    ...streets.map(edge),
    "</graph>\n</graphml>\n",
  ].join("\n");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) process.stdout.write(graphml(city(31, 22)));
