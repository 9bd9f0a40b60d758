// The toolbar, which says what a click on the map does.

import * as actions from "./actions.js";
import { byId } from "./dom.js";
import { IN, OPEN } from "./model.js";

/** @import { Item } from "./server.js" */
/** @import { Session } from "./session.js" */

/** In the order of their keys, 1 to 6. */
export const HINTS = {
  why: "Click a node or an edge to see why it is forced or excluded.",
  start: "Click where the route starts.",
  goal: "Click where the route ends.",
  stop: "Click a node to stop at. Click it again to drop the stop.",
  forbid: "Click a node or an edge to close it. Click it again to reopen it.",
  require: "Click a node or an edge that the plan has to use.",
};

/** @typedef {keyof typeof HINTS} Tool */

export class Tools {
  /** @type {Tool} */
  current = "why";

  /** @param {Session} session */
  constructor(session) {
    this.session = session;
    this.names = /** @type {Tool[]} */ (Object.keys(HINTS));
    for (const name of this.names) byId(`tool-${name}`).onclick = () => this.choose(name);
  }

  get wantsNode() {
    return ["start", "goal", "stop"].includes(this.current);
  }

  /** @param {Tool} tool */
  choose(tool) {
    this.current = tool;
    for (const name of this.names) byId(`tool-${name}`).ariaPressed = String(name === tool);
    byId("hint").textContent = HINTS[tool];
    byId("map").dataset.tool = tool;
  }

  /** @param {Item | undefined} item What was clicked. */
  use(item) {
    const { session, current } = this;
    const { model } = session;
    if (current === "why" || !item) return session.select(item && this.#mostTelling(item));
    if (current === "start" || current === "goal") {
      const other = current === "start" ? "goal" : "start";
      // The first end leads on to the second, and the second to closing streets.
      if (!model.route)
        this.choose(model.live.some((row) => row.label === other) ? "forbid" : other);
      return void session.change(() =>
        actions.setEnd(model, current === "start" ? 0 : 1, item.index),
      );
    }
    const verb = current === "stop" ? "require" : current;
    void session.change(() => {
      const rows = actions.stating(model, verb, item);
      return rows.length ? actions.remove(rows) : actions[verb](model, item);
    });
  }

  /** Of a street's two directions, the one that is forced, or else excluded. @param {Item} item */
  #mostTelling(item) {
    const { model } = this.session;
    if (item.kind === "node") return item;
    const ways = model.atlas.ways(item.index).map((index) => ({ ...item, index }));
    return (
      ways.find((it) => model.presence(it) === IN) ??
      ways.find((it) => model.presence(it) !== OPEN) ??
      item
    );
  }
}
