import { unpack } from "msgpackr";
import { expect, test } from "vitest";
import { decode, encode } from "./blobs.ts";

const value = {
  bytes: Uint8Array.of(1, 2, 3),
  nested: [
    [Float64Array.of(Math.PI, -0, Number.POSITIVE_INFINITY)],
    [],
    [Int32Array.of(7, -1, 9).subarray(1)],
  ],
  rows: { items: new Uint32Array(0), values: Float32Array.of(0.5) },
  ids: ["00501", "ü", ""],
  large: 2 ** 53,
};

test.each([0, 1, 4, 8])(
  "a value comes back whole from a blob that starts at byte %i of its buffer",
  (offset) => {
    const blob = encode(value);
    const shifted = new Uint8Array(offset + blob.length).subarray(offset);
    shifted.set(blob);
    expect(decode(shifted)).toStrictEqual(value);
  },
);

test("any msgpack reader can open a blob, and finds its version first", () => {
  const [version, , { ids }] = unpack(encode(value));
  expect([version, ids]).toEqual([2, value.ids]);
});
