// The pointer and the keys on the map: panning, zooming, hovering, clicking and dragging a pin.

import { replace } from "./actions.js";
import { byId, delay, element, refill } from "./dom.js";
import { about } from "./server.js";
import { attributeList, presenceWord } from "./cards.js";
import { itemTitle } from "./words.js";

/** @import { Pin } from "./layers.js" */
/** @import { MapView } from "./map.js" */
/** @import { Item } from "./server.js" */
/** @import { Session } from "./session.js" */
/** @import { Tools } from "./tools.js" */

/** In pixels: how far a press may stray and still be a click, and how far a node is sought. */
const [SLOP, NODE_REACH] = [5, 60];
const DRAGGABLE = ["path", "reach", "via", "before", "cycle", "source", "require node"];

/** @type {(map: MapView, session: Session, tools: Tools) => void} */
export function listenToGestures(map, session, tools) {
  const { frame, camera } = map;
  const tooltip = new Tooltip(map, session);
  /** Where each pressed pointer is. @type {Map<number, [number, number]>} */
  const pointers = new Map();
  /** @type {{ from: [number, number], isClick: boolean, drag: Drag | undefined } | undefined} */
  let press;

  /** @type {(event: MouseEvent) => [number, number]} */
  const place = (event) => {
    const { left, top } = frame.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  const reach = (/** @type {PointerEvent} */ event) => (event.pointerType === "touch" ? 22 : 13);
  const pick = (/** @type {PointerEvent} */ event) =>
    map.pick(...place(event), tools.wantsNode ? NODE_REACH : reach(event), tools.wantsNode);
  const pinAt = (/** @type {PointerEvent} */ event) => {
    const pin = map.pinAt(...place(event), reach(event));
    return pin && DRAGGABLE.includes(pin.row.form) ? pin : undefined;
  };

  frame.onpointerdown = (event) => {
    if (event.button) return;
    frame.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, place(event));
    const pin = pointers.size === 1 ? pinAt(event) : undefined;
    press = {
      from: place(event),
      isClick: pointers.size === 1,
      drag: pin && new Drag(session, pin),
    };
  };

  frame.onpointermove = (event) => {
    const [[x, y], last] = [place(event), pointers.get(event.pointerId)];
    if (!press || !last) {
      frame.classList.toggle("on-pin", pinAt(event) !== undefined);
      return tooltip.show(pick(event), x, y);
    }
    if (press.isClick && Math.hypot(x - press.from[0], y - press.from[1]) < SLOP) return;
    press.isClick = false;
    tooltip.hide();
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    pointers.set(event.pointerId, [x, y]);
    if (press.drag) return void press.drag.moveTo(map.pick(x, y, NODE_REACH, true)?.index);
    camera.pan((x - last[0]) / pointers.size, (y - last[1]) / pointers.size);
    if (!other) return map.moved();
    const spread = (/** @type {number[]} */ at) =>
      Math.hypot(at[0] - other[0], at[1] - other[1]) || 1;
    map.zoom(spread([x, y]) / spread(last), (x + other[0]) / 2, (y + other[1]) / 2);
  };

  frame.onpointerup = frame.onpointercancel = (event) => {
    if (!pointers.delete(event.pointerId)) return;
    if (press?.isClick && event.type === "pointerup") {
      const pin = map.pinAt(...place(event), 9);
      tools.use(pin ? { kind: "node", index: pin.node } : pick(event));
      // A frame of its own would hold up the answer.
      void Promise.race([session.idle(), delay(50)]).then(() => tooltip.hide());
    }
    if (!pointers.size) press = undefined;
  };

  frame.onpointerleave = () => tooltip.hide();

  const zoomByWheel = (/** @type {WheelEvent} */ event) => {
    event.preventDefault();
    tooltip.hide();
    // A pinch on a touchpad comes as a small turn of the wheel with Ctrl.
    const turn = event.deltaY * (event.deltaMode ? 30 : event.ctrlKey ? 5 : 1);
    map.zoom(Math.exp(-Math.max(-200, Math.min(turn, 200)) / 400), ...place(event));
  };
  frame.addEventListener("wheel", zoomByWheel, { passive: false });

  frame.onkeydown = (event) => {
    const shift = {
      ArrowLeft: [80, 0],
      ArrowRight: [-80, 0],
      ArrowUp: [0, 80],
      ArrowDown: [0, -80],
    }[event.key];
    const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(shift || factor)) return;
    event.preventDefault();
    camera.pan(shift?.[0] ?? 0, shift?.[1] ?? 0);
    map.zoom(factor ?? 1);
  };
}

/** A pin on its way. Each move undoes the one before, so that the whole drag is one step. */
class Drag {
  /** The revision after the last move, while that has not been undone. @type {number | undefined} */
  #movedAt;
  #isBusy = false;

  /**
   * @param {Session} session
   * @param {Pin} pin
   */
  constructor(session, pin) {
    this.session = session;
    this.pin = pin;
    this.target = pin.node;
  }

  /** @param {number | undefined} node */
  async moveTo(node) {
    const { session } = this;
    const { row, place, node: home } = this.pin;
    if (node === undefined || node === this.target) return;
    this.target = node;
    if (this.#isBusy) return;
    this.#isBusy = true;
    // Places that the pointer passes while the server is at work are skipped.
    for (let at; at !== this.target;) {
      const to = (at = this.target);
      const isMade = await session.change(() => {
        const { model } = session;
        const move = replace(model, row, row.form, row.nodes.with(place, to));
        if (this.#movedAt !== model.revision || !model.canUndo || model.isInBatch) return move;
        return { ...move, lines: ["undo", ...(to === home ? [] : move.lines)] };
      });
      this.#movedAt = isMade && to !== home ? session.model.revision : undefined;
      await Promise.race([session.idle(), delay(150)]);
    }
    this.#isBusy = false;
  }
}

/** The name, the state and the attributes of what is under the pointer. */
class Tooltip {
  #box = byId("tooltip");
  /** @type {Item | undefined} */
  #item;

  /**
   * @param {MapView} map
   * @param {Session} session
   */
  constructor(map, session) {
    this.map = map;
    this.session = session;
  }

  /** @type {(item: Item | undefined, x: number, y: number) => void} */
  show(item, x, y) {
    const { width, height } = this.map.camera;
    // It opens towards the middle, so it never leaves the map.
    const [across, down] = [
      x > width / 2 ? "calc(-100% - 14px)" : "14px",
      y > height / 2 ? "calc(-100% - 14px)" : "14px",
    ];
    Object.assign(this.#box.style, {
      left: `${x}px`,
      top: `${y}px`,
      transform: `translate(${across}, ${down})`,
    });
    if (item?.kind === this.#item?.kind && item?.index === this.#item?.index) return;
    this.#item = item;
    this.#box.hidden = !item;
    this.map.point(item);
    if (item) void this.#fill(item).catch((error) => this.session.report(error));
  }

  hide() {
    this.show(undefined, 0, 0);
  }

  /** @param {Item} item */
  async #fill(item) {
    const { model } = this.session;
    const title = element("strong", {}, itemTitle(model.atlas, item));
    refill(this.#box, [element("header", {}, title, presenceWord(model, item))]);
    await delay(120);
    const attributes = this.#item === item && !model.isGone && (await about(item));
    if (attributes && this.#item === item) this.#box.append(attributeList(attributes.slice(0, 10)));
  }
}
