import { formatNumber } from "@greedi/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { alignedFormat, formatBytes, formatJson, formatPercent, formatTable } from "./text.ts";

test("numbers keep six digits, and all those before the point", () => {
  const values = [0, 999, 1000, -1234.56789, 0.000123456789, 1234567.8, 1.5e-9, 1e21];
  const texts = ["0", "999", "1,000", "-1,234.57", "0.000123457", "1,234,568", "1.5e-9", "1e+21"];
  expect(values.map(formatNumber)).toEqual(texts);
});

test.for([
  [
    [18841.93, 12.5, 2],
    ["18,841.930", "12.500", "2.000"],
  ],
  [
    [76, 3, 0],
    ["76", "3", "0"],
  ],
  [
    [2e-12, 1e-12],
    ["2e-12", "1e-12"],
  ],
])("the points of %j line up", ([values, texts]) => {
  expect(values.map(alignedFormat(values))).toEqual(texts);
});

test("a certificate is never rounded up", () => {
  expect([0.99999, 0.29, 1].map(formatPercent)).toEqual(["99.9%", "29%", "100%"]);
});

test("sizes are in powers of 1024", () => {
  expect([0, 1023, 1536, 2 ** 31].map(formatBytes)).toEqual([
    "0 bytes",
    "1,023 bytes",
    "1.5 KiB",
    "2.0 GiB",
  ]);
});

test("any text stays on its line, free of control characters, and survives JSON", () => {
  const hostile = fc.string({
    unit: fc.constantFrom(...'\u001b\u009b\u007f\r\n\u2028\u202e\\"é😀a'),
  });
  fc.assert(
    fc.property(hostile, (text) => {
      for (const line of [formatTable([[text]], "l"), formatJson(text)])
        expect(line).toMatch(/^[ -~é😀]*\n$/u);
      expect(JSON.parse(formatJson(text))).toBe(text);
    }),
    { seed: 1 },
  );
});
