import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Workspace } from "../cli/workspace.ts";
import { findChromium } from "./browser.ts";

const work = new Workspace();
const executablePath = findChromium();

const IDS = [
  "<script>window.hacked = 1</script>",
  '"><img src=x onerror="window.hacked = 1">',
  "</title></svg><h1>hacked</h1>",
  "&lt; &amp; <!-- 00501 é",
];

test("the page stays small for many rows and many picks", async () => {
  await work.run("greedi generate sets --rows 300000 -o many.dat");
  await work.run("greedi select many.dat -k 3000 --fill --report many.html");
  expect(work.read("many.html")).toContain("3,000 picks from many.dat");
  expect(statSync(work.path("many.html")).size).toBeLessThan(1_000_000);
});

describe.skipIf(!executablePath)("in a browser", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({
      executablePath,
      args: ["--host-resolver-rules=MAP * ~NOTFOUND"],
    });
  });
  afterAll(() => browser?.close());

  /** Every page must load nothing, log nothing and draw no shape at an undefined place. */
  async function open(flags) {
    const result = await work.json(`greedi select ${flags} --report page.html`);
    // The page's own policy is off, so that it cannot hide a fault in the escaping.
    const page = await browser.newPage({ bypassCSP: true, offline: true });
    const events = [];
    page.on("request", (request) => request.isNavigationRequest() || events.push(request.url()));
    page.on("console", (message) => events.push(message.text()));
    await page.goto(pathToFileURL(work.path("page.html")).href);
    expect(events).toEqual([]);
    expect(await page.content()).not.toMatch(/NaN|undefined|Infinity|⚠/);
    return { page, result };
  }

  test("a map sizes places by weight, draws the radius and shows the warnings", async () => {
    work.write("towns.csv", "lat,lon,people\n45,1,10000\n45.1,1,2500\n47,4,100\n47,4.1,400\n");
    const flags = "towns.csv --metric haversine --weights people";
    const { page } = await open(`${flags} --radius 30 -k 2`);
    expect(await page.locator(".radius path").count()).toBe(2);
    const map = page.locator("svg:has(.radius) circle");
    const radii = await map.evaluateAll((dots) => dots.map((dot) => Number(dot.getAttribute("r"))));
    expect(radii).toEqual(expect.arrayContaining([10, 5]));
    const doubted = await open(`${flags} --target 0.5`);
    expect(await doubted.page.locator(".warning").textContent()).toContain("--target-loss");
  });

  test("markup in ids, columns and the file's name stays text", async () => {
    const name = "<b>&amp;.jsonl";
    const rows = IDS.map((id, at) =>
      JSON.stringify({ id, "<u>note": `<i>${at}`, x: at * at, y: 1.5, z: at % 2 }),
    );
    work.write(name, rows.join("\n"));
    const { page, result } = await open(`'${name}' --id-column id --columns x,y,z -k 4`);
    const ids = result.selected.map(({ id }) => id);
    expect(ids.toSorted()).toEqual(IDS.toSorted());
    expect(await page.evaluate("window.hacked")).toBeUndefined();
    expect(await page.locator("script, img, b, i, u").count()).toBe(0);
    expect([await page.title(), ...(await page.locator("h1").allTextContents())]).toEqual(
      Array(2).fill(`4 picks from ${name}`),
    );
    expect(await page.locator("td:nth-child(5)").allTextContents()).toEqual(ids);
    expect(await page.locator("th").allTextContents()).toContain("<u>note");
    const tips = await page.locator(".picks title").allTextContents();
    expect(tips.sort()).toEqual(ids.map((id, at) => `pick ${at + 1}: ${id}`));
  });

  test("random selections are scored by the job's objective", async () => {
    // Any 3 of these cover 7 items.
    work.write(
      "even.dat",
      Array.from({ length: 9 }, (_, i) => `0 ${2 * i + 1} ${2 * i + 2}\n`).join(""),
    );
    const { page } = await open("even.dat -k 3");
    expect(await page.textContent("#comparison")).toContain(
      "a value of 7. Random picks, equal in number, have 7 (the mean of 5",
    );
    expect(await page.locator("svg[role=img]").count()).toBe(4);
  });

  test("a map puts north up and east right, across the date line too", async () => {
    work.write(
      "isles.csv",
      "name,latitude,longitude\nAuckland,-36.8,174.8\nSuva,-18.1,178.4\nApia,-13.8,-171.8\n",
    );
    const { page } = await open("isles.csv --id-column name --metric haversine -k 3");
    const [auckland, suva, apia] = await Promise.all(
      ["Auckland", "Suva", "Apia"].map((hasText) =>
        page.locator(".picks circle", { hasText }).boundingBox(),
      ),
    );
    expect([auckland.x < suva.x, suva.x < apia.x, auckland.y > suva.y, suva.y > apia.y]).toEqual(
      Array(4).fill(true),
    );
  });

  test("one long id leaves the other columns in sight, and shows its end", async () => {
    const url = `https://example.org/${"a1b2c3d4".repeat(40)}/cat.png`;
    work.write("long.csv", `id,x,y,kind\n${url},0.5,1,cat\nb,9.5,3,dog\nc,4,8.5,cat\n`);
    const { page } = await open("long.csv -k 3");
    const overflow = await page
      .locator(".scroll")
      .evaluate((box) => box.scrollWidth - box.clientWidth);
    expect(overflow).toBe(0);
    expect(await page.locator("td.long").textContent()).toMatch(/^https:.*….*\/cat\.png$/);
  });

  test.for([
    ["one row", "one.csv", "x,y,z\n1.5,2,3\n", "-k 5", 1],
    [
      "identical rows",
      "same.csv",
      "x,y,z\n1.5,2,3\n1.5,2,3\n1.5,2,3\n",
      "-k 2 --fill --normalize standardize",
      2,
    ],
    ["one column", "line.csv", "x\n0.5\n7\n-3\n", "-k 2 --objective log-det", 2],
    ["no picks", "spent.dat", "1 2\n1\n", "-k 1 --initial 0", 0],
    [
      "sparse vectors",
      "a.mtx",
      "%%MatrixMarket matrix coordinate real general\n3 900 3\n1 1 2\n2 900 3\n3 5 1\n",
      "-k 2 --objective feature-based",
      2,
    ],
    [
      "similarities",
      "s.csv",
      "1,0.2,0.1\n0.2,1,0.5\n0.1,0.5,1\n",
      "-k 1 --objective graph-cut --metric precomputed --lambda 1",
      1,
    ],
  ])("the case of %s still makes a page", async ([, name, content, flags, picks]) => {
    work.write(name, content);
    const { page } = await open(`${name} ${flags}`);
    expect([
      await page.locator("tbody tr").count(),
      await page.locator(".picks circle").count(),
    ]).toEqual([picks, picks]);
  });
});
