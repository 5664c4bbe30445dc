import { describe, expect, test } from "vitest";
import {
  CLOUDS,
  Dice,
  distanceOf,
  normalized,
  squaredDistance,
} from "../../../test/reference/index.ts";
import { decodeDistance } from "../test/codes.ts";
import {
  Arena,
  assist,
  kernelModule,
  MAX_ARENA_BYTES,
  QuantizedRows,
  roundUp,
  SCREEN_EXTENT,
  screen,
  Vectors,
} from "./index.ts";

/**
 * The screen's matrix, in the rows' own units. It is written over garbage, and must leave what
 * follows it alone.
 */
function screened(
  candidates,
  rows,
  { arena = new Arena(), form = "squared", center = rows.at(-1), ...more } = {},
) {
  const { zeroPenalty = 0, transform = {}, gather, Type = Float64Array, magnify = 1 } = more;
  const width = rows[0].length;
  const reach =
    Math.max(...[...candidates, ...rows].map((row) => Math.sqrt(squaredDistance(row, center)))) ||
    1;
  const lengthScale = (magnify * SCREEN_EXTENT) / (2 * (reach + zeroPenalty));
  const quantization = { center: arena.point(width, center), lengthScale, zeroPenalty };
  const load = (table) =>
    QuantizedRows.of(
      arena,
      new Vectors(arena, Type.from(table.flat()), width, transform),
      quantization,
    );
  const right = load(rows);
  const left = candidates === rows ? right : load(candidates);
  const stride = roundUp(rows.length, 8) + 8;
  const out = arena
    .array(Int16Array, (roundUp(gather?.length ?? candidates.length, 8) + 1) * stride)
    .fill(-7);
  screen(arena, gather ? left.gather(gather) : left, right, form, {
    address: out.byteOffset,
    stride,
  });
  expect(
    out.every((x, at) => x === -7 || (at % stride < stride - 8 && at < out.length - stride)),
  ).toBe(true);
  const unit = form === "squared" ? lengthScale ** 2 : lengthScale;
  return (gather ?? candidates).map((_, c) =>
    rows.map((_, r) => (decodeDistance(out[c * stride + r]) - 2) / unit),
  );
}

function expectBounds(bounds, candidates, rows, exactly, slack) {
  for (const [c, candidate] of candidates.entries()) {
    for (const [r, row] of rows.entries()) {
      const [bound, exact] = [bounds[c][r], exactly(candidate, row)];
      if (bound >= 0 && bound <= exact && bound >= exact - slack(exact, candidate, row)) continue;
      expect.fail(`${bound} for ${exact}, at (${c}, ${r}) of ${rows.length} × ${row.length}`);
    }
  }
}

/**
 * Sixteen bits lose a little of the distance, and a little of both rows' distances from the centre.
 */
const squaredSlack = (center) => (exact, a, b) =>
  (1.3e-3 + 5e-5 * Math.sqrt(a.length)) * exact +
  (4e-6 + 2e-5 * Math.sqrt(a.length)) * (squaredDistance(a, center) + squaredDistance(b, center));

const SHAPES = [
  [1, 1, 1],
  [3, 9, 2],
  [5, 7, 3],
  [8, 8, 4],
  [13, 17, 7],
  [33, 41, 16],
  [9, 6, 785],
  [4, 3, 9001],
];

describe("squared distances get true and tight lower bounds", () => {
  test.for(Object.keys(CLOUDS))("%s", (name) => {
    for (const [count, rowCount, width] of SHAPES) {
      const all = CLOUDS[name](new Dice(name, width), count + rowCount, width);
      const [candidates, rows] = [all.slice(0, count), all.slice(count)];
      // Codes resolve only a small share of the longest distance.
      const floor =
        (16 * Math.max(...all.map((row) => squaredDistance(row, rows.at(-1))))) /
        SCREEN_EXTENT ** 2;
      const slack = (...pair) => floor + squaredSlack(rows.at(-1))(...pair);
      expectBounds(screened(candidates, rows), candidates, rows, squaredDistance, slack);
      expectBounds(screened(all, all), all, all, squaredDistance, slack);
    }
  });

  test("rows at the limits of 16 and 32 bits", () => {
    for (const width of [1, 2, 3, 4, 64, 4096]) {
      const entries = [
        () => 1,
        () => -1,
        (j) => (j % 2 ? 1 : -1),
        (j) => Number(j === 0),
        (j) => -Number(j < 2),
      ];
      const rows = new Dice().table(entries.length, width, (row, j) => entries[row](j));
      const center = new Array(width).fill(0);
      expectBounds(
        screened(rows, rows, { center }),
        rows,
        rows,
        squaredDistance,
        squaredSlack(center),
      );
    }
  });

  test.for([0, 0.9, 1])(
    "bytes, a share of %f of them on the centre, which may or may not be whole",
    (share) => {
      for (const [count, rowCount, width] of [...SHAPES, [2, 2, 32_768], [2, 2, 32_769]]) {
        const dice = new Dice("bytes", width);
        const rows = dice.table(count + rowCount, width, () =>
          dice.uniform() < share ? 0 : 255 - dice.below(3) ** 7,
        );
        for (const center of [0, 0.5, 255].map((value) => new Array(width).fill(value))) {
          const bounds = screened(rows.slice(0, count), rows, { center, Type: Uint8Array });
          expectBounds(bounds, rows.slice(0, count), rows, squaredDistance, squaredSlack(center));
        }
      }
    },
  );

  test("near twins far from the centre", () => {
    const dice = new Dice("twins");
    for (const width of [1, 2, 5, 64]) {
      const [base, center] = CLOUDS.normal(dice, 2, width);
      const rows = dice.table(
        120,
        width,
        (row, j) => base[j] + 10 ** (-1 - (row % 6)) * dice.normal(),
      );
      expectBounds(
        screened(rows, rows, { center }),
        rows,
        rows,
        squaredDistance,
        squaredSlack(center),
      );
    }
  });
});

test("distances past the codes' range still get lower bounds", () => {
  const rows = CLOUDS["rows of mixed scales"](new Dice("range"), 20, 3);
  for (const [form, metric] of Object.entries({ squared: "sqeuclidean", root: "euclidean" })) {
    expectBounds(
      screened(rows, rows, { form, magnify: 2 ** 19 }),
      rows,
      rows,
      distanceOf(metric),
      (exact) => exact,
    );
  }
});

test("roots are lower bounds on distances", () => {
  const rows = CLOUDS.normal(new Dice("roots"), 45, 6);
  expectBounds(
    screened(rows, rows, { form: "root" }),
    rows,
    rows,
    distanceOf("euclidean"),
    (exact) => exact / 100,
  );
});

test("half angles are lower bounds, from neighbours to antipodes", () => {
  const rows = new Dice().table(300, 3, (row, j) =>
    [Math.cos, Math.sin, () => 0][j](Math.PI * (row / 299) ** 2),
  );
  const halfAngle = (a, b) => Math.asin(Math.min(1, Math.sqrt(squaredDistance(a, b)) / 2));
  const slack = (exact) => 0.006 + (exact > 1.4 ? 0.05 : 0);
  expectBounds(screened(rows, rows, { form: "half-angle" }), rows, rows, halfAngle, slack);
});

test("a zero row has cosine 0 with every row, itself included", () => {
  const rows = CLOUDS["zero rows"](new Dice("zeroPenalty"), 21, 5);
  const center = normalized(rows, "unit")[0];
  const bounds = screened(rows, rows, { center, zeroPenalty: 1, transform: { rows: "unit" } });
  expectBounds(
    bounds,
    rows,
    rows,
    (a, b) => Math.max(0, 2 * distanceOf("cosine")(a, b)),
    () => 0.006,
  );
});

test("gathered candidates, and either side of the diagonal, give the same bits", () => {
  const dice = new Dice("gather");
  const rows = CLOUDS.normal(dice, 27, 9);
  const whole = screened([...rows], rows);
  for (const gather of [[], [26], dice.some(8, 27), dice.some(19, 27)]) {
    expect(screened(rows, rows, { gather })).toEqual(gather.map((candidate) => whole[candidate]));
  }
  const mirrored = screened(rows, rows);
  expect(mirrored.map((line, c) => line.slice(0, c))).toEqual(
    whole.map((line, c) => line.slice(0, c)),
  );
});

test("a large matrix is whole, however much of it a helper takes", () => {
  const rows = CLOUDS.normal(new Dice("shared"), 1061, 24);
  const alone = screened(rows, rows, { form: "root" });
  const some = (table) => table.filter((_, row) => row % 53 === 0);
  expectBounds(some(alone), some(rows), rows, distanceOf("euclidean"), (exact) => exact / 100);
  for (const rectangles of [3, 1000]) {
    const arena = new Arena();
    let asked = 0;
    arena.recruit = (work) => assist(kernelModule(), work, () => asked++ >= rectangles);
    const shared = screened(rows, rows, { arena, form: "root" });
    expect(asked).toBeGreaterThan(3);
    expect(shared.every((line, c) => line.every((x, r) => x === alone[c][r]))).toBe(true);
  }
});

test("addresses across 2 GiB, and near 4 GiB, give the same bits", () => {
  const rows = CLOUDS["zero rows"](new Dice("high"), 41, 11);
  const options = { zeroPenalty: 1, transform: { rows: "center-unit" }, form: "root" };
  const low = screened(rows, rows, options);
  for (const used of [2 ** 31 - 2000, 2 ** 31 - 5500, 2 ** 31 - 9000, MAX_ARENA_BYTES - 20_000]) {
    const arena = new Arena();
    arena.reserve(used);
    expect(screened(rows, rows, { ...options, arena })).toEqual(low);
  }
});
