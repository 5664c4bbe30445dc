import { deriveSeed, positions } from "@greedi/core";
import { expect, test } from "vitest";
import { keysOf as keysBy } from "./key.ts";

const COUNT = 200_000;
const keysOf = (seed, parts, index = positions(COUNT)) =>
  keysBy({ parts, keying: { by: "hash", derivedSeed: deriveSeed(seed, "shard") } }, { index });

/** How many deviations Pearson's statistic lies from what uniform draws give. */
function surprise(cells, cellCount) {
  const counts = new Float64Array(cellCount);
  for (const cell of cells) counts[cell]++;
  const expected = cells.length / cellCount;
  const statistic = counts.reduce((total, count) => total + (count - expected) ** 2 / expected, 0);
  return Math.abs(statistic - (cellCount - 1)) / Math.sqrt(2 * (cellCount - 1));
}

test.each([7, 16, 100, 1024])("keys are uniform over %i shards", (parts) => {
  for (const seed of [0, 1, 2 ** 40])
    expect(surprise(keysOf(seed, parts), parts)).toBeLessThan(4.5);
});

test.each([1, 2, 16, 1000, 65536])("the keys of elements %i apart are independent", (lag) => {
  const keys = keysOf(0, 16);
  const pairs = keys.subarray(lag).map((key, place) => 16 * key + keys[place]);
  expect(surprise(pairs, 256)).toBeLessThan(4.5);
});

test("the keys under neighbouring seeds are independent", () => {
  const other = keysOf(1, 16);
  const pairs = keysOf(0, 16).map((key, place) => 16 * key + other[place]);
  expect(surprise(pairs, 256)).toBeLessThan(4.5);
});

test("a key depends on the index, not on the batch", () => {
  expect(keysOf(3, 10, positions(50, 1234))).toEqual(keysOf(3, 10).slice(1234, 1284));
});
