import { OPTIMIZER_BYTES } from "@greedi/core";
import { QuantizedRows } from "@greedi/kernels";
import { BOOKKEEPING_BYTES, SLOT_BYTES } from "../task-memory.ts";
import type { LoadedJob } from "./load.ts";

/** What one row costs a task, in bytes. */
export interface Footprint {
  /** In a blob. */
  stored: number;
  /** As a candidate, in all, and the part of that in the kernels' memory. */
  candidate: number;
  inArena: number;
  /** As a demand row that stays in memory. */
  demandRow: number;
  /** Whatever the number of rows. */
  fixed: number;
}

export function footprintOf({
  input,
  represent,
  terms,
  columns,
  expectedPicks,
  initial,
  limits,
  settings,
}: LoadedJob): Footprint {
  const width = Math.max(input.width, represent?.width ?? 0);
  const dense = width * Math.max(input.bytesPerValue, represent?.bytesPerValue ?? 1);
  const sparse = 4 + ((input.kind === "sets" ? 4 : 12) * input.entries) / input.count;
  const stored = 4 + 8 * columns.requests.length + (input.kind === "dense" ? dense : sparse);
  let inArena = OPTIMIZER_BYTES;
  let demandRow = 0;
  // A row is held twice while its pieces are joined.
  let onHeap = 2 * stored + BOOKKEEPING_BYTES;
  for (const { objective } of terms) {
    const screened = objective.sumsOverRows ? QuantizedRows.bytesPerRow(width) : 0;
    // Sparse rows are held again, sorted, and demand rows once more in an inverted index.
    const vector = objective.metrics ? dense + 24 + screened : 3 * sparse;
    if (objective.metrics) inArena += vector;
    if (objective.sumsOverRows) demandRow += vector + SLOT_BYTES;
    // Distances between single rows take a copy of them.
    if (objective.metrics && (objective.isMinimax || limits.spacing !== undefined))
      inArena += dense;
    if (objective.isMinimax || settings.within) demandRow += stored;
    if (input.kind !== "dense" && (objective.metrics || objective.isSquare)) onHeap += dense;
    if (input.kind === "dense" && objective.prefers === "sets") onHeap += 4 * width;
    onHeap += (objective.bytesPerPick ?? 0) * (expectedPicks + initial.length);
  }
  const candidate = onHeap + inArena + (demandRow > 0 ? SLOT_BYTES : 0);
  const perFeature = terms.some(({ objective }) => objective.metrics) ? 256 : 24;
  return {
    stored,
    candidate,
    inArena,
    demandRow,
    fixed: perFeature * width * terms.length + initial.length * candidate,
  };
}
