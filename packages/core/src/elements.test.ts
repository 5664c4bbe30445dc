import { describe, expect, test } from "vitest";
import { Dice, range } from "../../../test/reference/index.ts";
import { rowsOf } from "../test/harness.ts";
import { narrowed, partitionElements, take, union } from "./index.ts";
import { toDense } from "./rows.ts";

describe.for([
  ["short dense rows", 3, false, 1.5],
  ["long dense rows", 70, false, 0.1],
  ["sets", 9, true, 1],
  ["sparse vectors", 9, true, 0.1],
])("%s", ([, width, sparse, entry]) => {
  const dice = new Dice(width);
  // Dense batches differ in type: the first rows fit in bytes.
  const table = dice.table(30, width, (row) =>
    dice.below(3) || row === 12 ? 0 : row < 10 && !sparse ? 7 : entry,
  );
  const elementsOf = (indices) => ({
    index: Uint32Array.from(indices),
    rows: rowsOf(
      indices.map((index) => table[index]),
      sparse,
    ),
    attributes: [Float64Array.from(indices, (index) => -index)],
  });
  const expectHolds = ({ index, rows, attributes }, indices) => {
    expect([...index]).toEqual(indices);
    expect([...toDense(rows).values]).toEqual(indices.flatMap((i) => table[i]));
    expect([...attributes[0]]).toEqual(indices.map((i) => -i));
  };
  const batches = [range(10), range(30).slice(10)].map(elementsOf);

  test("dealing keeps the order, and a part may be empty", () => {
    const parts = partitionElements(batches, ({ index }) => index.map((i) => i % 3), 4);
    for (const [part, held] of parts.entries())
      expectHolds(
        held,
        range(30).filter((i) => i % 3 === part),
      );
    expectHolds(union(parts), range(30));
  });

  test("taking and uniting keep each element whole", () => {
    const all = union(batches);
    expectHolds(all, range(30));
    expectHolds(take(all, [29, 3, 12, 3]), [3, 12, 29]);
    expectHolds(union([take(all, [20, 1]), take(all, []), elementsOf([0, 1, 9])]), [0, 1, 9, 20]);
  });
});

test.for([
  [[0, 255], Uint8Array],
  [[0, 256], Float32Array],
  [[-1, 0.5], Float32Array],
  [[2 ** 32, 1], Float32Array],
  [[1, 0.1], Float64Array],
  [[0.5, 1e60], Float64Array],
])("%j narrows without loss", ([values, Type]) => {
  const rows = narrowed({ kind: "dense", count: 1, width: 2, values: Float64Array.from(values) });
  expect(rows.values).toEqual(Type.from(values));
});
