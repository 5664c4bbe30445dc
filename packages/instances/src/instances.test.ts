import { UsageError } from "@greedi/core";
import { describe, expect, test } from "vitest";
import { drawEllipses } from "./ellipses.ts";
import {
  clusterInstance,
  ellipseInstance,
  groupsAsCsv,
  hardInstance,
  heavyTailedInstance,
  setsAsText,
  similarityInstance,
  vectorsAsCsv,
} from "./index.ts";
import { packSets } from "./instance.ts";

const range = (count, from = 0) => Array.from({ length: count }, (_, i) => from + i);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const variance = (values) => mean(values.map((value) => value ** 2)) - mean(values) ** 2;

/** The sets as a reader of the written file sees them. */
function setsOf(instance) {
  const lines = Buffer.concat([...setsAsText(instance)])
    .toString()
    .split("\n");
  expect(lines.pop()).toBe("");
  expect(lines).toHaveLength(instance.count);
  return lines.map((line) => line.split(" ").map(Number));
}

function groupsOf(instance) {
  const [column, ...cells] = [...groupsAsCsv(instance.count, instance.groups)]
    .join("")
    .trimEnd()
    .split("\n");
  return { column, groups: cells.map(Number) };
}

function vectorsOf(instance) {
  const rows = [...instance.chunks()].flatMap(({ count, width, values }) =>
    range(count).map((row) => [...values.subarray(row * width, (row + 1) * width)]),
  );
  expect(rows).toHaveLength(instance.count);
  return rows;
}

describe("the hard instance", () => {
  test("is this for ℓ = 2", () => {
    const instance = hardInstance(2);
    expect(setsOf(instance).map((set) => set.join(" "))).toEqual([
      ...["1 2", "3 4"],
      ...["5 6", "1 2 5", "3 4 6"],
      ...["7 8", "1 2 7", "3 4 8"],
      ...["9 10", "1 2 9", "3 4 10"],
      ...["11 12", "1 2 11", "3 4 12"],
    ]);
    expect(groupsOf(instance)).toEqual({
      column: "machine",
      groups: [0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4],
    });
  });

  test.each([1, 3, 10])(
    "has k disjoint blocks that cover 1 … ℓ² + ℓ³, on ℓ² + 1 machines, for ℓ = %i",
    (ell) => {
      const instance = hardInstance(ell);
      const blocks = setsOf(instance).filter((set) => set.length === ell);
      expect([blocks.length, instance.k]).toEqual([ell + ell ** 2, ell + ell ** 2]);
      expect(blocks.flat()).toEqual(range(ell ** 2 + ell ** 3, 1));
      expect([new Set(groupsOf(instance).groups).size, instance.machines]).toEqual([
        ell ** 2 + 1,
        ell ** 2 + 1,
      ]);
    },
  );
});

describe("ellipses", () => {
  const options = { facilities: 16, modes: 3, points: 10_000, seed: 5 };

  test("cover the points whose distances from the foci add up to at most the major axis", () => {
    const expected = [...drawEllipses(options)].map(({ x, y, major, minor, angle }) => {
      const focus = Math.sqrt(major ** 2 - minor ** 2) / 2;
      const [dx, dy] = [focus * Math.cos(angle), focus * Math.sin(angle)];
      return range(options.points, 1).filter((point) => {
        const [u, v] = [
          (((point - 1) % 100) + 0.5) / 100 - x,
          (Math.floor((point - 1) / 100) + 0.5) / 100 - y,
        ];
        return Math.hypot(u - dx, v - dy) + Math.hypot(u + dx, v + dy) <= major;
      });
    });
    expect(setsOf(ellipseInstance(options))).toEqual(expected);
  });

  test("are centred on the facility that the attributes name", () => {
    const { column, groups } = groupsOf(ellipseInstance(options));
    const ticks = [0.125, 0.375, 0.625, 0.875];
    expect(column).toBe("facility");
    expect(groups).toEqual(range(16).flatMap((facility) => [facility, facility, facility]));
    expect([...drawEllipses(options)].map(({ x, y }) => [x, y])).toEqual(
      groups.map((facility) => [ticks[facility % 4], ticks[facility >> 2]]),
    );
  });

  test("have axes 0.1ℓ and 0.1/ℓ with ℓ ~ N(3, 1/3), and uniform angles", () => {
    const ellipses = [...drawEllipses({ ...options, modes: 4000 })];
    const ells = ellipses.map(({ major }) => major / 0.1);
    const turns = ellipses.map(({ angle }) => angle / (2 * Math.PI));
    expect(ellipses.every(({ major, minor }) => Math.abs(major * minor - 0.01) < 1e-12)).toBe(true);
    expect(mean(ells)).toBeCloseTo(3, 1);
    expect(variance(ells)).toBeCloseTo(1 / 3, 2);
    expect(mean(turns)).toBeCloseTo(1 / 2, 2);
    expect(variance(turns)).toBeCloseTo(1 / 12, 2);
  });

  test("refuse a grid that is not square, or too coarse to be hit", () => {
    expect(() => ellipseInstance({ ...options, facilities: 10 })).toThrow(
      /--facilities .* 9 or 16, not 10/,
    );
    expect(() => ellipseInstance({ ...options, points: 99 })).toThrow(
      /--points .* 81 or 100, not 99/,
    );
    expect(() => setsOf(ellipseInstance({ ...options, points: 1 }))).toThrow(UsageError);
  });
});

test("similarities are a square of independent U(0, 100) values", () => {
  const rows = vectorsOf(similarityInstance({ rows: 700, seed: 1 }));
  const values = rows.flat();
  expect(values).toHaveLength(700 ** 2);
  expect(values.every((value) => value >= 0 && value < 100)).toBe(true);
  const tenths = range(10).map(
    (tenth) => values.filter((value) => Math.floor(value / 10) === tenth).length,
  );
  for (const count of tenths) expect(count / values.length).toBeCloseTo(0.1, 2);
  expect(
    mean(values.slice(1).map((value, i) => ((value - 50) * (values[i] - 50)) / 833)),
  ).toBeCloseTo(0, 2);
  expect(new Set(rows.map(String)).size).toBe(700);
});

describe("clustered vectors", () => {
  const options = {
    rows: 9001,
    dimensions: 33,
    clusters: 7,
    spread: 0.1,
    type: "f32" as const,
    seed: 2,
  };

  test("form clusters of the given spread, with sizes by Zipf's law", () => {
    const clusters = [];
    for (const row of vectorsOf(clusterInstance(options))) {
      const home = clusters.find(
        ([first]) => Math.hypot(...row.map((value, j) => value - first[j])) < 2,
      );
      if (home) home.push(row);
      else clusters.push([row]);
    }
    clusters.sort((a, b) => b.length - a.length);
    expect(clusters).toHaveLength(7);
    for (const [rank, cluster] of clusters.entries()) {
      expect(
        Math.abs(cluster.length / 9001 - Math.log(1 + 1 / (rank + 1)) / Math.log(8)),
      ).toBeLessThan(0.015);
      expect(
        Math.sqrt(mean(range(33).map((j) => variance(cluster.map((row) => row[j]))))),
      ).toBeCloseTo(0.1, 2);
    }
  });

  test("as bytes are 128 + 32x, clipped", () => {
    const wide = { ...options, rows: 500, spread: 3 };
    const floats = vectorsOf(clusterInstance(wide)).flat();
    const bytes = vectorsOf(clusterInstance({ ...wide, type: "u8" })).flat();
    const errors = floats.map((x, i) =>
      Math.abs(Math.min(255, Math.max(0, 128 + 32 * x)) - bytes[i]),
    );
    expect(Math.max(...errors)).toBeLessThan(0.501);
    expect(bytes).toEqual(expect.arrayContaining([0, 255]));
  });

  test.each(["f32", "u8"] as const)("come back exactly from CSV as %s", (type) => {
    const instance = clusterInstance({ ...options, rows: 100, dimensions: 3, type });
    const [header, ...lines] = [...vectorsAsCsv(instance)].join("").trimEnd().split("\n");
    expect(header).toBe("x1,x2,x3");
    expect(lines.map((line) => line.split(",").map((cell) => Math.fround(Number(cell))))).toEqual(
      vectorsOf(instance),
    );
  });

  test("refuse centres that would not fit in memory", () => {
    expect(() => clusterInstance({ ...options, clusters: 1e6, dimensions: 1e3 })).toThrow(
      UsageError,
    );
  });
});

describe("heavy-tailed sets", () => {
  const options = { rows: 50_000, items: 1e9, draws: 8, spread: 1.25, seed: 3 };
  const sets = setsOf(heavyTailedInstance(options));

  test("hold ascending items within range, and are never empty", () => {
    const valid = (set) =>
      set.every((item, i) => item > (set[i - 1] ?? 0) && item <= options.items);
    expect(sets.every(valid)).toBe(true);
    expect(setsOf(heavyTailedInstance({ ...options, rows: 3, items: 1 }))).toEqual([[1], [1], [1]]);
  });

  test("have a long tail of sizes, and as many items in each decade", () => {
    const sizes = sets.map((set) => set.length).sort((a, b) => a - b);
    expect(mean(sizes)).toBeCloseTo(8, 0);
    expect(sizes[25_000]).toBe(4);
    expect(sizes.at(-1)).toBeGreaterThan(300);
    const items = sets.flat();
    for (const digits of [4, 6, 9]) {
      expect(
        items.filter((item) => String(item).length === digits).length / items.length,
      ).toBeCloseTo(1 / 9, 1.7);
    }
  });
});

test("a set larger than a chunk, and the largest item, are written whole", () => {
  const width = 2 ** 32 - 1;
  const sets = [range(300_000), [width - 1], range(300_001)];
  expect(
    setsOf({ count: 3, width, chunks: () => packSets(width, sets) }).map((set) => [
      set.length,
      set.at(-1),
    ]),
  ).toEqual([
    [300_000, 300_000],
    [1, width],
    [300_001, 300_001],
  ]);
});

test.each([
  ["ellipses", (seed) => ellipseInstance({ facilities: 4, modes: 2, points: 2500, seed })],
  ["similarities", (seed) => similarityInstance({ rows: 9, seed })],
  [
    "vectors",
    (seed) =>
      clusterInstance({ rows: 9, dimensions: 3, clusters: 2, spread: 1, type: "f32", seed }),
  ],
  ["sets", (seed) => heavyTailedInstance({ rows: 9, items: 99, draws: 5, spread: 1, seed })],
])("%s depend on the seed alone", (_, make) => {
  const instance = make(1);
  const first = [...instance.chunks()];
  expect([...instance.chunks()]).toEqual(first);
  expect([...make(1).chunks()]).toEqual(first);
  expect([...make(2).chunks()]).not.toEqual(first);
});
