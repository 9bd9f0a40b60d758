// Takes the README's picture, docs/view.png: the shipped city, after a click on the bridge that is left.

import { Visit, inProject, launch } from "./support.js";

const browser = await launch();
const args = ["examples/city.graphml", "examples/city.script"].map(inProject);
const screen = { viewport: { width: 1240, height: 740 }, deviceScaleFactor: 1.5 };
const visit = await Visit.start(browser, args, screen);
await visit.click("n106", "n107");
await visit.page.screenshot({ path: inProject("docs/view.png") });
await visit.close();
await browser.close();
