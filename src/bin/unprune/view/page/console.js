// The command box and its log. The log has the lines that clicks sent too, which teaches the language.

import { byId, changeDetector, element } from "./dom.js";

/** @import { Entry } from "./model.js" */
/** @import { Session } from "./session.js" */

export class Console {
  box = byId("command", HTMLTextAreaElement);
  #hasChanged = changeDetector();
  /** @type {WeakMap<Entry, HTMLElement>} */
  #entries = new WeakMap();
  /** How far back Up has gone among what was typed. */
  #recalled = 0;

  /** @param {Session} session */
  constructor(session) {
    const { box } = this;
    this.session = session;
    byId("run").onclick = () => this.#submit();
    const log = byId("log");
    new ResizeObserver(() => (log.scrollTop = log.scrollHeight)).observe(log);
    box.oninput = () => this.#grow();
    box.onkeydown = (event) => {
      const step = { ArrowUp: 1, ArrowDown: -1 }[event.key];
      const beyond =
        step === 1 ? box.value.slice(0, box.selectionStart) : box.value.slice(box.selectionEnd);
      if (event.isComposing || event.shiftKey) return;
      if (event.key === "Enter") this.#submit();
      else if (step && !beyond.includes("\n")) this.#recall(step);
      else return;
      event.preventDefault();
    };
  }

  draw() {
    const { log } = this.session.model;
    if (!this.#hasChanged(log)) return;
    const view = byId("log");
    // Only what is new is added, so that a screen reader does not read all again.
    for (const entry of log.filter((it) => !this.#entries.has(it))) {
      this.#entries.set(
        entry,
        view.appendChild(element("pre", { className: entry.kind }, entry.text)),
      );
    }
    while (view.childElementCount > log.length) view.firstElementChild?.remove();
    view.scrollTop = view.scrollHeight;
  }

  #submit() {
    const script = this.box.value.trim();
    if (!script) return;
    [this.box.value, this.#recalled] = ["", 0];
    this.#grow();
    void this.session.type(script);
  }

  /** @param {number} step */
  #recall(step) {
    const typed = this.session.model.log.filter((entry) => entry.kind === "typed");
    const recalled = Math.max(0, Math.min(this.#recalled + step, typed.length));
    if (recalled === this.#recalled) return;
    this.#recalled = recalled;
    this.box.value = typed[typed.length - recalled]?.text ?? "";
    this.#grow();
  }

  #grow() {
    this.box.rows = Math.min(this.box.value.split("\n").length, 6);
  }
}
