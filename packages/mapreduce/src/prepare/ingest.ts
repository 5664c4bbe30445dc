import { type Batch, InputError, narrowed, type ReadRequest, type Rows } from "@greedi/core";
import type { JobHooks, JobInput } from "../job.ts";
import { BLOCK_PREFIX } from "../reading/blocks.ts";
import { summaryOf } from "../reading/read.ts";
import type { Columns } from "./columns.ts";
import type { InputBlocks } from "./input-blocks.ts";
import { type SplitSetup, type StoredRows, splitReader } from "./split-reading.ts";

/** Indices are stored in 32 bits, and assignments keep the sign for "none". */
const MOST_ELEMENTS = 2 ** 31 - 1;

export interface Intake {
  columns?: Columns;
  wishes: Pick<ReadRequest, "prefer" | "metric" | "normalize">;
  onWarning(message: string): void;
  splitting: SplitSetup;
  /** Throws if rows like these do not suit the job. It is shown their kind, and none of them. */
  check(shape: Rows): void;
}

/** Stores what of a batch no task has stored, and appends its block. */
async function append(
  input: InputBlocks,
  batch: Batch<Rows | StoredRows>,
  intake: Intake,
): Promise<void> {
  const store = async (suffix: string, value: unknown): Promise<string> => {
    const name = `${BLOCK_PREFIX}${input.role}-${input.count}.${suffix}`;
    await input.runner.write(name, value);
    return name;
  };
  const rows = batch.rows.kind === "kept" ? batch.rows : narrowed(batch.rows);
  const summary = rows.kind === "kept" ? rows.summary : summaryOf(rows);
  intake.check(summary.shape);
  const blobs = rows.kind === "kept" ? rows.blobs : { rows: await store("rows", rows) };
  const columns = intake.columns?.encode(batch.columns, rows.count) ?? [];
  const attributes = columns.length > 0 ? await store("attributes", columns) : undefined;
  const ids = batch.ids && (await store("ids", batch.ids));
  input.append({ ...blobs, attributes, ...(ids && { ids }) }, summary);
}

/** Reads a data set into blocks: by tasks if it can be split, and otherwise here. */
export async function ingest(
  dataset: JobInput["dataset"],
  input: InputBlocks,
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
  const tasks = splitReader(input, intake.splitting);
  for await (const batch of dataset.readSplit?.(request, tasks) ?? dataset.read(request)) {
    signal?.throwIfAborted();
    if (batch.rows.count === 0) continue;
    if (input.count + batch.rows.count > MOST_ELEMENTS) {
      throw new InputError(
        `${dataset.name}: has more than ${MOST_ELEMENTS} elements, which is the limit`,
      );
    }
    await append(input, batch, intake);
    const total = batch.progress ? Math.round(input.count / batch.progress) : undefined;
    onProgress?.({ stage: "read", done: input.count, total });
  }
  if (input.count === 0) throw new InputError(`${dataset.name}: has no elements`);
}
