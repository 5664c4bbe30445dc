/** An input. A set is a vector of zeros and ones. */
export interface Data {
  rows: number[][];
  represent?: number[][];
  itemWeights?: number[];
  /** The columns of the represented rows, where those are others. */
  representColumns?: Record<string, (string | number)[]>;
  columns?: Record<string, (string | number)[]>;
}

export type SetFunction = (picks: number[]) => number;

export const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i);
export const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
export const mean = (values: number[]): number => sum(values) / values.length;
