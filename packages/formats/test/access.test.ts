import { execFileSync } from "node:child_process";
import { closeSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { isUnder, openDescriptor, UnreachableError } from "../src/ranges.ts";
import { file, folder } from "./support.ts";

const top = folder();
const allowed = join(top, "data");
const inside = file("data/sub/x.csv", "1,2\n", top);
const outside = file("data-private/x.csv", "1,2\n", top);

function refTo(location, like = inside) {
  const { size, mtimeMs } = statSync(like);
  return { name: "x.csv", location, size, version: String(mtimeMs) };
}

test("a file opens under an allowed folder, also through links that stay inside", () => {
  symlinkSync(inside, join(allowed, "near.csv"));
  symlinkSync(allowed, join(top, "mount"));
  for (const location of [inside, join(allowed, "near.csv"), `${allowed}/sub/../sub/x.csv`]) {
    for (const root of [allowed, join(top, "mount")]) {
      const fd = openDescriptor(refTo(location), [root]);
      expect(fd).toBeGreaterThan(2);
      closeSync(fd);
    }
  }
});

test("no other file does", () => {
  symlinkSync(outside, join(allowed, "far.csv"));
  symlinkSync(join(top, "data-private"), join(allowed, "door"));
  execFileSync("mkfifo", [join(allowed, "pipe")]);
  const names = ["../data-private/x.csv", "far.csv", "door/x.csv", "door/../data-private/x.csv"];
  for (const location of [
    outside,
    ...[...names, "pipe", "sub"].map((name) => `${allowed}/${name}`),
  ])
    expect(() => openDescriptor(refTo(location, outside), [allowed])).toThrow(UnreachableError);
  expect(() => openDescriptor(refTo(inside), [])).toThrow(/no --read-from allows it/);
});

test("the refusal does not tell whether a file outside exists", () => {
  for (const location of [outside, `${outside}.none`])
    expect(() => openDescriptor(refTo(location), [allowed])).toThrow(/no --read-from allows it/);
});

test("a file that has changed is refused", () => {
  const path = file("data/changed.csv", "1,2\n", top);
  const ref = refTo(path, path);
  writeFileSync(path, "1,23\n");
  expect(() => openDescriptor(ref, [allowed])).toThrow("the file changed while it was in use");
});

test.each([
  ["s3://data", "s3://data/x.npy", true],
  ["s3://data/in/", "s3://data/in/x.npy", true],
  ["s3://data/in/x.npy", "s3://data/in/x.npy", true],
  ["s3://data/in", "s3://data/inner/x.npy", false],
  ["s3://data", "s3://data-private/x.npy", false],
  ["/", "s3://data/x.npy", false],
])("%s allows %s: %s", (root, url, isAllowed) => {
  expect(isUnder(root, url)).toBe(isAllowed);
});

test("a key cannot climb out of its prefix", () => {
  expect(() => isUnder("s3://data/in", "s3://data/in/../x.npy")).toThrow(/cannot have/);
});
