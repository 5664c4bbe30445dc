import { closeSync, mkdtempSync, openSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { requirePath } from "../test/paths.ts";
import { mapFile } from "./index.ts";

vi.stubEnv("GREEDI_KERNEL", "");
const folder = mkdtempSync(join(tmpdir(), "greedi-map-"));
afterAll(() => rmSync(folder, { recursive: true }));
const content = Uint8Array.from({ length: 2 ** 18 }, (_, position) => position % 251);

function mapped(path) {
  const fd = openSync(path, "r");
  const map = mapFile(fd);
  closeSync(fd);
  onTestFinished(() => map.close());
  return map;
}

function written(name) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

test("rows are copied back to back, and none from outside the file or the output", ({ skip }) => {
  requirePath("avx2", skip);
  const map = mapped(written("rows"));
  const layout = { origin: -18, stride: 10, length: 3 };
  const out = new Uint8Array(6);
  expect(map.gather(layout, Uint32Array.of(2, 30), out)).toBe(true);
  expect([...out]).toEqual([2, 3, 4, 31, 32, 33]);
  for (const indices of [[1], [content.length / 10 + 2], [2, 3, 4]])
    expect(map.gather(layout, Uint32Array.from(indices), out)).toBe(false);
  expect(map.gather({ ...layout, length: Number.NaN }, Uint32Array.of(2), out)).toBe(false);
});

test("a mapping lasts until its last user closes it, and survives its file being cut", ({
  skip,
}) => {
  requirePath("avx2", skip);
  const path = written("cut");
  const [first, second] = [mapped(path), mapped(path)];
  const lastByte = (map) =>
    map.gather({ origin: 0, stride: 1, length: 1 }, Uint32Array.of(2 ** 18 - 1), new Uint8Array(1));
  first.close();
  expect([lastByte(first), lastByte(second)]).toEqual([false, true]);
  truncateSync(path, 10);
  expect([lastByte(second), lastByte(second)]).toEqual([false, false]);
});
