// Finding a node or a street by its name.

import { byId, element, refill } from "./dom.js";
import { caption, itemTitle } from "./words.js";

/** @import { Atlas } from "./atlas.js" */
/** @import { MapView } from "./map.js" */
/** @import { Item } from "./server.js" */
/** @import { Session } from "./session.js" */

const MAX_MATCHES = 8;

/** Without case or accents. @param {string} text */
const plain = (text) =>
  (/[^ -~]/.test(text) ? text.normalize("NFD").replace(/\p{M}/gu, "") : text).toLowerCase();

/** The best matches: whole names, then beginnings, then parts. `A & B` is a crossing. @type {(atlas: Atlas, query: string) => Item[]} */
function matches(atlas, query) {
  const captions = atlas.header.captions.map((_, place) => plain(caption(atlas, place)));
  const wanted = plain(query);
  /** @type {Item[][]} */
  const ranks = [[], [], []];
  /** @type {(text: string, kind: Item["kind"], index: number) => void} */
  const consider = (text, kind, index) => {
    const at = text.indexOf(wanted);
    const rank = at < 0 ? undefined : ranks[text === wanted ? 0 : at === 0 ? 1 : 2];
    if (rank && rank.length < MAX_MATCHES) rank.push({ kind, index });
  };
  const seen = new Uint8Array(captions.length);
  atlas.edgeCaptions.forEach((place, edge) => {
    if (!seen[place]) consider(captions[place], "edge", edge);
    seen[place] = 1;
  });
  const parts = wanted.split("&").map((part) => part.trim());
  const streets =
    parts.length === 2
      ? parts.map((part) => captions.map((text) => !!text && text.includes(part)))
      : [];
  atlas.names.forEach((name, node) => {
    const isOn = (/** @type {boolean[]} */ street) =>
      atlas.incident(node).some((edge) => street[atlas.edgeCaptions[edge]]);
    const own = captions[atlas.nodeCaptions[node]];
    consider(
      streets.length && streets.every(isOn) ? wanted : own.includes(wanted) ? own : plain(name),
      "node",
      node,
    );
  });
  return ranks.flat().slice(0, MAX_MATCHES);
}

/** @type {(session: Session, map: MapView) => void} */
export function listenToSearch(session, map) {
  const [box, list] = [byId("search", HTMLInputElement), byId("matches")];
  /** @type {Item[]} */
  let found = [];
  let chosen = 0;

  const go = (/** @type {Item} */ item) => {
    const { atlas } = session.model;
    const isNode = item.kind === "node";
    const parts = isNode
      ? []
      : [...atlas.streets].filter(
          (it) => atlas.edgeCaptions[it] === atlas.edgeCaptions[item.index],
        );
    map.fit(atlas.boxOf(isNode ? atlas.at(item.index) : parts.flatMap((edge) => atlas.line(edge))));
    session.select(item);
    if (!isNode)
      session.model.focus = { culprits: [], items: { nodes: [], edges: parts }, region: [] };
    box.value = "";
    map.frame.focus();
  };
  const draw = () => {
    const { atlas } = session.model;
    const options = found.map((item, place) => {
      const title = itemTitle(atlas, item);
      const detail =
        item.kind === "edge"
          ? "street"
          : title === atlas.names[item.index]
            ? ""
            : atlas.names[item.index];
      const properties = {
        id: `match-${place}`,
        role: "option",
        ariaSelected: String(place === chosen),
        onclick: () => go(item),
      };
      return element("li", properties, title, element("small", {}, detail));
    });
    refill(
      list,
      options.length ? options : [element("li", { className: "quiet" }, "Nothing has that name")],
    );
    list.hidden = !box.value.trim() || document.activeElement !== box;
    box.ariaExpanded = String(!list.hidden);
    box.setAttribute("aria-activedescendant", found.length ? `match-${chosen}` : "");
  };

  box.oninput = box.onfocus = () => {
    [found, chosen] = [box.value.trim() ? matches(session.model.atlas, box.value.trim()) : [], 0];
    draw();
  };
  box.onblur = draw;
  // The box keeps the focus, or the list would close before the click.
  list.onmousedown = (event) => event.preventDefault();
  box.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: found.length - 1 }[event.key];
    if (event.key === "Enter" && found.length) return go(found[chosen]);
    if (step === undefined || !found.length) return;
    event.preventDefault();
    chosen = (chosen + step) % found.length;
    draw();
  };
}
