import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { LIMITS } from "../src/base/limits.ts";
import { npyHeader, openDataset } from "../src/index.ts";
import { file, read, refused } from "./support.ts";

const longLine = (start: string) =>
  Buffer.concat([Buffer.from(start), Buffer.alloc(LIMITS.lineBytes + 2 ** 21, "x")]);
const matrixMarket = "%%MatrixMarket matrix coordinate real general\n";

test.each<[string, string, () => string | Uint8Array, RegExp]>([
  [
    "a long line",
    "t.csv",
    () => longLine("1,2\n3,4\n"),
    /line 3: the row is longer than the limit of 64 MiB/,
  ],
  [
    "a long JSON record",
    "t.jsonl",
    () => longLine('{"a":"'),
    /line 1: the row is longer than the limit/,
  ],
  [
    "too many cells",
    "t.csv",
    () => `${"1,".repeat(LIMITS.cells)}1\n`,
    /more than the limit of 1,000,000 cells/,
  ],
  ["deep JSON", "t.json", () => "[".repeat(100_000), /nested beyond the limit of 64/],
  [
    "a gzip bomb",
    "t.csv.gz",
    () => gzipSync(Buffer.alloc(2 ** 27, "\n")),
    /expands more than 500 times/,
  ],
  [
    "a .npy header of 4 GB",
    "a.npy",
    () => Buffer.from("\x93NUMPY\x02\0\xff\xff\xff\xff{}", "latin1"),
    /more than the limit of 1 MiB/,
  ],
  ["a .npy of a trillion rows", "a.npy", () => npyHeader("f64", [1e12, 4]), /cut short/],
  ["the same, gzipped", "a.npy.gz", () => gzipSync(npyHeader("f64", [1e12, 4])), /cut short/],
  [
    "a .npy of a trillion columns",
    "a.npy",
    () => npyHeader("f64", [1, 1e12]),
    /more than the limit of 50,000,000/,
  ],
  [
    "a .fvecs of two billion dimensions",
    "a.fvecs",
    () => Buffer.of(255, 255, 255, 127, 0, 0, 0, 0),
    /claims vectors of 2,147,483,647/,
  ],
  [
    "a matrix of a trillion rows",
    "m.mtx",
    () => `${matrixMarket}1000000000000 2 1\n1 1 1\n`,
    /rows are too many for 1 entr/,
  ],
  [
    "a matrix of a trillion entries",
    "m.mtx",
    () => `${matrixMarket}2 2 1000000000000\n1 1 1\n`,
    /cut short/,
  ],
  [
    "a sparse index of a trillion",
    "v.svm",
    () => "1 1000000000000:1\n",
    /line 1: .* more than the limit/,
  ],
  [
    "a Parquet footer of 2 GB",
    "e.parquet",
    () => Buffer.from("PAR1\x15\0\0\0\xff\xff\xff\x7fPAR1", "latin1"),
    /damaged/,
  ],
])("%s is refused", async (_, name, content, message) => {
  expect(await refused(read(name, content()))).toMatch(message);
});

test("an array may compress as well as it can", async () => {
  const [count, width] = [70, 2 ** 20];
  const packed = gzipSync(
    Buffer.concat([npyHeader("u8", [count, width]), Buffer.alloc(count * width)]),
  );
  let seen = 0;
  for await (const { rows } of openDataset(file("t.npy.gz", packed)).read({ columns: [] }))
    seen += rows.count;
  expect(seen).toBe(count);
});
