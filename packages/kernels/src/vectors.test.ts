import { expect, test } from "vitest";
import {
  CLOUDS,
  Dice,
  expectClose,
  normalized,
  range,
  squaredDistance,
  sum,
} from "../../../test/reference/index.ts";
import { Arena, ExactDistances, Measurement, Vectors } from "./index.ts";

const WIDTHS = [1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 33, 130];

for (const Type of [Uint8Array, Float32Array, Float64Array]) {
  test.for(["none", "unit", "center-unit"])(
    `${Type.name}, %s: decoding, distances and sums`,
    (how) => {
      const arena = new Arena();
      for (const [width, hasColumnTerms] of WIDTHS.flatMap((width) =>
        [false, true].map((has) => [width, has]),
      )) {
        const dice = new Dice(width);
        const values = Type.from(dice.table(5, width, () => 256 * dice.uniform()).flat());
        const [shifts, scales, point] = CLOUDS.normal(dice, 3, width);
        const stored = range(5).map((row) => [...values.subarray(row * width, (row + 1) * width)]);
        const scaled = hasColumnTerms
          ? stored.map((row) => row.map((x, j) => (x - shifts[j]) * scales[j]))
          : stored;
        const rows = normalized(scaled, how);
        const vectors = new Vectors(arena, values, width, {
          columnTerms: hasColumnTerms ? [...shifts, ...scales] : undefined,
          rows: how === "none" ? undefined : how,
        });
        const [out, total, origin] = [
          arena.point(width),
          arena.point(width),
          arena.point(width, point),
        ];
        for (const [i, row] of rows.entries()) {
          vectors.decode(i, out);
          for (const [j, x] of row.entries()) expectClose(out[j], x, 1e-12, Math.hypot(...row));
          expectClose(
            vectors.squaredDistance(i, origin.byteOffset),
            squaredDistance(row, point),
            1e-12,
          );
        }
        const squares = rows.map((row) => squaredDistance(row, point));
        for (const [i, distance] of vectors.distancesTo(origin).entries())
          expectClose(distance, squares[i], 1e-12);
        expectClose(vectors.farthestFrom(origin), Math.max(...squares), 1e-12);
        expectClose(
          vectors.addToMoments(new Float64Array(5).fill(3), origin, 0, total, 7),
          7 + 3 * sum(squares),
          1e-12,
        );
        for (const j of range(width))
          expectClose(total[j], 3 * sum(rows.map((row) => row[j] - point[j])), 1e-9);
        vectors.median(9, out);
        for (const j of range(width)) {
          expectClose(
            out[j],
            rows.map((row) => row[j]).sort((a, b) => a - b)[2],
            1e-12,
            Math.hypot(...rows[0]),
          );
        }
      }
    },
  );
}

test("rows add to their own clusters, and are measured from them", () => {
  const arena = new Arena();
  const vectors = new Vectors(arena, Float32Array.of(1, 2, 3, 4, 5, 6, 7, 8, 9, 1, 1, 1), 3, {});
  const clusters = { points: arena.point(8), stride: 4, owners: Int32Array.of(1, -1, 1, 0) };
  vectors.addToOwn(clusters, arena.point(3, [1, 0, 0]));
  expect([...clusters.points]).toEqual([0, 1, 1, 0, 6, 10, 12, 0]);
  expect([...vectors.distancesToOwn(clusters, 0)]).toEqual([
    25 + 64 + 81,
    Number.POSITIVE_INFINITY,
    1 + 4 + 9,
    1,
  ]);
});

test.for([...WIDTHS, 32_768, 32_769])(
  "bytes give the same distances in every stored type, at width %i",
  (width) => {
    const dice = new Dice(width);
    const rows = dice.table(4, width, (row) => [0, 255][row] ?? dice.below(256));
    for (const Type of [Uint8Array, Float32Array, Float64Array]) {
      const arena = new Arena();
      const vectors = new Vectors(arena, Type.from(rows.flat()), width, {});
      const exact = new ExactDistances(arena, vectors, {
        form: "squared",
        scale: 1,
        zeroPenalty: 0,
      });
      const measurement = new Measurement(arena, 4);
      measurement.list.set([8, 0, 10, 0, 11, 0, 12, 0]);
      measurement.count = 4;
      exact.setCandidate(1);
      expect(exact.measure(vectors, 8, measurement, 0)).toBe(3);
      expect([...measurement.distances]).toEqual([
        ...[0, 2, 3].map((row) => squaredDistance(rows[row], rows[1])),
        0,
      ]);
    }
  },
);

test("a row that cannot have unit length stays zero, and says so", () => {
  const values = Float64Array.of(0, 0, 0, 0.1, 0.1, 0.1, 1, 2, 3);
  const zeros = (rows) =>
    range(3).map((row) => new Vectors(new Arena(), values, 3, { rows }).isZero(row));
  expect(zeros(undefined)).toEqual([false, false, false]);
  expect(zeros("unit")).toEqual([true, false, false]);
  expect(zeros("center-unit")).toEqual([true, true, false]);
});

test("rows are equal only if their last value is too", () => {
  const vectors = new Vectors(
    new Arena(),
    Float32Array.of(1, 2, 3, 1, 2, 3.0000002, 1, 2, 3),
    3,
    {},
  );
  expect([vectors.areEqual(0, 1), vectors.areEqual(0, 2)]).toEqual([false, true]);
});

test("a view into a larger array, and no rows at all, load correctly", () => {
  const arena = new Arena();
  const out = arena.point(2);
  new Vectors(arena, Float32Array.of(9, 9, 1, 2, 9).subarray(2, 4), 2, {}).decode(0, out);
  expect([...out]).toEqual([1, 2]);
  expect(new Vectors(arena, new Uint8Array(0), 2, { rows: "unit" }).count).toBe(0);
});
