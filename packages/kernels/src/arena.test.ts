import { expect, test } from "vitest";
import { Arena, ArenaFullError, MAX_ARENA_BYTES } from "./index.ts";

test("arrays do not overlap, avoid address 0, and outlive the memory's growth", () => {
  const arena = new Arena();
  const arrays = [1, 63, 65, 3e7, 5].map((length, i) =>
    arena.array(Uint8Array, length).fill(i + 1),
  );
  expect(arrays[0].byteOffset).toBeGreaterThan(0);
  expect(arrays.map((array) => [array[0], array.at(-1)])).toEqual(
    [1, 2, 3, 4, 5].map((i) => [i, i]),
  );
  arrays[0][0] = 9;
  expect(arena.view(Uint8Array, arrays[0].byteOffset, 1)[0]).toBe(9);
});

test("values in the arena are held where they lie, and the staging room is beside the limit", () => {
  const arena = new Arena(undefined, 2 ** 20);
  arena.limit = 2 ** 26;
  const early = arena.array(Float32Array, 4);
  arena.reserve(2 ** 26 - 1024);
  expect(arena.hold(early)).toBe(early.byteOffset);
  expect(arena.hold(arena.staging.subarray(8, 16))).toBe(arena.staging.byteOffset + 8);
  expect([...arena.view(Float32Array, arena.hold(Float32Array.of(1, 2)), 2)]).toEqual([1, 2]);
  expect(() => arena.reserve(1024)).toThrow(ArenaFullError);
});

test("a scope gives its memory back, also when it throws", () => {
  const arena = new Arena();
  const { available } = arena;
  const failing = () => {
    arena.array(Float64Array, 9).fill(7);
    throw new Error("failed");
  };
  expect(() => arena.scoped(failing)).toThrow("failed");
  expect(arena.available).toBe(available);
  const point = arena.point(3);
  expect([...arena.view(Float64Array, point.byteOffset, 4)]).toEqual([0, 0, 0, 0]);
});

test.for([4096, MAX_ARENA_BYTES])(
  "all of a limit of %i bytes can be used, and no more",
  (limit) => {
    const arena = new Arena();
    arena.limit = limit;
    expect(() => arena.reserve(limit)).toThrow(ArenaFullError);
    arena.reserve(arena.available - 64);
    const last = arena.array(Uint8Array, 64).fill(1);
    expect(last.byteOffset + 64).toBe(limit);
    expect(() => arena.reserve(1)).toThrow(ArenaFullError);
  },
);
