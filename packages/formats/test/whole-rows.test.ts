// Files of numbered items have a quick reader on each kernel path, and the general one for the rest.
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { requirePath } from "../../kernels/test/paths.ts";
import { numbered, read } from "./support.ts";

fc.configureGlobal({ seed: 20150209, numRuns: 150 });
afterEach(() => vi.unstubAllEnvs());

const item = fc.oneof(
  fc.nat(9).map(String),
  fc.nat(2 ** 16 + 9).map(String),
  fc.constantFrom("07", "00", "12345678", "67108864", "4294967297", "x", "5x"),
);

describe.for(["wasm", "avx2"] as const)("on %s", (path) => {
  function usePath(skip) {
    requirePath(path, skip);
    vi.stubEnv("GREEDI_KERNEL", path);
  }

  test("items are numbered as they first appear", async ({ skip }) => {
    usePath(skip);
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.array(item, { minLength: 1 }), { minLength: 1 }),
        fc.constantFrom("\n", "\r\n", "\r", " \n", "\n\n"),
        async (sets, end) => {
          const text = sets.map((set) => set.join(" ")).join(end);
          expect((await read("s.dat", text, { format: "sets", header: false })).rows).toEqual(
            numbered(sets),
          );
        },
      ),
    );
  });

  test("sets stay whole across batches, and so does one longer than a chunk", async ({ skip }) => {
    usePath(skip);
    const sets = Array.from({ length: 4000 }, (_, row) =>
      Array.from({ length: row === 9 ? 300_000 : 300 }, (_, i) => (row * 31 + i * i) % 9973),
    );
    const { rows } = await read("s.dat", sets.map((set) => set.join(" ")).join("\n"));
    expect(rows.join("|") === numbered(sets).join("|")).toBe(true);
  });

  test("a fault after many rows is reported at its line", async ({ skip }) => {
    usePath(skip);
    const text = `${"1 2 3\r\n\r\n".repeat(500)}${"x ".repeat(1_000_001)}\r\n`;
    await expect(read("s.dat", text, { format: "sets" })).rejects.toThrow(/line 1001\b/);
  });
});
