import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { announce } from "../support/docker.ts";
import { indicesOf, ROOT, Workspace } from "./workspace.ts";

const work = new Workspace();
// Greedy takes set 1 (5 items), then 2 (3 new), then 3 (1 new). Set 0 adds nothing after them.
work.write("sets.dat", "1 2\n1 2 3 4 5\n5 6 7 8\n8 9\n");
work.write("shelf.csv", "aisle,price\na,1\na,9\nb,2\nb,1\n");
// Two clusters, around b and e.
work.write("points.csv", "name,x,y\na,0,0\nb,1,0\nc,2,0\nd,100,0\ne,101,0\nf,102,0\ng,101,0.5\n");
const POINTS = "points.csv --id-column name";

test("the table has the picks, then the facts", async () => {
  const { code, stdout } = await work.sh("greedi select sets.dat -k 2");
  expect(code).toBe(0);
  expect(stdout.split("\n").slice(0, 7)).toEqual([
    "rank  index  gain",
    "   1      1     5",
    "   2      2     3",
    "",
    "Value        8",
    "Picks        2 of 4",
    "Objective    coverage",
  ]);
  expect(stdout).toMatch(
    /^Certificate +at least 88\.8% of the optimum; no selection is worth more than 9$/m,
  );
  expect(stdout).toMatch(/^Guarantee +\d.*%/m);
  expect(stdout).toMatch(/^Work +\d+ rounds? in .* shuffled$/m);
});

test.for([
  ["-k 9", [1, 2, 3]],
  ["-k 9 --fill", [1, 2, 3, 0]],
  ["-k 1 --initial 1", [2]],
  ["--target 0.8", [1, 2]],
  ["--attributes shelf.csv --quota aisle=1", [1, 2]],
  ["--attributes shelf.csv --quota aisle:a=0 --quota aisle:b=1", [2]],
  ["--attributes shelf.csv --budget price=3", [2, 0]],
  ["-k 2 --algorithm greedi --attributes shelf.csv --partition column:aisle", [1, 2]],
  ["-k 2 --shards 2 --exact --max-rounds 9 --memory 256M --threads 1", [1, 2]],
  ["-k 2 --optimizer stochastic --epsilon 0.001 --no-refine", [1, 2]],
])("%s picks %j", async ([flags, picks]) => {
  expect(indicesOf(await work.json(`greedi select sets.dat ${flags}`))).toEqual(picks);
});

test("flags that change the value and not the picks", async () => {
  const select = (flags) => work.json(`greedi select sets.dat -k 2 ${flags}`);
  expect(await select("--mix coverage=3 --seed 7")).toMatchObject({ value: 24, seed: 7 });
  expect(await select("--no-certify")).not.toHaveProperty("upperBound");
  const plugin = join(ROOT, "examples/plugins/harmonic-coverage.js");
  expect(await select(`--plugin "${plugin}" --objective harmonic-coverage`)).toMatchObject({
    value: 8.5,
  });
});

test("a certificate says when the answer is optimal, and speaks of the loss where there is one", async () => {
  expect(await work.run("greedi select sets.dat -k 3")).toMatch(/^Certificate +optimal/m);
  expect(await work.run(`greedi select ${POINTS} -k 2 --certify`)).toMatch(
    /^Certificate +the loss is within [\d.]+% of the least possible/m,
  );
});

test("--represent picks for the other file's rows", async () => {
  work.write("target.csv", "name,x,y\nz,102.1,0\n");
  expect(indicesOf(await work.json(`greedi select ${POINTS} -k 1 --represent target.csv`))).toEqual(
    [5],
  );
});

test("the file to represent needs neither the ids nor the excluded columns", async () => {
  work.write("pool.csv", "name,x,y,cost\na,0.5,0,3\nb,9.5,0,4\n");
  work.write("bare.csv", "x,y\n9,0\n");
  const flags = "-k 1 --id-column name --exclude-columns cost --represent bare.csv";
  expect((await work.json(`greedi select pool.csv ${flags}`)).selected[0].id).toBe("b");
});

test("the flags about a file's layout reach its reader", async () => {
  work.write("odd.txt", Buffer.from("export\n9|9|9\ncaf\xe9|1,5|7\nb||8\nc|9,5|9\n", "latin1"));
  const layout =
    "--format csv --skip-lines 2 --no-header --delimiter '|' --decimal , --encoding windows-1252";
  const result = await work.json(
    `greedi select odd.txt ${layout} --missing zero --id-column 1 --exclude-columns 3 -k 1`,
  );
  expect(result).toMatchObject({
    n: 3,
    selected: [{ id: "café" }],
    loss: expect.closeTo((1.5 ** 2 + 8 ** 2) / 3),
  });
});

test("notices go to stderr, and --quiet silences them", async () => {
  expect((await work.sh("greedi select sets.dat -k 9 --json")).stderr).toMatch(/^greedi: .*\b3\b/m);
  expect((await work.sh("greedi select sets.dat -k 9 --quiet")).stderr).toBe("");
});

test.runIf(
  announce(
    process.platform === "linux",
    "the test on a terminal",
    "it uses Linux's script command",
  ),
)("a terminal gets a bar for each stage, and stdout stays one document", async () => {
  const command = "greedi select sets.dat -k 2 --shards 2 --exact --json > onscreen.json";
  const screen = await work.run(`script --quiet --return --command '${command}' /dev/null`, {
    TERM: "xterm",
  });
  const stages = [...screen.matchAll(/([a-z]+) +█+ 100% +[\d.]+ s\r\n/g)].map(([, stage]) => stage);
  const rounds = JSON.parse(work.read("onscreen.json")).rounds.map(({ name }) => name);
  expect(stages.slice(stages.indexOf("map"))).toEqual([...new Set(rounds)]);
  expect(stages[0]).toBe("read");
});

test("--dry-run plans and writes nothing", async () => {
  const plan = await work.json(
    "greedi select sets.dat -k 2 --shards 2 --memory 1G --dry-run -o never.csv",
  );
  expect(plan).toMatchObject({ formatVersion: 1, n: 4, shards: 2, memoryLimitBytes: 2 ** 30 });
  expect(await work.run("greedi select sets.dat -k 2 --dry-run")).toMatch(
    /^Memory +about .* of 2\.0 GiB allowed$/m,
  );
  expect(readdirSync(work.folder)).not.toContain("never.csv");
});

test("the files hold the chosen rows and each row's nearest pick, even from a pipe", async () => {
  await work.run(
    "cat points.csv | greedi select - --id-column name -k 2 -o picks.jsonl --assignments nearest.csv",
  );
  const picks = work.read("picks.jsonl").trim().split("\n");
  expect(picks.map((line) => JSON.parse(line).name).sort()).toEqual(["b", "e"]);
  const [header, ...rows] = work
    .read("nearest.csv")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  expect(rows.map((row) => row[header.indexOf("nearest")]).join("")).toBe("1114444");
  expect(readdirSync(work.path(".tmp"))).toEqual([]);
});

test("evaluate agrees with select, from a result, an output file or indices", async () => {
  await work.run(`greedi select ${POINTS} -k 2 --json -o chosen.csv > result.json`);
  const { value, loss, selected } = JSON.parse(work.read("result.json"));
  expect(loss).toBeCloseTo(4.25 / 7);
  for (const selection of ["result.json", "chosen.csv", indicesOf({ selected }).join()]) {
    const score = await work.json(`greedi evaluate ${POINTS} --selection ${selection}`);
    expect(score).toEqual({
      formatVersion: 1,
      metric: "sqeuclidean",
      parameters: {},
      warnings: [],
      objective: "facility-location",
      n: 7,
      feasible: true,
      value,
      loss,
      selected,
    });
  }
});

test("evaluate says when a selection breaks the constraints", async () => {
  const stdout = await work.run(
    "greedi evaluate sets.dat --selection 0,1 --attributes shelf.csv --quota aisle=1",
  );
  expect(stdout).toMatch(/^Value +5\nPicks .*\nConstraints +broken/m);
});

test("--initial chains earlier results, and repeats", async () => {
  await work.run("greedi select sets.dat -k 1 --json > first.json");
  await work.run(
    "greedi select sets.dat -k 1 --json --initial first.json -o second.csv > second.json",
  );
  for (const initial of ["second.json", "1 --initial second.csv"]) {
    const third = await work.json(`greedi select sets.dat -k 1 --initial ${initial}`);
    expect(third).toMatchObject({ initial: [1, 2], value: 9, selected: [{ index: 3, gain: 1 }] });
  }
});

test("ids cannot drive the terminal", async () => {
  const id = "\u001b]0;title\u0007\u001b[2J\u009b31m\nx";
  work.write("hostile.jsonl", `${JSON.stringify({ id, "v\u001b[2J": [1, 2] })}\n`);
  const command = "greedi select hostile.jsonl --id-column id -k 1";
  const { stdout, stderr } = await work.sh(`${command}; ${command} --json`);
  expect(stdout + stderr).toMatch(/^[ -~\n×…]+$/);
  expect(stdout).toContain("\\u001b[2J");
  expect((await work.json(command)).selected[0].id).toBe(id);
});
