// The conversation with the server. One request is under way at a time: first what the user asked
// for, and then the questions that keep the plan and the explanations up to date.

import { Atlas } from "./atlas.js";
import { focusOfReply, focusOn } from "./cut.js";
import { delay } from "./dom.js";
import { OPEN } from "./model.js";
import { Gone, json } from "./server.js";
import { itemWords, nodeWord } from "./words.js";

/** @import { Model } from "./model.js" */
/** @import { Answer, Item, Progress, Reply, State } from "./server.js" */

/**
 * @typedef {object} Change
 * @property {string[]} lines
 * @property {boolean} [discards] Whether what it retracts leaves the list.
 */

/** In milliseconds: how long a click waits for its plan or its reason, so that all is drawn at once. */
const GRACE = 40;
const PROGRESS_INTERVAL = 200;
/** In seconds, for explanations that nobody typed. */
const DIAGNOSIS_TIME = 3;

/** `always` has a result too, but no plan. @param {Reply} reply */
const isPlan = (reply) => reply.result !== undefined && reply.complete === undefined;

export class Session {
  /** @type {(() => Promise<void>)[]} */
  #queue = [];
  /** The follow-up questions that are due. */
  #due = { plan: false, conflict: false, why: false };
  /** @type {Promise<void> | undefined} */
  #working;
  /** @type {{ isTyped: boolean, isStopped: boolean } | undefined} */
  #request;
  /** @type {Promise<unknown> | undefined} */
  #stopping;
  #announcement = 0;

  /**
   * @param {Model} model
   * @param {() => void} show Called when the model has changed.
   */
  constructor(model, show) {
    this.model = model;
    this.show = show;
  }

  /** Settles when nothing is left to ask. */
  async idle() {
    await this.#working;
  }

  /** Catches up with the server, which another tab may have changed. */
  refresh() {
    return this.#enqueue(async () => {
      await this.#apply(await json(`state?since=${this.model.revision}`));
    });
  }

  /**
   * Makes a change. It is composed when its turn comes, from the constraints as they are then.
   * @param {() => Change | undefined} compose
   * @returns {Promise<boolean>} Whether it was made.
   */
  async change(compose) {
    let isMade = false;
    void this.stop(GRACE);
    await this.#enqueue(async () => {
      const { lines, discards } = compose() ?? {};
      if (!lines?.length) return;
      this.model.notice = undefined;
      const { replies } = await this.#run(lines.join("\n"), discards ? "&discard" : "");
      const error = replies.at(-1)?.error;
      if (error) throw new Error(error);
      this.model.write("clicked", lines.filter((it) => !/^(begin|commit)$/.test(it)).join("\n"));
      isMade = true;
    });
    return isMade;
  }

  /** Runs what was typed. @param {string} script */
  type(script) {
    const { model } = this;
    // As in the shell, lines wait for those that were typed before.
    if (!this.#request?.isTyped) void this.stop(GRACE);
    return this.#enqueue(async () => {
      model.write("typed", script);
      const { replies, text } = await this.#run(script, "&text", true);
      if (text) model.write("reply", text);
      const commands = script
        .split("\n")
        .map((it) => it.trim())
        .filter((it) => /^[^#]/.test(it));
      const last = replies.at(-1);
      const searched = replies.findLastIndex(isPlan);
      if (searched >= 0) model.question = commands[searched];
      if (last?.error) {
        model.write("error", commands.length > 1 ? `line ${last.line}: ${last.error}` : last.error);
      }
      if (last && isPlan(last)) this.#takePlan(commands[searched], last);
      else if (searched >= 0) this.#due.plan = true;
      else if (last) model.focus = focusOfReply(model, last) ?? model.focus;
    });
  }

  /** Takes a constraint that is switched off out of the list. @param {string} label */
  forget(label) {
    void this.stop(GRACE);
    return this.#enqueue(async () => {
      await this.#apply(await json(`forget?since=${this.model.revision}`, label));
    });
  }

  /** @param {Item | undefined} item */
  select(item) {
    const { model } = this;
    [model.selection, model.why] = [item, undefined];
    model.focus = model.conflict && focusOn(model, model.conflict.culprits);
    this.#due.why = true;
    this.#announceSoon();
    this.#work();
  }

  /** Searches again. @param {string | undefined} question With none, the constraints decide. */
  follow(question) {
    this.model.question = question;
    void this.stop();
    return this.#enqueue(async () => void (this.#due.plan = true));
  }

  /**
   * Takes up the server's last search, which may still be running, rather than asking again.
   * @param {() => void} restore Called once the constraints are known.
   */
  rejoin(restore) {
    return this.#enqueue(async () => {
      await this.#apply(await json("state"));
      restore();
      this.#announceSoon();
      const { search } = await this.#send("search");
      if (search?.typed) this.model.question = search.question;
      if (search) this.#takePlan(search.question, search.reply);
    });
  }

  /** Stops the searches of the request under way. One may only be about to start, hence the loop. */
  async stop(patience = 0) {
    const request = this.#request;
    if (!request || request.isStopped) return;
    request.isStopped = true;
    await delay(patience);
    while (this.#request === request) {
      this.#stopping = json("stop", "").catch(() => {});
      await Promise.all([this.#stopping, delay(50)]);
    }
  }

  /** Shows what went wrong. @param {unknown} error */
  report(error) {
    if (error instanceof Gone) this.model.isGone = true;
    else this.model.notice = { text: error instanceof Error ? error.message : String(error) };
    this.show();
  }

  /** @type {(task: () => Promise<void>) => Promise<void>} */
  #enqueue(task) {
    return new Promise((done) => {
      this.#queue.push(() => task().finally(done));
      this.#work();
    });
  }

  #work() {
    const next = () => this.#queue.shift() ?? this.#followUp();
    const loop = async () => {
      await Promise.resolve();
      for (let task = next(); task; task = next()) {
        await task().catch((error) => this.report(error));
        this.#announceSoon();
      }
      this.#working = undefined;
      this.#announce();
    };
    this.#working ??= loop();
  }

  #announceSoon() {
    this.#announcement ||= window.setTimeout(() => this.#announce(), GRACE);
  }

  #announce() {
    clearTimeout(this.#announcement);
    this.#announcement = 0;
    this.show();
  }

  #followUp() {
    const asks = { plan: this.#askPlan, conflict: this.#askConflict, why: this.#askWhy };
    const name = /** @type {const} */ (["plan", "conflict", "why"]).find((it) => this.#due[it]);
    if (!name || this.model.isInBatch) return undefined;
    this.#due[name] = false;
    return () => asks[name].call(this);
  }

  /** @type {(script: string, flags?: string, isTyped?: boolean) => Promise<Answer>} */
  #run(script, flags = "", isTyped = false) {
    return this.#send("run", flags, script, isTyped);
  }

  /** A request that may have to wait for a search. @type {(path: string, flags?: string, body?: string, isTyped?: boolean) => Promise<Answer>} */
  async #send(path, flags = "", body = undefined, isTyped = false) {
    const request = (this.#request = { isTyped, isStopped: false });
    void this.#watch(request).catch(() => {});
    try {
      // A stop that is still on its way must not meet this request's search.
      await this.#stopping;
      /** @type {Answer} */
      const answer = await json(`${path}?since=${this.model.revision}${flags}`, body);
      await this.#apply(answer.state);
      return answer;
    } finally {
      this.#request = this.model.progress = undefined;
    }
  }

  /** Shows how a long request is getting on. @param {object} request */
  async #watch(request) {
    const { model } = this;
    for (
      await delay(PROGRESS_INTERVAL);
      this.#request === request;
      await delay(PROGRESS_INTERVAL)
    ) {
      /** @type {Progress} */
      const progress = await json(`progress?since=${model.progress?.plans}`);
      if (this.#request !== request) return;
      model.progress = progress;
      if (progress.edges?.every((number) => number <= model.atlas.edgeCount)) {
        model.showPlan("", { ok: true, edges: progress.edges });
      }
      this.show();
    }
  }

  /** @param {State} state */
  async #apply(state) {
    const { model } = this;
    model.isGone = false;
    if (state.revision === model.revision) return;
    let { atlas } = model;
    while (state.graph !== atlas.header.revision) {
      atlas = await Atlas.load();
      state = await json("state");
    }
    if (atlas !== model.atlas) model.changeAtlas(atlas);
    model.apply(state);
    this.#due = { plan: true, conflict: true, why: true };
  }

  /** The searches that suit the constraints. The second is for what a trip refuses. */
  #questions() {
    const { live, route, question, atlas } = this.model;
    if (question) return [question];
    const shapes = live.filter((row) => !["closure", "stops", "other"].includes(row.role));
    if (shapes.length === 1 && shapes[0] === route && route.form === "reach") {
      return [`trip ${route.nodes.map((node) => nodeWord(atlas, node)).join(" ")}`, "best"];
    }
    return shapes.length ? ["best"] : [];
  }

  async #askPlan() {
    const { model } = this;
    for (const question of model.isConsistent || model.question ? this.#questions() : []) {
      // The search for a trip shows none until it ends, so a short one comes first.
      const hasPreview = question.startsWith("trip ") && !question.includes("--seconds");
      const began = performance.now();
      let [reply] = (await this.#run(hasPreview ? `${question} --seconds 1` : question)).replies;
      const ranOut = reply.result === "feasible" || reply.result === "unknown";
      if (hasPreview && ranOut && performance.now() - began > 1000 && !this.#queue.length) {
        model.showPlan(question, reply);
        [reply] = (await this.#run(question)).replies;
      }
      if (reply.ok) return this.#takePlan(question, reply);
      if (model.question) model.notice = { text: `${question}: ${reply.error}` };
    }
    model.plan = undefined;
  }

  /** @type {(question: string, reply: Reply) => void} */
  #takePlan(question, reply) {
    this.model.showPlan(question, reply);
    Object.assign(this.#due, { plan: false, conflict: true });
  }

  async #askConflict() {
    const { model } = this;
    const failure = model.plan?.reply.result === "infeasible" ? model.plan.reply : undefined;
    if (model.conflict) model.conflict = model.focus = undefined;
    if (model.isConsistent && !failure) return;
    // A trip names its own culprits, since it can fail where the constraints have a solution.
    const [found, relaxation] = failure?.labels
      ? [failure]
      : (await this.#run(`conflict ${DIAGNOSIS_TIME}\nrelax ${DIAGNOSIS_TIME}`)).replies;
    const culprits = model.rowsOf(found.labels ?? []);
    const remedy = model.rowsOf((relaxation?.minimal && relaxation.labels) || []);
    const reason = found.reason ?? failure?.reason;
    model.conflict = { culprits, remedy, reason, isMinimal: found.minimal !== false };
    model.focus = focusOn(model, culprits);
  }

  async #askWhy() {
    const { model } = this;
    const item = model.selection;
    if (!item || model.presence(item) === OPEN) return;
    const { replies, text = "" } = await this.#run(`why ${itemWords(model.atlas, item)}`, "&text");
    if (model.selection !== item) return;
    model.why = { culprits: model.rowsOf(replies[0].labels ?? []), text };
    model.focus = focusOn(model, model.why.culprits, item);
  }
}
