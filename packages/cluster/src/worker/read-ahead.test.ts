import { expect, test } from "vitest";
import { ReadAhead } from "./read-ahead.ts";

function readAhead(sizes: number[], lost?: string) {
  const fetched: string[] = [];
  async function fetch(name: string) {
    fetched.push(name);
    if (name === lost) throw new Error("lost");
    return Buffer.from(name);
  }
  const expected = sizes.map((bytes, shard) => ({ names: [`${shard}.0`, `${shard}.1`], bytes }));
  return { fetched, inputs: new ReadAhead(fetch, expected) };
}

test("reading one input starts the fetch of the next, and nothing is fetched twice", async () => {
  const { fetched, inputs } = readAhead([2 ** 21, 2 ** 21, 2 ** 21]);
  await Promise.all([inputs.get("0.0"), inputs.get("0.1")]);
  expect(fetched).toEqual(["0.0", "0.1", "1.0", "1.1"]);
  expect(String(await inputs.get("1.1"))).toBe("1.1");
  expect(String(await inputs.get("other"))).toBe("other");
  expect(fetched.slice(4)).toEqual(["2.0", "2.1", "other"]);
});

test("small inputs are fetched together, and a huge one only when it is read", async () => {
  const { fetched, inputs } = readAhead([10, 10, 2 ** 30]);
  await inputs.get("0.0");
  expect(fetched).toEqual(["0.0", "0.1", "1.0", "1.1"]);
});

test("a fetch that fails ahead of its time fails only the read of that blob", async () => {
  const { inputs } = readAhead([2 ** 21, 2 ** 21], "1.0");
  await inputs.get("0.0");
  await inputs.get("1.1");
  await expect(inputs.get("1.0")).rejects.toThrow("lost");
});
