// What both the planner and the tasks know of a task's memory.

/** The lists of positions, ceilings and marks that a task keeps for one candidate, on its heap. */
export const BOOKKEEPING_BYTES = 32;
/**
 * An oracle's state for one demand row, and that row's share of the smallest batch of distances.
 */
export const SLOT_BYTES = 128;

/**
 * What the reducer of `--algorithm neighbours` keeps by candidate and by row, besides its pairs.
 */
export function chooserBytes(candidates: number, rows: number, attributes: number): number {
  return (80 + 16 * attributes) * candidates + 24 * rows;
}

const UNITS = [" bytes", "KiB", "MiB", "GiB"];

/** A size in the largest unit that shows it exactly. */
export function sizeText(bytes: number): string {
  const power = UNITS.findLastIndex((_, each) => bytes % 1024 ** each === 0);
  return `${bytes / 1024 ** power}${UNITS[power]}`;
}
