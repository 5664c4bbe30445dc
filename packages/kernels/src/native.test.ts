import { afterEach, describe, expect, test, vi } from "vitest";
import { CLOUDS, Dice, range } from "../../../test/reference/index.ts";
import { FencedArena } from "../test/fenced-arena.ts";
import { NATIVE_PATHS, requirePath } from "../test/paths.ts";
import {
  assist,
  ExactDistances,
  KERNEL_PATHS,
  kernelModule,
  kernelPath,
  Measurement,
  obstacleTo,
  QuantizedRows,
  roundUp,
  SCREEN_EXTENT,
  screen,
  Vectors,
} from "./index.ts";

const hex = (array) =>
  Buffer.from(array.buffer, array.byteOffset, array.byteLength).toString("hex");

/** Everything that the kernels with native stand-ins make of a table, bit for bit. */
function outputs(arena, table, { Type = Float64Array, transform = {}, candidates = 9 }) {
  const [count, width] = [table.length, table[0].length];
  const load = (rows) => new Vectors(arena, Type.from(rows.flat()), width, transform);
  const [rows, few] = [load(table), load(table.slice(0, candidates))];
  const zeroPenalty = transform.rows ? 1 : 0;
  const center = arena.point(width);
  few.median(9, center);
  const lengthScale = SCREEN_EXTENT / (2 * Math.sqrt(rows.farthestFrom(center)) || 1);
  const [right, left] = [rows, few].map((vectors) =>
    QuantizedRows.of(arena, vectors, { center, lengthScale, zeroPenalty }),
  );
  const found = {
    lengthScale,
    quantized: hex(arena.view(Uint8Array, right.address, QuantizedRows.bytesFor(count, width))),
  };
  const stride = roundUp(count, 8);
  for (const form of ["squared", "root", "half-angle"]) {
    for (const chosen of [left, right]) {
      const out = arena.array(Int16Array, roundUp(chosen.count, 8) * stride);
      screen(arena, chosen, right, form, { address: out.byteOffset, stride });
      found[`${form} codes of ${chosen.count}`] = hex(out);
    }
  }
  const measurement = new Measurement(arena, count);
  measurement.list.set(range(count).flatMap((row) => [16 + row, 0]));
  measurement.count = count;
  const exact = new ExactDistances(arena, few, { form: "squared", scale: 1, zeroPenalty });
  exact.setCandidate(few.count - 1);
  const end = exact.measure(rows, 16, measurement, 0);

  const weights = Float64Array.from(range(count), (row) => (row % 5) / 3);
  const owners = Int32Array.from(range(count), (row) => (row % 4) - 1);
  const clusters = { points: arena.point(3 * width), stride: width, owners };
  const sum = arena.point(width);
  const squares = [undefined, weights].map((each) => {
    rows.addToOwn(clusters, center, each);
    return rows.addToMoments(each, center, zeroPenalty, sum, 1);
  });
  const arrays = [
    measurement.distances,
    clusters.points,
    sum,
    rows.distancesToOwn(clusters, zeroPenalty),
  ];
  return { ...found, end, squares, arrays: arrays.map(hex) };
}

describe.for(NATIVE_PATHS)("%s gives the bits that WebAssembly gives", (path) => {
  function comparer(skip) {
    requirePath(path, skip);
    const arenas = [path, "wasm"].map((each) => new FencedArena(kernelModule(each)));
    const compare = (table, options = {}) => {
      const [native, wasm] = arenas.map((arena) =>
        arena.scoped(() => outputs(arena, table, options)),
      );
      expect(native, `${table.length} × ${table[0].length}`).toEqual(wasm);
    };
    return { native: arenas[0], compare };
  }

  test("on every kind of data", ({ skip }) => {
    const { compare } = comparer(skip);
    for (const [name, draw] of Object.entries(CLOUDS)) {
      for (const width of [1, 3, 8, 21]) compare(draw(new Dice(name, width), 27, width));
    }
  });

  test("for every stored type, normalization and edge of a tile", ({ skip }) => {
    const { compare } = comparer(skip);
    const dice = new Dice("shapes");
    for (const count of [1, 8, 9, 16, 24, 33, 41, 48, 49, 64, 73, 97]) {
      for (const Type of [Uint8Array, Float32Array, Float64Array]) {
        for (const rows of [undefined, "unit", "center-unit"]) {
          const width = 1 + dice.below(70);
          // Most columns are blank in some groups, and one row is zero.
          const table = dice.table(count, width, (row, j) =>
            row === 2 || (j >> 2) % 3 > (row >> 3) % 3 ? 0 : 256 * dice.uniform(),
          );
          const columnTerms = dice.below(3) ? undefined : range(2 * width).map(() => dice.normal());
          compare(table, {
            Type,
            transform: { rows, columnTerms },
            candidates: 1 + dice.below(count),
          });
        }
      }
    }
  });

  test("at the limits of 16 and 32 bits, and past 2 GiB", ({ skip }) => {
    const { native, compare } = comparer(skip);
    native.reserve(2 ** 31);
    const entries = [() => 0, () => 1, () => -1, (j) => (-1) ** j, (j) => Number(j === 0), () => 0];
    for (const width of [2, 4096]) {
      compare(new Dice().table(entries.length, width, (row, j) => entries[row](j)));
    }
    const bytes = new Dice().table(3, 32_768, (row) => (row === 2 ? 255 : 0));
    compare(bytes, { Type: Uint8Array });
  });

  test("when a helper fills some of many rectangles", ({ skip }) => {
    const { native, compare } = comparer(skip);
    let asked = 0;
    native.recruit = (work) => assist(kernelModule(path), work, () => ++asked % 9 === 0);
    compare(CLOUDS.normal(new Dice("shared"), 1001, 24), { candidates: 70 });
    expect(asked).toBeGreaterThan(8);
  });
});

describe("GREEDI_KERNEL", () => {
  afterEach(() => vi.unstubAllEnvs());

  test("when empty, leaves the fastest path that runs here", () => {
    vi.stubEnv("GREEDI_KERNEL", "");
    expect(kernelPath()).toBe(KERNEL_PATHS.filter((path) => !obstacleTo(path))[0]);
  });

  test.for(KERNEL_PATHS)("forces %s, or says why it cannot", (path) => {
    vi.stubEnv("GREEDI_KERNEL", path);
    if (obstacleTo(path)) expect(kernelPath).toThrow(`GREEDI_KERNEL is ${path}, but `);
    else expect(kernelModule().path).toBe(path);
  });

  test("refuses an unknown name", () => {
    vi.stubEnv("GREEDI_KERNEL", "fast");
    expect(kernelPath).toThrow('GREEDI_KERNEL is "fast": choose from avx512, avx2, wasm');
  });
});
