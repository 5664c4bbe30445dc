import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { afterEach, beforeEach, expect, test } from "vitest";
import { Greedi, greedi } from "../../../test/support/greedi.ts";
import { until } from "../../../test/support/until.ts";

let folder = "";
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "greedi-generate-"));
});
afterEach(() => rmSync(folder, { recursive: true }));

/** In a command line, `@` stands for the test's folder. */
const words = (line) => line.split(" ").map((word) => word.replace("@", folder));
const bytes = (name) => readFileSync(join(folder, name));

async function succeed(args) {
  const { code, stdout, stderr } = await greedi(args);
  expect(code, stderr).toBe(0);
  return { stdout, stderr };
}

const generate = (line) => succeed(words(`generate ${line}`));

test.for([
  ["hard --ell 10 -o @/a.dat", { n: 1110, shards: 101, algorithm: "greedi" }],
  [
    "ellipses --facilities 16 --modes 3 --points 10000 -o @/a.dat.gz",
    { n: 48, selected: { length: 16 } },
  ],
  ["similarities --rows 120 -o @/a.npy", { n: 120, objective: "graph-cut" }],
  ["sets --rows 3000 -o @/a.dat", { n: 3000, objective: "coverage" }],
  ["clusters --rows 500 --dimensions 7 -o @/a.csv", { n: 500, objective: "facility-location" }],
])("%s suggests a command that works", async ([line, wanted]) => {
  const suggested = /try: greedi (.*)/.exec((await generate(line)).stderr)[1];
  expect(JSON.parse((await succeed(words(`${suggested} --json`))).stdout)).toMatchObject(wanted);
});

test.for([
  ["f32", Float32Array],
  ["u8", Uint8Array],
])("%s values are the same in every format", async ([type, Type]) => {
  const line = `clusters --rows 3000 --dimensions 100 --type ${type}`;
  const [{ stdout }] = await Promise.all(
    [line, `${line} -o @/a.npy`, `${line} -o @/a.npy.gz`].map(generate),
  );
  const values = Type.from(stdout.trim().split(/[,\n]/).slice(100), Number);
  expect(values).toHaveLength(300_000);
  const npy = bytes("a.npy");
  expect(npy.subarray(10 + npy.readUInt16LE(8)).equals(Buffer.from(values.buffer))).toBe(true);
  expect(gunzipSync(bytes("a.npy.gz")).equals(npy)).toBe(true);
});

test("the seed decides the bytes", async () => {
  const [first, again, other] = await Promise.all(
    [1, 1, 2].map((seed) => generate(`sets --rows 50 --seed ${seed}`)),
  );
  expect(again).toEqual(first);
  expect(other).not.toEqual(first);
});

test.for([
  ["spirals", /unknown command 'spirals'/],
  ["sets --rows 0", /--rows.*whole number from 1/],
  ["clusters --dimensions 2.5", /--dimensions.*whole number/],
  ["clusters --spread wide", /--spread.*number from 0/],
  ["sets -o @/a.npy", /a\.npy: the name must end in \.dat/],
  ["hard -o @/a.dat --attributes @/a.dat", /must end in \.csv/],
  ["hard -o @/a.dat --attributes @/nowhere/a.csv", /nowhere/],
  ["ellipses --facilities 10 -o @/a.dat", /square number, such as 9 or 16/],
  ["ellipses --points 4 -o @/a.dat.gz", /raise --points/],
])("%s is refused in one line, and leaves no file", async ([line, message]) => {
  const { code, stderr } = await greedi(words(`generate ${line}`));
  expect([code, stderr.trim().split("\n")]).toEqual([2, [expect.stringMatching(message)]]);
  expect(readdirSync(folder)).toEqual([]);
});

test("Ctrl-C leaves the earlier file as it was", async () => {
  writeFileSync(join(folder, "a.dat"), "1 2\n");
  const command = new Greedi(words("generate sets --rows 50000000 -o @/a.dat"));
  await until("the writing to start", () => readdirSync(folder).length > 1);
  expect(await command.stop("SIGINT")).toBe(130);
  expect([readdirSync(folder), String(bytes("a.dat"))]).toEqual([["a.dat"], "1 2\n"]);
});
