import { expect, test } from "vitest";
import { type ArrayData, type ArrayOptions, arrayDataset } from "../src/index.ts";
import { contents, matrix, refused } from "./support.ts";

test.each<[string, ArrayData, string, string]>([
  ["rows of numbers", matrix("1 2|3 4.5"), "vectors", "1 2|3 4.5"],
  [
    "typed rows of two types",
    [Uint8Array.of(1, 2), Float32Array.of(3, 4.5)],
    "vectors",
    "1 2|3 4.5",
  ],
  ["a flat array", { values: Int16Array.of(1, 2, -3, 4), width: 2 }, "vectors", "1 2|-3 4"],
  ["rows of strings", [[], ["a", "b", "a"], ["b"]], "sets", "|0 1|1"],
  ["Sets", [new Set([7, 9]), new Set([9])], "sets", "0 1|1"],
  ["numbers said to be sets", { sets: matrix("7 9|9 8") }, "sets", "0 1|1 2"],
])("%s", async (_, data, kind, rows) => {
  expect(await contents(arrayDataset(data))).toMatchObject({ kind, rows: matrix(rows) });
});

test("ids, attributes and weights come with the rows", async () => {
  const dataset = arrayDataset(matrix("7 9|9"), {
    ids: ["a", 2],
    attributes: { price: [1, 0.5] },
    itemWeights: new Map([[9, 3]]),
  });
  const all = await contents(dataset, {
    prefer: "sets",
    columns: [{ name: "price", type: "cost" }],
  });
  expect(all).toMatchObject({ rows: matrix("0 1|1"), ids: ["a", "2"], columns: [[1, 0.5]] });
  expect(await dataset.itemWeights?.()).toEqual(Float64Array.of(1, 3));
});

test.each<[unknown, RegExp, ArrayOptions?]>([
  [[], /it is empty/],
  [[[1, 2], [3]], /row 2 \(index 1\): it has 1 number, but the first row has 2/],
  [[[1, NaN]], /row 1 \(index 0\), column 2: the value is missing/],
  [[[1], ["2"]], /row 2 \(index 1\), column 1: "2" is not a number/],
  [[1, 2], /a row must be an array/],
  [{ values: [1, 2, 3], width: 2 }, /3 values do not make rows of width 2/],
  [{}, /must be an array of rows/],
  [[[1], [2]], /the ids: .*1 value for 2 rows/, { ids: ["a"] }],
  [[["a"]], /"a" weighs -1/, { itemWeights: { a: -1 } }],
])("%j is refused", async (data, message, options) => {
  expect(await refused(contents(arrayDataset(data as ArrayData, options)))).toMatch(message);
});
