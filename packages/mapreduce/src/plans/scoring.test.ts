import { expect, test } from "vitest";
import type { JobSpec } from "../spec.ts";
import { partGroups } from "./scoring.ts";

test.each([
  [3000, 3, 1],
  [65_536, 64, 16],
  [2 ** 20, 256, 64],
  [2 ** 30, 2 ** 16, 2048],
])("%i rows in %i shards are scored by %i tasks, each shard once", (rows, shards, tasks) => {
  const sizes = new Array(shards).fill(rows / shards);
  const groups = partGroups({ traits: { sumsOverRows: true }, input: { sizes } } as JobSpec);
  expect(groups).toHaveLength(tasks);
  expect(groups.flat()).toEqual([...sizes.keys()]);
});
