/** Quantized rows are interleaved in groups of this many, as assembly/groups.ts describes. */
export const GROUP_ROWS = 8;

export function roundUp(count: number, multiple: number): number {
  return Math.ceil(count / multiple) * multiple;
}
