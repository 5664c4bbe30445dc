import { counted, figure, refusal } from "./messages.ts";

const MIB = 2 ** 20;

/** Far above real use. They keep the refusal of a damaged file quick and small. */
export const LIMITS = {
  /** One line of text, or one JSON record. */
  lineBytes: 64 * MIB,
  /** Cells on one line. */
  cells: 1_000_000,
  dimensions: 50_000_000,
  /** Items or nodes with names, short of what one Map can hold. */
  names: 16_000_000,
  /** In a sparse matrix, beyond those that its entries account for. */
  emptyRows: 10_000_000,
  nesting: 64,
  /** Data may expand this many times, or to `expandedBytes` if that is more. */
  expansion: 500,
  expandedBytes: 64 * MIB,
  /** One Parquet page, decompressed. */
  pageBytes: 1024 * MIB,
  /** One column of one batch of Arrow rows, decompressed. */
  arrowBufferBytes: 2048 * MIB,
  /** The XML of one Excel sheet, which must fit in a string. */
  sheetBytes: 500 * MIB,
} as const;

/** The size that readers aim at for a batch. */
export const BATCH_BYTES = 4 * MIB;

export function rowsPerBatch(rowBytes: number): number {
  return Math.max(1, Math.floor(BATCH_BYTES / Math.max(8, rowBytes)));
}

export function checkDimensions(place: string, width: number): void {
  if (width <= LIMITS.dimensions) return;
  throw refusal(
    place,
    `${counted(width, "dimension")} are more than the limit of ${figure(LIMITS.dimensions)}`,
  );
}
