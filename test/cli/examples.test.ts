import { readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startWorker } from "../support/greedi.ts";
import { codeBlocks, readPage, shellCommands } from "../support/manual.ts";
import { startRedis } from "../support/redis.ts";
import { indicesOf, ROOT, Workspace } from "./workspace.ts";

const work = new Workspace();
for (const name of ["examples", "node_modules"]) symlinkSync(join(ROOT, name), work.path(name));

const OUTPUTS = {
  "arrays.js":
    /^centres: \[ 0, 3 \]\nloss: 0\.67, against 1\.67 .*\nteam: \[ 'backend', 'frontend', 'operations' \] with 6 skills\n$/,
  "file.js": /^(\d{5} serves \d+ postal codes\n){5}mean distance: [45]\d\d km\n$/,
  "graphic-matroid.js": /^a-b, b-c, c-d pass 8 buildings\n$/,
  "plugins.js": /^harmonic coverage: \[ 0, 1 \] 4\.5\npicks at least 1 apart: 2\n$/,
};

test("every example has a test", () => {
  const examples = readdirSync(join(ROOT, "examples")).filter((name) => name.endsWith(".js"));
  expect(examples.sort()).toEqual([...Object.keys(OUTPUTS), "cluster.js"].sort());
});

test.for(Object.entries(OUTPUTS))("examples/%s", async ([name, output]) => {
  expect(await work.run(`node examples/${name}`)).toMatch(output);
});

test("examples/file.js catches a typed error", async () => {
  const { code, stderr } = await work.sh("node examples/file.js gone.csv");
  expect([code, stderr]).toEqual([2, expect.stringMatching(/^Mend the input: gone\.csv/)]);
});

test("examples/cluster.js picks what select picks", async ({ onTestFinished }) => {
  const redis = await startRedis();
  onTestFinished(() => redis.stop());
  const worker = await startWorker(["--redis", redis.url]);
  onTestFinished(async () => void (await worker.stop()));
  const { select } = await import("greedi");
  const values = Float32Array.from({ length: 40_000 }, (_, i) => Math.sin(i * i));
  const embedded = await select({ values, width: 8 }, { k: 10, shards: 4 });
  const stdout = await work.run("node examples/cluster.js", { GREEDI_REDIS_URL: redis.url });
  expect(JSON.parse(stdout)).toEqual(indicesOf(embedded));
});

const [introduction, ...recipes] = readPage("docs/recipes.md").split(/^## /m);

test("every block of code in the recipes is one that is run below", () => {
  expect(codeBlocks(introduction)).toEqual([]);
  const languages = recipes.flatMap(codeBlocks).map(({ language }) => language);
  expect(new Set(languages)).toEqual(new Set(["sh"]));
});

test.for(recipes.map((recipe) => [recipe.split("\n")[0], recipe]))(
  "the recipe %s runs",
  async ([, recipe]) => {
    expect(await work.run(shellCommands(recipe).join("\n"))).toMatch(/^Picks +[1-9]/m);
  },
);
