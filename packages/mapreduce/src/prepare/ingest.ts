import {
  type Dataset,
  InputError,
  narrowed,
  positions,
  type ReadRequest,
  type Rows,
} from "@greedi/core";
import type { JobHooks } from "../job.ts";
import type { Columns } from "./columns.ts";
import type { Spool } from "./spool.ts";

/** Indices are stored in 32 bits, and assignments keep the sign for "none". */
const MOST_ELEMENTS = 2 ** 31 - 1;

export interface Intake {
  columns?: Columns;
  wishes: Pick<ReadRequest, "prefer" | "metric" | "normalize">;
  onWarning(message: string): void;
  /** Throws if the rows, the first of which has this index, do not suit the job. */
  check(rows: Rows, start: number): void;
}

/** Reads a data set into its spool. */
export async function ingest(
  dataset: Dataset,
  spool: Spool,
  intake: Intake,
  hooks: JobHooks,
): Promise<void> {
  const { signal, onNotice, onProgress } = hooks;
  signal?.throwIfAborted();
  const request = {
    columns: intake.columns?.requests ?? [],
    ...intake.wishes,
    signal,
    onNotice,
    onWarning: intake.onWarning,
  };
  for await (const batch of dataset.read(request)) {
    signal?.throwIfAborted();
    if (batch.rows.count === 0) continue;
    if (spool.count + batch.rows.count > MOST_ELEMENTS) {
      throw new InputError(
        `${dataset.name}: has more than ${MOST_ELEMENTS} elements, which is the limit`,
      );
    }
    const rows = narrowed(batch.rows);
    intake.check(rows, spool.count);
    const attributes = intake.columns?.encode(batch.columns, rows.count) ?? [];
    await spool.append({
      elements: { index: positions(rows.count, spool.count), rows, attributes },
      ids: batch.ids,
    });
    const total = batch.progress ? Math.round(spool.count / batch.progress) : undefined;
    onProgress?.({ stage: "read", done: spool.count, total });
  }
  if (spool.count === 0) throw new InputError(`${dataset.name}: has no elements`);
}
