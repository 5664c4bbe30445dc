import { expect, test } from "vitest";
import { Dice, range, sum } from "../../../test/reference/index.ts";
import { decodeDistance } from "../test/codes.ts";
import { FencedArena } from "../test/fenced-arena.ts";
import { requirePath } from "../test/paths.ts";
import { DemandState, KERNEL_PATHS, kernelModule, RunningBounds } from "./index.ts";

/** Lowers cutoffs at random, twice over, and returns the sums after each step. */
function walk(arena, slots) {
  const dice = new Dice("running", slots);
  const matrix = arena.array(Int16Array, slots * slots);
  matrix.set(range(slots * slots).map(() => dice.below(8000)));
  const weights = arena.point(
    slots,
    range(slots).map((slot) => (slot % 5) / 4),
  );
  const state = new DemandState(arena, weights, 1, false);
  const running = new RunningBounds(arena, state);
  const sums = [];
  for (const _ of range(2)) {
    const cutoff = new Float64Array(slots).fill(decodeDistance(7000));
    running.forget();
    for (const step of range(6)) {
      for (const slot of dice.some(step, slots)) cutoff[slot] *= dice.uniform();
      state.restore(cutoff, new Int32Array(slots));
      running.update(matrix.byteOffset);
      for (const candidate of range(slots)) {
        const rise = (slot) => cutoff[slot] - decodeDistance(matrix[slot * slots + candidate]);
        const gain = sum(range(slots).map((slot) => weights[slot] * Math.max(0, rise(slot))));
        const [started, lost] = [running.started[candidate], running.lost[candidate]];
        // The cutoffs are rounded up for the screen, each by a little of its size.
        expect(started - lost - gain).toBeLessThan(1e-6 * slots * decodeDistance(7000));
        expect(started * (1 + 1e-6) - lost * (1 - 1e-6)).toBeGreaterThanOrEqual(gain);
      }
      sums.push([...running.started], [...running.lost]);
    }
  }
  return sums;
}

test.for(KERNEL_PATHS)(
  "running bounds follow the gains, bit for bit alike on %s",
  (path, { skip }) => {
    requirePath(path, skip);
    for (const slots of [8, 24, 72]) {
      const [found, onWasm] = [path, "wasm"].map((each) => {
        const arena = new FencedArena(kernelModule(each));
        return arena.scoped(() => walk(arena, slots));
      });
      expect(found).toEqual(onWasm);
    }
  },
);
