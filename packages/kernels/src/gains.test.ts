import { expect, test } from "vitest";
import { Dice, expectClose, range, sum } from "../../../test/reference/index.ts";
import { decodeDistance } from "../test/codes.ts";
import { Arena } from "./index.ts";

test.for([0, 2 ** 31 - 40_000, 2 ** 32 - 2 ** 21])(
  "gains and lists match scalar loops, from address %i",
  (start) => {
    const arena = new Arena();
    const { kernels } = arena;
    arena.reserve(start);
    for (const count of [0, 8, 16, 248, 256, 264, 1000, 20_008]) {
      const dice = new Dice(count);
      const floats = () => arena.array(Float32Array, count).fill(0);
      const [cutoff, weight, capacity] = range(3).map(floats);
      const [codes, cutoffCodes] = range(2).map(() => arena.array(Int16Array, count));
      for (const array of [codes, cutoffCodes])
        array.set(range(count).map(() => 301 * (dice.below(40) - 20)));
      const distances = Array.from(codes, decodeDistance);
      cutoff.set(Array.from(cutoffCodes, decodeDistance));
      weight.set(range(count).map(() => dice.below(40) / 7));
      capacity.set(cutoff.map((x) => x * dice.uniform()));
      const [list, pruned] = range(2).map(() => arena.array(Uint32Array, 2 * count));
      const below = () => range(count).filter((row) => distances[row] < cutoff[row]);
      const listed = (array, length) => range(length).map((i) => array[2 * i]);
      const expectGains = (entries, length) => {
        for (const cap of [undefined, capacity]) {
          const terms = below().map(
            (row) => weight[row] * Math.min(cutoff[row] - distances[row], cap?.[row] ?? 1e30),
          );
          const rest = [cutoff.byteOffset, weight.byteOffset, cap?.byteOffset ?? 0];
          expectClose(kernels.denseGain(codes.byteOffset, count, ...rest), sum(terms), 3e-6);
          expectClose(kernels.sparseGain(entries.byteOffset, length, ...rest), sum(terms), 3e-6);
        }
      };

      const marks = arena.array(Uint8Array, count / 8 + 8).fill(255).byteOffset;
      const length = kernels.markBelow(codes.byteOffset, count, cutoffCodes.byteOffset, marks);
      kernels.collect(codes.byteOffset, count, marks, list.byteOffset);
      expect(listed(list, length)).toEqual(below());
      expectGains(list, length);

      cutoff.set(cutoff.map((x) => x * dice.uniform()));
      for (const to of [pruned, list]) {
        const left = kernels.prune(list.byteOffset, length, cutoff.byteOffset, to.byteOffset);
        expect(listed(to, left)).toEqual(below());
        expectGains(to, left);
      }
    }
  },
);
