import { UsageError } from "@greedi/core";
import { packSets, type SetInstance } from "./instance.ts";
import { RandomSource } from "./random-source.ts";

export interface EllipseOptions {
  /** A square number: they stand on a grid. */
  facilities: number;
  /** Ellipses for each facility. */
  modes: number;
  /** Demand points. A square number too. */
  points: number;
  seed: number;
}

export interface Ellipse {
  x: number;
  y: number;
  /** The whole length of the axis that lies along `angle`. */
  major: number;
  minor: number;
  angle: number;
}

/**
 * The paper's matroid coverage instance: each set is the demand points inside one mode of one
 * facility. Points and facilities stand at the centres of their grids' cells in the unit square,
 * and are numbered row by row.
 */
export function ellipseInstance(options: EllipseOptions): SetInstance {
  const { facilities, modes, points } = options;
  gridSide(facilities, "--facilities");
  const side = gridSide(points, "--points");

  function* sets(): Generator<number[]> {
    for (const ellipse of drawEllipses(options)) {
      const covered = pointsInside(ellipse, side);
      // An empty set would be a blank line, which is no row, and would put the attributes out of
      // step.
      if (covered.length === 0)
        throw new UsageError(`an ellipse covers none of the ${points} points: raise --points`);
      yield covered;
    }
  }

  return {
    count: facilities * modes,
    width: points,
    groups: { column: "facility", of: (index) => Math.floor(index / modes) },
    chunks: () => packSets(points, sets()),
  };
}

/**
 * Each facility's modes in turn: axes 0.1ℓ and 0.1/ℓ, for a normal ℓ of mean 3 and variance 1/3, at
 * a uniform angle.
 */
export function* drawEllipses({ facilities, modes, seed }: EllipseOptions): Generator<Ellipse> {
  const random = new RandomSource(seed, "ellipses");
  const side = Math.sqrt(facilities);
  for (let facility = 0; facility < facilities; facility++) {
    const x = ((facility % side) + 0.5) / side;
    const y = (Math.floor(facility / side) + 0.5) / side;
    for (let mode = 0; mode < modes; mode++) {
      const ell = Math.abs(3 + random.normal() / Math.sqrt(3));
      yield { x, y, major: 0.1 * ell, minor: 0.1 / ell, angle: 2 * Math.PI * random.uniform() };
    }
  }
}

function gridSide(count: number, flag: string): number {
  const side = Math.floor(Math.sqrt(count));
  if (side ** 2 === count) return side;
  throw new UsageError(
    `${flag} must be a square number, such as ${side ** 2} or ${(side + 1) ** 2}, not ${count}`,
  );
}

/**
 * Solves a·dx² + 2b·dx·dy + c·dy² ≤ 1 for dx on each row of the grid, so the cost is that of the
 * points found.
 */
function pointsInside({ x, y, major, minor, angle }: Ellipse, side: number): number[] {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const [along, across] = [4 / major ** 2, 4 / minor ** 2];
  const a = along * cos ** 2 + across * sin ** 2;
  const b = (along - across) * cos * sin;
  const c = along * sin ** 2 + across * cos ** 2;
  const inside: number[] = [];
  for (let row = 0; row < side; row++) {
    const dy = (row + 0.5) / side - y;
    const discriminant = a - (a * c - b ** 2) * dy ** 2;
    if (discriminant < 0) continue;
    const middle = (x - (b * dy) / a) * side - 0.5;
    const reach = (Math.sqrt(discriminant) / a) * side;
    const last = Math.min(side - 1, Math.floor(middle + reach));
    for (let column = Math.max(0, Math.ceil(middle - reach)); column <= last; column++)
      inside.push(row * side + column);
  }
  return inside;
}
