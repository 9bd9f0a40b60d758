// The list of constraints, each with a switch that retracts it and posts it again.

import * as actions from "./actions.js";
import { button, byId, changeDetector, element, refill } from "./dom.js";
import { counted, rowTitle } from "./words.js";

/** @import { MapView } from "./map.js" */
/** @import { Row } from "./server.js" */
/** @import { Session } from "./session.js" */

/** How many of the newest rows are shown at first, and how many more at a time. */
const PAGE = 100;

export class ConstraintList {
  #hasChanged = changeDetector();
  #limit = PAGE;
  /** A row that has not changed keeps its element. @type {WeakMap<Row, HTMLElement>} */
  #entries = new WeakMap();

  /**
   * @param {Session} session
   * @param {MapView} map
   */
  constructor(session, map) {
    this.session = session;
    this.map = map;
  }

  draw() {
    const { rows, live, focus } = this.session.model;
    if (!this.#hasChanged(rows, focus, this.#limit)) return;
    const culprits = new Set(focus?.culprits);
    const entries = rows.slice(-this.#limit).map((row) => {
      const entry = this.#entries.get(row) ?? this.#entry(row);
      this.#entries.set(row, entry);
      entry.classList.toggle("lit", culprits.has(row));
      return entry;
    });
    const showMore = () => {
      this.#limit += PAGE;
      this.draw();
    };
    const hidden = rows.length - entries.length;
    const more =
      hidden > 0 && element("li", {}, button(`${counted(hidden, "older constraint")}…`, showMore));
    refill(byId("rows"), [more, ...entries]);
    byId("row-count").textContent = rows.length ? `${live.length} on` : "";
  }

  /** @param {Row} row */
  #entry(row) {
    const { session, map } = this;
    const { model } = session;
    const current = () => model.rows.find((other) => other.label === row.label);
    const toggle = element("button", {
      type: "button",
      className: "switch",
      role: "switch",
      name: `switch ${row.label}`,
    });
    Object.assign(toggle, { ariaChecked: String(row.live), ariaLabel: row.label });
    toggle.onclick = () =>
      session.change(() => {
        const now = current();
        return now && (now.live ? actions.switchOff([now]) : actions.switchOn(now));
      });
    const discard = () =>
      row.live ? session.change(() => actions.remove([row])) : session.forget(row.label);
    const remove = Object.assign(button("×", discard, "icon"), {
      ariaLabel: `Remove ${row.label}`,
      name: "",
    });
    const locate = () => {
      const points = row.nodes
        .flatMap(model.atlas.at)
        .concat(row.edges.flatMap((edge) => model.atlas.line(edge)));
      if (points.length) map.fit(model.atlas.boxOf(points));
    };
    const title = rowTitle(model.atlas, row);
    const text = element(
      "button",
      { type: "button", className: "text", title: `${title}\nShow on the map`, onclick: locate },
      element("span", {}, title),
      element("code", {}, title === row.text ? row.label : `${row.label}: ${row.text}`),
    );
    const hovering = {
      onpointerenter: () => map.point(row),
      onpointerleave: () => map.point(undefined),
    };
    return element("li", { className: row.live ? "" : "off", ...hovering }, toggle, text, remove);
  }
}
