// The cards of the side panel: the plan, a conflict, and the node or edge that is selected.

import * as actions from "./actions.js";
import { button, byId, changeDetector, element, refill, setText } from "./dom.js";
import { IN, OPEN, OUT } from "./model.js";
import { about } from "./server.js";
import { arrow, counted, figure, itemTitle, itemWords, readable, rowTitle } from "./words.js";

/** @import { MapView } from "./map.js" */
/** @import { Conflict, Model } from "./model.js" */
/** @import { Item, Items, Row } from "./server.js" */
/** @import { Change, Session } from "./session.js" */

const MAX_CULPRITS = 30;

/** A badge for the state of a node or a street. @type {(model: Model, item: Item) => HTMLElement | undefined} */
export function presenceWord(model, item) {
  if (!model.isConsistent) return undefined;
  const indices = item.kind === "edge" ? model.atlas.ways(item.index) : [item.index];
  const states = indices.map((index) => model.presence({ ...item, index }));
  const name = states.includes(IN) ? "forced" : states.includes(OUT) ? "excluded" : "open";
  const isPartly = name === "excluded" && states.some((state) => state !== OUT);
  return element("span", { className: `badge ${name}` }, isPartly ? "excluded one way" : name);
}

/** @param {[string, string][]} attributes */
export function attributeList(attributes) {
  return element(
    "dl",
    {},
    ...attributes.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]),
  );
}

/** The headline of the plan, and a line to go under it. @type {(model: Model) => [string, string]} */
function planWords({ plan, progress, isConsistent, isInBatch, atlas, revision }) {
  const floor = (/** @type {number | undefined} */ bound) =>
    bound === undefined ? "" : `; the bound is ${figure(bound)}`;
  // A change to a large graph can take long too, and it reports nothing.
  if (progress && progress.bound === undefined) return ["Working…", "Waiting for the answer."];
  if (progress) {
    const best = progress.best ?? (plan?.revision === revision ? plan.reply.cost : undefined);
    const headline = best === undefined ? "Searching…" : figure(best);
    return [
      headline,
      (best === undefined ? "Nothing found yet" : "Best so far, still searching") +
        floor(progress.bound),
    ];
  }
  if (isInBatch) return ["Batch open", "Its changes take effect at commit."];
  if (!plan) {
    return isConsistent
      ? ["No plan yet", "Set a start and a goal, or type a constraint."]
      : ["No plan", "The constraints conflict."];
  }
  const { result, cost, value, bound } = plan.reply;
  if (result === "infeasible") return ["No plan", "Search shows that there is none."];
  if (cost === undefined) return ["Stopped", `Nothing was found in that time${floor(bound)}`];
  const size = counted(plan.edges.length, "edge");
  const measure =
    (value ?? cost) === cost
      ? `Total ${atlas.header.weight ?? "cost"}`
      : `At a cost of ${figure(cost)}`;
  return [
    figure(value ?? cost),
    `${measure} · ${size} · ${result === "optimal" ? "proved best" : `not proved best${floor(bound)}`}`,
  ];
}

export class Cards {
  #hasNewStep = changeDetector();
  #hasNewConflict = changeDetector();
  #hasNewSelection = changeDetector();
  /** @type {{ item?: Item, list?: HTMLElement }} */
  #attributes = {};

  /**
   * @param {Session} session
   * @param {MapView} map
   */
  constructor(session, map) {
    const { model } = session;
    this.session = session;
    this.map = map;
    byId("stop").onclick = () => session.stop();
    byId("resume").onclick = () => session.follow(model.question);
    byId("unfollow").onclick = () => session.follow(undefined);
    for (const line of ["commit", "rollback"])
      byId(line).onclick = () => session.change(() => ({ lines: [line] }));
    for (const form of ["path", "reach"])
      byId(`as-${form}`).onclick = () => this.#changeRoute(form);
  }

  draw() {
    const { model } = this.session;
    const { plan, progress, route, conflict, selection } = model;
    const [headline, byline] = planWords(model);
    setText("headline", headline);
    setText("byline", byline);
    byId("plan").classList.toggle("busy", progress !== undefined);
    byId("stop").hidden = !progress;
    byId("resume").hidden =
      !!progress ||
      !["feasible", "unknown"].includes(plan?.reply.result ?? "") ||
      /^(solve|sample)/i.test(plan?.question ?? "");
    byId("batch").hidden = !model.isInBatch;
    byId("following").hidden = !model.question;
    setText("question", model.question ?? "");
    byId("route-kind").hidden = !route?.live || !!model.question;
    for (const form of ["path", "reach"])
      byId(`as-${form}`).ariaPressed = String(route?.form === form);

    if (this.#hasNewStep(model.lastStep)) refill(byId("step"), this.#stepLines());
    if (this.#hasNewConflict(conflict))
      this.#showCard("conflict", conflict && this.#conflict(conflict));
    if (this.#hasNewSelection(selection, model.why, model.revision, !progress)) {
      this.#showCard("selection", selection && this.#selection(selection));
    }
  }

  /** @type {(id: string, children: import("./dom.js").Child[] | undefined) => void} */
  #showCard(id, children) {
    const card = byId(id);
    refill(card, children ?? []);
    if (!children && !card.hidden) byId("cards").scrollTop = 0;
    card.hidden = !children;
    if (children) card.scrollIntoView({ block: "nearest" });
  }

  /** @param {string} form */
  #changeRoute(form) {
    const { model } = this.session;
    return this.session.change(() => {
      const { route } = model;
      return route && route.form !== form
        ? actions.replace(model, route, form, route.nodes)
        : undefined;
    });
  }

  #stepLines() {
    const { lastStep } = this.session.model;
    /** @type {(name: string, items: Items | undefined, glow: string) => HTMLElement | undefined} */
    const line = (name, items, glow) => {
      const parts = [
        counted(items?.nodes.length ?? 0, "node"),
        counted(items?.edges.length ?? 0, "edge"),
      ];
      const text = parts.filter((part) => !part.startsWith("0 ")).join(", ");
      return text ? element("li", { className: glow }, `${name} ${text}`) : undefined;
    };
    return [
      line("Forced", lastStep?.forced, "pruned"),
      line("Excluded", lastStep?.excluded, "pruned"),
      line("Reopened", lastStep?.reopened, "reopened"),
    ];
  }

  /** Each culprit, with the button that retracts it. @type {(rows: Row[], best?: Row) => HTMLElement} */
  #culprits(rows, best) {
    const { session, map } = this;
    const entry = (/** @type {Row} */ row) => {
      const { atlas, route } = session.model;
      const title = row === route && atlas.isStreetMap ? "From A to B" : rowTitle(atlas, row);
      const retract = button(
        "Retract",
        () => session.change(() => actions.switchOff([row])),
        row === best ? "primary" : "",
      );
      retract.ariaLabel = `Retract ${row.label}`;
      const hovering = {
        onpointerenter: () => map.point(row),
        onpointerleave: () => map.point(undefined),
      };
      return element(
        "li",
        hovering,
        element("span", {}, title, element("code", {}, row.label)),
        retract,
      );
    };
    const rest = rows.length - MAX_CULPRITS;
    const more = rest > 0 && element("li", {}, `and ${figure(rest)} more`);
    return element(
      "ul",
      { className: "culprits" },
      ...rows.slice(0, MAX_CULPRITS).map(entry),
      more,
    );
  }

  /** @param {Conflict} conflict */
  #conflict({ culprits, remedy, reason, isMinimal }) {
    const { session } = this;
    const { atlas, route } = session.model;
    // The server's advice to take a trip instead is about the command line. Here it is a button.
    const [cause, advice] = reason?.split("; a trip may pass") ?? [];
    const isAmongCulprits =
      remedy.length === 1 && culprits.slice(0, MAX_CULPRITS).includes(remedy[0]);
    const labels =
      remedy.length > 3
        ? counted(remedy.length, "constraint")
        : remedy.map((row) => row.label).join(", ");
    const heading =
      culprits.length > 1
        ? "These cannot all hold"
        : culprits.length
          ? "This cannot hold"
          : "There is no way";
    return [
      element("h2", {}, heading),
      cause && element("p", {}, `${readable(atlas, cause)}.`),
      this.#culprits(culprits, isAmongCulprits ? remedy[0] : undefined),
      !isMinimal && element("p", { className: "quiet" }, "The search for culprits was cut short."),
      element(
        "div",
        { className: "buttons" },
        remedy.length > 0 &&
          !isAmongCulprits &&
          button(
            `Retract ${labels} for a solution`,
            () => session.change(() => actions.switchOff(remedy)),
            "primary",
          ),
        advice &&
          route?.form === "path" &&
          button("Allow turning round", () => this.#changeRoute("reach")),
      ),
    ];
  }

  /** @param {Item} item */
  #selection(item) {
    const { session } = this;
    const { model } = session;
    const { atlas, why } = model;
    if (this.#attributes.item !== item) {
      const list = element("div", {});
      this.#attributes = { item, list };
      about(item).then(
        (found) => list.append(attributeList(found)),
        (error) => session.report(error),
      );
    }
    const close = button("×", () => session.select(undefined), "icon");
    close.ariaLabel = "Deselect";
    const hasTwin = item.kind === "edge" && atlas.twins[item.index] >= 0;
    const direction = hasTwin ? ` in the direction ${arrow(atlas, item.index)}` : "";
    const state = model.presence(item) === IN ? "Forced" : "Excluded";
    return [
      element(
        "header",
        {},
        element("h2", {}, itemTitle(atlas, item)),
        presenceWord(model, item),
        close,
      ),
      // With crossings that are only numbers, the list below says it better.
      why &&
        element(
          "p",
          {},
          atlas.isStreetMap && why.culprits.length ? `${state}${direction} by:` : why.text,
        ),
      why && this.#culprits(why.culprits),
      !why &&
        model.progress &&
        model.presence(item) !== OPEN &&
        element("p", { className: "quiet" }, "The reason comes when the search ends."),
      element("div", { className: "buttons" }, ...this.#offers(item)),
      element(
        "details",
        {},
        element("summary", {}, element("code", {}, itemWords(atlas, item))),
        this.#attributes.list,
      ),
    ];
  }

  /** What can be done with a node or a street. @param {Item} item */
  #offers(item) {
    const { session } = this;
    const { model } = session;
    const offer = (/** @type {string} */ text, /** @type {() => Change} */ compose) =>
      button(text, () => session.change(compose));
    const [isRequired, isForbidden] = ["require", "forbid"].map(
      (verb) => actions.stating(model, verb, item).length > 0,
    );
    if (item.kind === "node") {
      return [
        offer("Start", () => actions.setEnd(model, 0, item.index)),
        offer("Goal", () => actions.setEnd(model, 1, item.index)),
        !isRequired && offer("Add stop", () => actions.requireOnly(model, item)),
        !isForbidden && offer("Close", () => actions.forbid(model, item)),
      ];
    }
    const ways = model.atlas.ways(item.index).map((index) => ({ ...item, index }));
    const towards = (/** @type {Item} */ way) =>
      ways.length > 1 ? ` ${arrow(model.atlas, way.index)}` : "";
    const closings =
      ways.length > 1
        ? ways.map((way) => offer(`Close${towards(way)}`, () => actions.forbidOnly(model, way)))
        : [];
    const requests = ways.map((way) =>
      offer(`Require${towards(way)}`, () => actions.requireOnly(model, way)),
    );
    return [
      !isForbidden &&
        element(
          "div",
          { className: "buttons" },
          offer("Close", () => actions.forbid(model, item)),
          ...closings,
        ),
      !isRequired && element("div", { className: "buttons" }, ...requests),
    ];
  }
}
