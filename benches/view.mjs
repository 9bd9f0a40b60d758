// How quickly `unprune view` opens a map, answers a click, and pans.
//
//     UNPRUNE=target/release/unprune node benches/view.mjs [GRAPH [OPTION...]]
//
// With no graph it generates a city of 250,000 crossings. It needs `npm ci` in tests/view.

import { city, graphml, seeded } from "../tests/view/city.js";
import { Visit, launch, temporary } from "../tests/view/support.js";

const ROUNDS = Number(process.env.ROUNDS ?? 30);
const given = process.argv.slice(2);
const args = given.length ? given : [temporary("city.graphml", graphml(city(590, 590)))];
const random = seeded(1);
const browser = await launch();
const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
page.setDefaultTimeout(300_000);

const began = performance.now();
const visit = new Visit(page, args);
await visit.open();
await page.evaluate(() => new Promise(requestAnimationFrame));
const opening = (performance.now() - began) / 1000;
console.log(`${await visit.text("#size")}: drawn ${opening.toFixed(2)} s after the command began`);

/** @type {Map<string, { time: number, bytes: number }[]>} */
const samples = new Map();

/**
 * Times from the input event until the plan has been answered and the frame that shows it has been
 * rendered, which is when a task that is posted from its animation callback runs.
 * @type {(name: string, event: string, act: () => Promise<unknown>) => Promise<void>}
 */
async function measure(name, event, act) {
  const app = await page.evaluateHandle((path) => import(path), `${await visit.address}main.js`);
  const watch = await app.evaluateHandle(
    (/** @type {import("../tests/view/support.js").App} */ { session }, event) => {
      performance.clearResourceTimings();
      /** @type {Promise<{ time: number, bytes: number }>} */
      const sample = new Promise((done) => {
        const follow = async (/** @type {Event} */ { timeStamp }) => {
          await session.idle();
          await new Promise(requestAnimationFrame);
          await new Promise((next) => setTimeout(next));
          const requests = /** @type {PerformanceResourceTiming[]} */ (
            performance.getEntriesByType("resource")
          );
          done({
            time: performance.now() - timeStamp,
            bytes: requests.reduce((sum, it) => sum + it.encodedBodySize, 0),
          });
        };
        addEventListener(event, follow, { once: true });
      });
      return { sample };
    },
    event,
  );
  await act();
  samples.set(name, [...(samples.get(name) ?? []), await watch.evaluate((it) => it.sample)]);
  // A person does not click again at once.
  await page.waitForTimeout(150);
}

/** @type {(name: string, tool: string, ...names: string[]) => Promise<void>} */
async function click(name, tool, ...names) {
  await visit.press(tool);
  const { x, y } = await visit.place(...names);
  await page.mouse.move(x, y);
  await page.waitForTimeout(150);
  await measure(name, "pointerup", () => page.mouse.click(x, y));
}

const count = await visit.inside(({ model }) => model.atlas.nodeCount);
const anyNode = () =>
  visit.inside(({ model }, node) => model.atlas.names[node], Math.floor(random() * count));
await click("the first start", "Start", await anyNode());
await click("the first goal", "Goal", await anyNode());
let conflicts = 0;
for (let round = 0; round < ROUNDS; round++) {
  await click("move the start or the goal", round % 2 ? "Goal" : "Start", await anyNode());
  const plan = (await visit.plan()) ?? [];
  if (plan.length < 2) {
    conflicts++;
    await visit.press("Undo");
    continue;
  }
  const at = Math.floor(random() * (plan.length - 1));
  const rows = String(await visit.rows());
  await click("close a street of the plan", "Close", plan[at], plan[at + 1]);
  conflicts += Number(await page.isVisible("#conflict"));
  if (String(await visit.rows()) !== rows) {
    await page.locator("#rows .switch").last().hover();
    await page.waitForTimeout(150);
    await measure("retract it", "click", () => page.mouse.down().then(() => page.mouse.up()));
  }
  const excluded = await visit.inside(
    ({ model }, share) => model.atlas.names[model.nodes.indexOf(2, share * model.nodes.length)],
    random(),
  );
  if (excluded) await click("ask why a node is excluded", "Why", excluded);
  await page.keyboard.press("Escape");
}
for (let round = 0; round < ROUNDS; round++) {
  // In, and out again. The first frame after a turn may be the old picture, scaled.
  await measure("zoom, the first frame", "wheel", () =>
    page.mouse.wheel(0, round < ROUNDS / 2 ? -100 : 100),
  );
  await page.waitForTimeout(300);
  const time = await visit.inside(async ({ map }) => {
    await new Promise(requestAnimationFrame);
    const began = performance.now();
    map.camera.pan(1, 0);
    map.draw();
    await new Promise((next) => setTimeout(next));
    return performance.now() - began;
  });
  samples.set("draw all anew", [...(samples.get("draw all anew") ?? []), { time, bytes: 0 }]);
}

/** @type {(values: number[], share: number) => number} */
const quantile = (values, share) =>
  Math.round(values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1]);
const summary = (/** @type {{ time: number, bytes: number }[]} */ all) => {
  const times = all.map((it) => it.time);
  const bytes = quantile(
    all.map((it) => it.bytes),
    0.5,
  );
  return {
    count: all.length,
    "median ms": quantile(times, 0.5),
    "p90 ms": quantile(times, 0.9),
    "most ms": quantile(times, 1),
    "median bytes": bytes,
  };
};
console.table(Object.fromEntries([...samples].map(([name, all]) => [name, summary(all)])));
console.log(
  `${conflicts} of the clicks left no route; ${visit.errors.length} errors in the console`,
);
await visit.close();
await browser.close();
