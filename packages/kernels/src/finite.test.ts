import { expect, test, vi } from "vitest";
import { requirePath } from "../test/paths.ts";
import { areKnownFinite } from "./index.ts";

test.for([Float32Array, Float64Array])(
  "a NaN or an infinity is found anywhere",
  (Type, { skip }) => {
    requirePath("avx2", skip);
    vi.stubEnv("GREEDI_KERNEL", "");
    const largest = Type === Float32Array ? 3.4e38 : Number.MAX_VALUE;
    const finite = Type.from({ length: 37 }, (_, i) => [0, -largest, largest, 1e-44][i % 4]);
    expect(areKnownFinite(finite)).toBe(true);
    for (const bad of [NaN, Infinity, -Infinity]) {
      for (const place of finite.keys())
        expect(areKnownFinite(finite.with(place, bad))).toBe(false);
      expect(areKnownFinite(finite.with(0, bad).subarray(1))).toBe(true);
    }
  },
);
