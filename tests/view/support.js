// Starting the binary and Chromium, and using the page as a person does.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

/** @import { Browser, BrowserContextOptions, Page } from "playwright-core" */
/** @typedef {typeof import("../../src/bin/unprune/view/page/main.js")} App */

/** @param {string} path From the project's root. */
export const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const BINARY = process.env.UNPRUNE ?? inProject("target/debug/unprune");

/** What to do when the process ends, however that comes about. @type {(() => unknown)[]} */
const cleanUps = [];
process.on("exit", () => cleanUps.forEach((cleanUp) => cleanUp()));

/** Chromium from `CHROMIUM`, or else from the `PATH`. */
export function launch() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const places = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM ?? places.find(existsSync);
  if (!executablePath) throw new Error("no Chromium on the PATH; install it, or set CHROMIUM");
  const quiet = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
  ];
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--no-first-run", ...quiet] });
}

/** Writes a file that is removed at the end. @type {(name: string, text: string) => string} */
export function temporary(name, text) {
  const folder = mkdtempSync(join(tmpdir(), "unprune-view-"));
  cleanUps.push(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/** One server, and a tab with its page. */
export class Visit {
  /** What the browser's console has complained of. @type {string[]} */
  errors = [];

  /** @type {(browser: Browser, args: string[], options?: BrowserContextOptions) => Promise<Visit>} */
  static async start(browser, args, options = {}) {
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
    const visit = new Visit(page, args);
    await visit.open();
    return visit;
  }

  /**
   * @param {Page} page
   * @param {string[]} args
   */
  constructor(page, args) {
    this.page = page;
    this.server = spawn(BINARY, ["view", "--no-open", ...args], {
      stdio: ["ignore", "pipe", "inherit"],
    });
    cleanUps.push(() => this.server.kill());
    /** @type {Promise<string>} */
    this.address = new Promise((resolve, reject) => {
      createInterface(this.server.stdout).once("line", resolve);
      this.server.once("exit", (status) =>
        reject(new Error(`unprune ended with status ${status}`)),
      );
    });
    page.on("pageerror", (error) => this.errors.push(String(error.stack)));
    page.on(
      "console",
      (message) =>
        ["error", "warning"].includes(message.type()) && this.errors.push(message.text()),
    );
  }

  async open() {
    await this.page.goto(await this.address);
    await this.settle();
  }

  async stopServer() {
    if (this.server.exitCode === null && !this.server.killed && this.server.kill())
      await once(this.server, "exit");
  }

  async close() {
    await this.page.close();
    await this.stopServer();
  }

  /**
   * Calls a function in the page, on the exports of its main module.
   * @template Argument, Result
   * @param {(app: App, argument: Argument) => Result | Promise<Result>} look
   * @param {Argument} [argument]
   * @returns {Promise<Result>}
   */
  async inside(look, argument) {
    const app = await this.page.evaluateHandle(
      (path) => import(path),
      `${await this.address}main.js`,
    );
    return app.evaluate(/** @type {any} */ (look), argument);
  }

  /** Waits until all is answered and drawn. */
  settle() {
    return this.inside(async ({ session }) => {
      await session.idle();
      await new Promise(requestAnimationFrame);
    });
  }

  /** Where on the page a node is, or the middle of the edge between two. @param {string[]} names */
  place(...names) {
    return this.inside(({ model: { atlas }, map }, names) => {
      const [node, other] = names.map((name) => atlas.find(name) ?? -1);
      const edge = atlas.incident(node).find((it) => atlas.otherEnd(it, node) === other);
      const [x, y] =
        edge === undefined ? atlas.at(node) : [atlas.middle(edge).x, atlas.middle(edge).y];
      const { left, top } = map.frame.getBoundingClientRect();
      return { x: left + map.camera.screenX(x), y: top + map.camera.screenY(y) };
    }, names);
  }

  /** Clicks a node, or the edge between two. @param {string[]} names */
  async click(...names) {
    const { x, y } = await this.place(...names);
    await this.page.mouse.click(x, y);
    await this.settle();
  }

  /** Presses a button, a switch or keys such as `Control+z`. @param {string} name */
  async press(name) {
    const control = this.page
      .getByRole("button", { name, exact: true })
      .or(this.page.getByRole("switch", { name, exact: true }));
    await (name.includes("+") ? this.page.keyboard.press(name) : control.first().click());
    await this.settle();
  }

  /** @param {string} script */
  async type(script) {
    await this.page.locator("#command").fill(script);
    await this.page.keyboard.press("Enter");
    await this.settle();
  }

  /** @param {string} selector */
  text = (selector) => this.page.locator(selector).innerText();

  /** The names of the plan's nodes. */
  plan = () => this.inside(({ model }) => model.plan?.nodes.map((node) => model.atlas.names[node]));

  /** The names of the nodes that are forced (1) or excluded (2). @param {1 | 2} presence */
  nodes = (presence) =>
    this.inside(
      ({ model }, presence) =>
        model.atlas.names.filter((_, node) => model.nodes[node] === presence),
      presence,
    );

  /** Each row of the list, after `+` if it is on and `-` if it is off. */
  rows = () =>
    this.inside(({ model }) =>
      model.rows.map((row) => `${row.live ? "+" : "-"}${row.label}: ${row.text}`),
    );
}
