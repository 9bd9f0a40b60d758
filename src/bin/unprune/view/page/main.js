// Puts the page together. `session` talks to the server and changes the `model`, and each frame
// draws from that. The constraints and their history live in the server, so a reload keeps them.

import { Atlas } from "./atlas.js";
import { Cards } from "./cards.js";
import { Console } from "./console.js";
import { byId, changeDetector, setText } from "./dom.js";
import { listenToDownloads } from "./downloads.js";
import { listenToGestures } from "./gestures.js";
import { ConstraintList } from "./list.js";
import { MapView } from "./map.js";
import { Model } from "./model.js";
import { listenToSearch } from "./search.js";
import { Session } from "./session.js";
import { Tools } from "./tools.js";
import { counted } from "./words.js";

const atlas = await Atlas.load().catch((error) => {
  byId("gone").hidden = false;
  throw error;
});
export const model = new Model(atlas);
export const session = new Session(model, show);
export const map = new MapView(byId("map"), model, show);
const tools = new Tools(session);
const commands = new Console(session);
const parts = [new Cards(session, map), new ConstraintList(session, map), commands, map];
const hasNewNotice = changeDetector();
const hasNewRows = changeDetector();
let frame = 0;

function show() {
  frame ||= requestAnimationFrame(draw);
}

function draw() {
  frame = 0;
  // What the pointer was on may be gone, and a row that is replaced never sees it leave.
  if (hasNewRows(model.rows)) map.scene.hover = undefined;
  const { header, nodeCount, edgeCount } = model.atlas;
  const size = `${counted(nodeCount, "node")}, ${counted(edgeCount, "edge")}`;
  setText("size", header.placed ? size : `${size}, laid out`);
  byId("undo", HTMLButtonElement).disabled = !model.canUndo || model.isInBatch;
  byId("redo", HTMLButtonElement).disabled = !model.canRedo || model.isInBatch;
  byId("gone").hidden = !model.isGone;
  if (hasNewNotice(model.notice)) {
    Object.assign(byId("notice"), { hidden: !model.notice, textContent: model.notice?.text ?? "" });
  }
  drawLegend();
  for (const part of parts) part.draw();
}

/** The legend names a glow only while the map has it. */
function drawLegend() {
  const hasRegion = !!model.focus?.region.length;
  const step = hasRegion ? undefined : model.lastStep;
  const isEmpty = (/** @type {import("./server.js").Items | undefined} */ items) =>
    !items?.nodes.length && !items?.edges.length;
  byId("legend").classList.toggle("grid", model.atlas.header.grid);
  byId("glow-region").hidden = !hasRegion;
  byId("glow-pruned").hidden = isEmpty(step?.forced) && isEmpty(step?.excluded);
  byId("glow-reopened").hidden = isEmpty(step?.reopened);
}

/** @param {"undo" | "redo"} line */
function travel(line) {
  return session.change(() =>
    (line === "undo" ? model.canUndo : model.canRedo) ? { lines: [line] } : undefined,
  );
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const { target, key } = event;
  const field =
    target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement
      ? target
      : undefined;
  const tool = tools.names[Number(key) - 1];
  if (event.ctrlKey || event.metaKey) {
    // A field with text in it has an undo of its own.
    if (field?.value || !/^[yz]$/i.test(key)) return;
    void travel(event.shiftKey || /y/i.test(key) ? "redo" : "undo");
  } else if (key === "Escape") {
    field?.blur();
    model.notice = undefined;
    return model.progress ? void session.stop() : session.select(undefined);
  } else if (field || event.altKey) return;
  else if (key === "/") byId("search").focus();
  else if (key === ":") commands.box.focus();
  else if (tool) tools.choose(tool);
  else return;
  event.preventDefault();
}

/** What only the page knows, to be put back after a reload. */
function memento() {
  const { x, y, scale } = map.camera;
  const { revision, log, question, selection, lastStep } = model;
  // The storage holds a few megabytes, which the highlight of a vast step would fill.
  const step = JSON.stringify(lastStep ?? null).length < 1e6 ? lastStep : undefined;
  return {
    camera: { x, y, scale },
    tool: tools.current,
    draft: commands.box.value,
    revision,
    log,
    question,
    selection,
    step,
  };
}

function restore() {
  /** @type {ReturnType<typeof memento> | null} */
  const saved = JSON.parse(sessionStorage.getItem(location.pathname) ?? "null");
  tools.choose(saved?.tool ?? (model.rows.length ? "why" : "start"));
  if (!saved)
    return atlas.header.warnings.forEach((warning) => model.write("error", `warning: ${warning}`));
  Object.assign(map.camera, saved.camera);
  [model.log, model.question, commands.box.value] = [saved.log, saved.question, saved.draft];
  if (saved.revision === model.revision)
    [model.selection, model.lastStep] = [saved.selection, saved.step];
}

document.title = `${atlas.header.title} – unprune`;
setText("title", atlas.header.title);
listenToGestures(map, session, tools);
listenToSearch(session, map);
listenToDownloads(session, map);
byId("undo").onclick = () => travel("undo");
byId("redo").onclick = () => travel("redo");
byId("zoom-in").onclick = () => map.zoom(1.7);
byId("zoom-out").onclick = () => map.zoom(1 / 1.7);
byId("zoom-fit").onclick = () => map.fit(model.atlas.bounds);
byId("notice").onclick = () => (byId("notice").hidden = true);
addEventListener("keydown", onKey);
void session.rejoin(restore);
addEventListener("focus", () => session.refresh());
addEventListener("pagehide", () => {
  if (model.revision < 0) return;
  try {
    sessionStorage.setItem(location.pathname, JSON.stringify(memento()));
  } catch {
    // Storage is full or switched off. The constraints are safe in the server all the same.
  }
});
