import { mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { indicesOf, ROOT, Workspace } from "../cli/workspace.ts";
import { startWorker } from "../support/greedi.ts";
import { codeBlocks, readPage, shellCommands } from "../support/manual.ts";
import { startRedis } from "../support/redis.ts";

const README = readPage("README.md");
const commands = shellCommands(README);
const own = commands.filter((line) => line.startsWith("greedi "));
const onCluster = own.filter((line) => line.includes("--redis"));
const work = new Workspace();

beforeAll(async () => {
  await work.run(own.filter((line) => !onCluster.includes(line)).join("\n"));
});

/** The indices in the `--output` file of the README's first job. */
function writtenPicks(): number[] {
  const [, ...rows] = work.read("picks.csv").trim().split("\n");
  return rows.map((row) => Number(row.split(",")[1]));
}

test("the commands on one machine write the picks and the report", () => {
  expect(new Set(writtenPicks()).size).toBe(100);
  expect(work.read("picks.html")).toContain("100 picks from embeddings.npy");
});

test("the JavaScript gives the command's picks", async () => {
  mkdirSync(work.path("node_modules"));
  symlinkSync(ROOT, work.path("node_modules/greedi"));
  const blocks = codeBlocks(README).filter(({ language }) => language === "js");
  const program = blocks.map(({ code }) => code).join("");
  work.write("readme.mjs", `${program}console.log(JSON.stringify({ selected, loss }));`);
  const result = JSON.parse(await work.run("node readme.mjs"));
  expect(indicesOf(result)).toEqual(writtenPicks());
  expect(result.loss).toBeGreaterThan(0);
});

test("the commands for a cluster run on a worker", async ({ onTestFinished }) => {
  const redis = await startRedis();
  onTestFinished(() => redis.stop());
  const worker = await startWorker(["--redis", redis.url]);
  onTestFinished(async () => void (await worker.stop()));
  const script = onCluster.map((line) => line.replace(/--redis[ =]\S+/, `--redis ${redis.url}`));
  expect(await work.run(script.join("\n"))).toMatch(/^Picks +100\b/m);
  expect(worker.logged("task started")).not.toEqual([]);
});

test("every other command is run by a test of installing, of Compose or of Python", () => {
  const sources = ["test", "packages/python/tests"].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" })
      .filter((name) => /\.test\.ts$|^test_.*\.py$/.test(name))
      .map((name) => readPage(join(folder, name))),
  );
  const calls = sources.join("").matchAll(/readme(?:Command|_command)\("([^"]+)"\)/g);
  const starts = [...calls].map(([, start]) => start);
  const others = commands.filter((line) => !own.includes(line));
  const untested = others.filter((line) => !starts.some((start) => line.startsWith(start)));
  // The suite cannot run itself, so the workflow does.
  expect(untested).toEqual(["npm test"]);
  expect(readPage(".github/workflows/ci.yml")).toMatch(/run: npm test$/m);
  // A second command with the same start would look tested, and not be.
  for (const start of starts) {
    expect(others.filter((line) => line.startsWith(start)).length, start).toBeLessThan(2);
  }
});

test("no block of code is in a language that no test runs", () => {
  // packages/python/tests/test_manual.py runs the Python.
  const languages = new Set(codeBlocks(README).map(({ language }) => language));
  expect(languages).toEqual(new Set(["sh", "js", "python"]));
});
