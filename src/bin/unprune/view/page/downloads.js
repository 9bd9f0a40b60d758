// The menu of downloads. The browser writes the files; the server never does.

import { byId, element } from "./dom.js";
import { request } from "./server.js";

/** @import { MapView } from "./map.js" */
/** @import { Session } from "./session.js" */

/** @type {(session: Session, map: MapView) => void} */
export function listenToDownloads(session, map) {
  const { model } = session;
  const menu = byId("downloads");
  const fetched = (/** @type {string} */ path) => async () => (await request(path)).blob();
  const sources = {
    script: fetched("script"),
    png: () => map.flattened(),
    svg: fetched("picture.svg"),
    geojson: fetched("plan.geojson"),
  };
  for (const [extension, source] of Object.entries(sources)) {
    const save = async () => {
      menu.hidePopover();
      const href = URL.createObjectURL(await source());
      const stem = model.atlas.header.title.replace(/(?<=.)\..*/, "");
      element("a", { href, download: `${stem}.${extension}` }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    };
    byId(`download-${extension}`).onclick = () => save().catch((error) => session.report(error));
  }
  menu.addEventListener("beforetoggle", () => {
    const geojson = byId("download-geojson", HTMLButtonElement);
    geojson.hidden = !model.atlas.header.geographic;
    geojson.disabled = model.plan?.reply.cost === undefined;
    // These two come from the session, which a search keeps busy.
    geojson.disabled ||= model.progress !== undefined;
    byId("download-svg", HTMLButtonElement).disabled = model.progress !== undefined;
  });
}
