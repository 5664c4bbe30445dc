// f(S) = ½ log det(I + K_S / σ²), where K(a, b) = exp(−‖a − b‖² / h²).

import { ABOVE_ZERO } from "../options/value-types.ts";
import type { Extent } from "../settings.ts";
import { type Objective, spaceOf } from "./objective.ts";
import type { ParameterTable } from "./parameters.ts";

/** The Cholesky factor grows by this many columns at a time, so that it never needs copying. */
const BLOCK = 32;

const parameters = {
  /** `log-det`: the kernel's width h. Default: the root mean square distance between two rows. */
  bandwidth: {
    type: ABOVE_ZERO,
    placeholder: "<x>",
    help: "the kernel's width (default: the root mean square distance)",
    measuredDefault({ extents }) {
      const { spread, weight } = extents.sqeuclidean as Extent;
      // Where all the rows are equal, any width will do.
      return Math.sqrt((2 * spread) / weight) || 1;
    },
  },
  /** `log-det`: σ. Default: 1. */
  noise: {
    type: ABOVE_ZERO,
    placeholder: "<x>",
    help: "the noise's standard deviation (default: 1)",
    default: () => 1,
  },
} satisfies ParameterTable;

export const logDet: Objective<typeof parameters> = {
  name: "log-det",
  parameters,
  monotone: true,
  prefers: "vectors",
  metrics: ["sqeuclidean"],
  bytesPerPick: 8,
  create({ rows }, context) {
    const space = spaceOf(context);
    const vectors = space.load(rows);
    const point = space.arena.point(space.width);
    const address = point.byteOffset;
    const { bandwidth, noise } = context.parameters;
    const squaredBandwidth = bandwidth ** 2;
    const prior = 1 / noise ** 2;

    // Each candidate has its own row of the factor, which catches up with the picks when it is
    // asked about.
    const factor: Float64Array[] = [];
    const variance = new Float64Array(rows.count).fill(prior);
    const picksSeen = new Uint32Array(rows.count);
    const chosen: { candidate: number; pivot: number }[] = [];

    function sharedWith(a: number, b: number, columns: number): number {
      let total = 0;
      for (let first = 0; first < columns; first += BLOCK) {
        const block = factor[first / BLOCK];
        const end = Math.min(BLOCK, columns - first);
        for (let j = 0; j < end; j++) total += block[a * BLOCK + j] * block[b * BLOCK + j];
      }
      return total;
    }

    function currentVariance(candidate: number): number {
      if (picksSeen[candidate] < chosen.length) vectors.decode(candidate, point);
      for (let column = picksSeen[candidate]; column < chosen.length; column++) {
        const pick = chosen[column];
        const kernel =
          prior * Math.exp(-vectors.squaredDistance(pick.candidate, address) / squaredBandwidth);
        const entry = (kernel - sharedWith(candidate, pick.candidate, column)) / pick.pivot;
        factor[Math.floor(column / BLOCK)][candidate * BLOCK + (column % BLOCK)] = entry;
        variance[candidate] -= entry * entry;
      }
      picksSeen[candidate] = chosen.length;
      return Math.max(0, variance[candidate]);
    }

    return {
      gain: (candidate) => Math.log1p(currentVariance(candidate)) / 2,
      add(candidate) {
        chosen.push({ candidate, pivot: Math.sqrt(1 + currentVariance(candidate)) });
        if (chosen.length > factor.length * BLOCK)
          factor.push(new Float64Array(rows.count * BLOCK));
      },
      reset() {
        chosen.length = 0;
        variance.fill(prior);
        picksSeen.fill(0);
      },
    };
  },
};
