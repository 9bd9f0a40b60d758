// The page in Chromium. Every test also holds that the browser's console shows no error.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { city, graphml } from "./city.js";
import { BINARY, Visit, inProject, launch, temporary } from "./support.js";

const CITY = inProject("examples/city.graphml");
const CITY_SCRIPT = inProject("examples/city.script");
const TOWN = [inProject("examples/town.csv"), "--coords", inProject("examples/town.coords.csv")];
const [START, GOAL] = ["n143", "n335"];
const [MILL, OLD, HIGH] = [
  ["n106", "n107"],
  ["n237", "n239"],
  ["n406", "n407"],
];
const [FORCED, EXCLUDED] = /** @type {const} */ ([1, 2]);

const browser = await launch();
after(() => browser.close());

/** @type {(name: string, args: string[], body: (visit: Visit) => Promise<void>, options?: object) => void} */
function visiting(name, args, body, options) {
  test(name, { timeout: 180_000 }, async (context) => {
    const visit = await Visit.start(browser, args, options);
    context.after(() => visit.close());
    await body(visit);
    assert.deepEqual(visit.errors, []);
  });
}

/** The last reply of `unprune run --json`. @type {(args: string[], script: string) => any} */
function run(args, script) {
  const output = execFileSync(BINARY, ["run", "--json", ...args], {
    input: script,
    encoding: "utf8",
  });
  return JSON.parse(output.trim().split("\n").at(-1) ?? "");
}

/** @type {(visit: Visit, kind: string) => Promise<Buffer>} */
async function download(visit, kind) {
  await visit.press("Download");
  const [file] = await Promise.all([
    visit.page.waitForEvent("download"),
    visit.page.click(`#download-${kind}`),
  ]);
  return readFileSync(await file.path());
}

/** What the layers of the map show at the middle of a street. @type {(visit: Visit, street: string[]) => Promise<string>} */
async function looks(visit, street) {
  return visit.inside(
    async ({ map }, { x, y }) => {
      const context = /** @type {OffscreenCanvasRenderingContext2D} */ (
        new OffscreenCanvas(9, 9).getContext("2d")
      );
      const { left, top } = map.frame.getBoundingClientRect();
      context.drawImage(
        await createImageBitmap(await map.flattened()),
        Math.ceil(left - x) + 4,
        Math.ceil(top - y) + 4,
      );
      const { data } = context.getImageData(0, 0, 9, 9);
      const has = (/** @type {number[]} */ colour) =>
        data.some((_, at) => at % 4 === 0 && colour.every((value, i) => data[at + i] === value));
      return has([0x00, 0x49, 0x7a]) ? "forced" : has([0xff, 0xd4, 0x47]) ? "planned" : "plain";
    },
    await visit.place(...street),
  );
}

visiting("route, detour, why, retract, undo, conflict and reload", [CITY], async (visit) => {
  await visit.click(START);
  await visit.click(GOAL);
  assert.deepEqual(await visit.rows(), [`+route: path ${START} ${GOAL}`]);
  const direct = run([CITY], `path ${START} ${GOAL}\nbest`);
  assert.equal(await visit.text("#headline"), direct.cost.toLocaleString("en"));
  assert.deepEqual([await looks(visit, OLD), await looks(visit, MILL)], ["planned", "plain"]);

  await visit.click(...OLD);
  await visit.click(...HIGH);
  assert.ok((await visit.plan())?.includes(MILL[0]));
  assert.equal(await looks(visit, MILL), "forced");
  assert.match(await visit.text("#step"), /Forced 2 nodes, 1 edge/);

  await visit.press("Why");
  await visit.click(...MILL);
  assert.match(
    await visit.text("#selection"),
    /Mill Bridge\sforced.*From A to B.*Close Old Bridge.*Close High Bridge/s,
  );
  const region = await visit.inside(({ model }) =>
    model.focus?.region.map((node) => model.atlas.names[node]),
  );
  assert.ok(region?.includes(GOAL) && region.includes(MILL[1]) && !region.includes(MILL[0]));

  await visit.press("closed1");
  assert.match(await visit.text("#step"), /Reopened 2 nodes/);
  assert.equal(await looks(visit, MILL), "plain");
  await visit.press("Control+z");
  assert.equal(await looks(visit, MILL), "forced");
  await visit.press("Control+Shift+Z");
  assert.match((await visit.rows())[1], /^-closed1/);
  await visit.press("closed1");

  await visit.press("Close");
  await visit.click(...MILL);
  assert.equal(await visit.text("#headline"), "No plan");
  assert.equal(await visit.page.locator("#conflict li button").count(), 4);
  await visit.press("Retract closed2");
  assert.ok(await visit.page.isHidden("#conflict"));
  assert.equal(await looks(visit, HIGH), "forced");

  await visit.press("Zoom in");
  const all = async () => [
    await visit.text("aside"),
    await visit.plan(),
    await visit.nodes(EXCLUDED),
    await visit.place(GOAL),
  ];
  const before = await all();
  await visit.page.reload();
  await visit.settle();
  assert.deepEqual(await all(), before);
  await visit.press("Undo");
  assert.ok(await visit.page.isVisible("#conflict"));
});

visiting("dragging the start is one step, and the plan follows on the way", TOWN, async (visit) => {
  const { mouse } = visit.page;
  await visit.type("go: path Depot Hospital");
  for (const name of ["Depot", "Bakery", "Market", "Mill"]) {
    const { x, y } = await visit.place(name);
    await mouse.move(x, y);
    if (name === "Depot") await mouse.down();
    await visit.settle();
    assert.equal((await visit.plan())?.[0], name);
  }
  await mouse.up();
  await visit.press("Undo");
  assert.deepEqual(await visit.rows(), ["+go: path Depot Hospital"]);
});

visiting(
  "a stop in a dead end is a conflict that a trip heals",
  [CITY, CITY_SCRIPT],
  async (visit) => {
    const deadEnds = await visit.inside(({ model: { atlas } }) =>
      atlas.names.filter(
        (_, node) => atlas.incident(node).length === 2 && atlas.twins[atlas.incident(node)[0]] >= 0,
      ),
    );
    await visit.press("Stop");
    await visit.click(deadEnds[0]);
    assert.match(await visit.text("#conflict"), /dead end/);
    await visit.press("Allow turning round");
    const plan = (await visit.plan()) ?? [];
    const turn = plan.indexOf(deadEnds[0]);
    assert.ok(turn > 0 && plan[turn - 1] === plan[turn + 1]);
    await visit.click(deadEnds[0]);
    assert.equal((await visit.rows()).length, 3);
  },
);

visiting("the command box takes edits, batches, questions and mistakes", TOWN, async (visit) => {
  await visit.type("begin\nadd node Ferry\nadd link Depot Ferry 0.1\nadd link Ferry Hospital 0.1");
  assert.equal(await visit.text("#headline"), "Batch open");
  await visit.press("Commit");
  await visit.type("path Depot Hospital");
  assert.deepEqual(await visit.plan(), ["Depot", "Ferry", "Hospital"]);
  await visit.press("Require");
  await visit.click("Mill", "High Bridge");
  assert.ok((await visit.nodes(FORCED)).includes("High Bridge"));
  await visit.type("always");
  const lit = await visit.inside(({ model }) =>
    model.focus?.items.nodes.map((node) => model.atlas.names[node]),
  );
  assert.ok(lit?.includes("High Bridge") && !lit.includes("Ferry"));
  await visit.type("maximize nodes");
  await visit.type("forbid node Church");
  assert.equal(await visit.text("#headline"), String((await visit.plan())?.length));
  await visit.type("reach Depot Hospitl");
  await visit.type("save here.script");
  assert.match(await visit.text("#log"), /did you mean "Hospital".*cannot write files/s);
  await visit.type("undo\nundo\nundo\nundo");
  assert.match(await visit.text("#size"), /^15 nodes/);
});

visiting("search, hovering and downloads", [CITY, CITY_SCRIPT], async (visit) => {
  const { page } = visit;
  await page.fill("#search", "mill br & west");
  await page.keyboard.press("Enter");
  await visit.settle();
  assert.match(await visit.text("#selection"), new RegExp(`forced.*node ${MILL[0]}`, "s"));
  const { x, y } = await visit.place(...MILL);
  await page.mouse.move(x, y);
  await page.waitForSelector("#tooltip dl");
  assert.match(await visit.text("#tooltip"), /Mill Bridge\sforced.*length\s\d+/s);

  const best = run([CITY], `${await download(visit, "script")}best`);
  const { cost, features } = JSON.parse(String(await download(visit, "geojson")));
  assert.deepEqual([cost, features[0].properties.from], [best.cost, START]);
  assert.equal(String((await download(visit, "png")).subarray(1, 4)), "PNG");
  assert.match(String(await download(visit, "svg")), new RegExp(`^<svg.*cost ${cost}`, "s"));
});

visiting(
  "a long search shows its best so far, and stops",
  [temporary("large.graphml", graphml(city(70, 70)))],
  async (visit) => {
    const { page } = visit;
    await page.fill("#command", "path n1000 n2000\nmaximize weight");
    await page.keyboard.press("Enter");
    const isShown = () => page.getByText(/Best so far.*bound is/).waitFor({ timeout: 120_000 });
    await isShown();
    await page.reload();
    await isShown();
    assert.ok(await visit.inside(({ model }) => model.plan?.edges.length));
    await visit.press("Stop the search");
    assert.match(await visit.text("#plan"), /not proved best|Stopped/);
    assert.ok(await page.isVisible("#resume"));
  },
);

const MARKUP = "<img src=x onerror=alert(1)>";
visiting(
  "names and labels stay text",
  [temporary("odd.csv", `from,to,name\n${MARKUP},b,<i>street</i>\nb,"c ""d""",\nb,b,\n`)],
  async (visit) => {
    await visit.click(MARKUP);
    await visit.click('c "d"');
    await visit.type('"<b>label</b>": require node b');
    await visit.press("Why");
    await visit.click(MARKUP, "b");
    assert.match(await visit.text("#selection"), /<i>street<\/i>/);
    await visit.press("<b>label</b>");
    await visit.page.fill("#search", "<");
    assert.ok(
      (await visit.text("#rows")).includes(MARKUP) &&
        (await visit.text("#matches")).includes(MARKUP),
    );
    assert.equal(
      await visit.page
        .locator("aside :is(img, b, i), #matches :is(img, i), #tooltip :is(img, i)")
        .count(),
      0,
    );
  },
);

const PHONE = { viewport: { width: 375, height: 700 }, hasTouch: true, isMobile: true };
const GRID = temporary("room.map", "type octile\nheight 3\nwidth 5\nmap\n..@..\n.....\n..@..\n");
visiting(
  "a grid on a phone",
  [GRID],
  async (visit) => {
    for (const cell of ["0,0", "4,2", "1,0"]) {
      const { x, y } = await visit.place(cell);
      await visit.page.touchscreen.tap(x + 12, y - 12);
      await visit.settle();
    }
    assert.deepEqual(await visit.nodes(FORCED), ["0,0", "0,1", "1,1", "2,1", "3,1", "4,2"]);
    const [tools, finder] = await visit.page
      .locator("#tools, #finder")
      .evaluateAll((all) => all.map((it) => it.getBoundingClientRect()));
    assert.ok(tools.right < finder.left && finder.right <= PHONE.viewport.width);
  },
  PHONE,
);

visiting("a server that has gone is reported", TOWN, async (visit) => {
  await visit.stopServer();
  await visit.type("list");
  assert.match(await visit.text("#gone"), /The server has stopped/);
  // The browser itself logs the failed request.
  visit.errors = visit.errors.filter((error) => !error.includes("net::ERR_"));
});
