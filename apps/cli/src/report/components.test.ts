import { expect, test } from "vitest";
import { centered, principalComponents } from "./components.ts";

test("a tilted rectangle is laid flat", () => {
  // Sides of half-length 6 along (2, 1, 2) / 3 and 3 along (1, 2, -2) / 3, around (10, 10, 10).
  const corners = [
    [15, 14, 12],
    [13, 10, 16],
    [7, 10, 4],
    [5, 6, 8],
  ].map((corner) => Float64Array.from(corner));
  const [first, second] = principalComponents(centered(corners, false));
  for (const score of first.scores) expect(Math.abs(score)).toBeCloseTo(6);
  for (const score of second.scores) expect(Math.abs(score)).toBeCloseTo(3);
  expect([first.share, second.share]).toEqual([expect.closeTo(0.8), expect.closeTo(0.2)]);
});

test("identical rows lie at the origin", () => {
  const [first] = principalComponents(
    centered([Float64Array.of(1, 2, 3), Float64Array.of(1, 2, 3)], true),
  );
  expect(first).toEqual({ scores: [0, 0], share: 0 });
});
