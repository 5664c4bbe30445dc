// A cluster keeps no rows once a job is done, so `result` writes files from the user's own copy of
// the input. This makes sure that the result's indices mean the same rows in that copy.
import { UsageError } from "@greedi/core";
import type { Source } from "@greedi/formats";
import { Fingerprint, planJob, type Result } from "@greedi/mapreduce";
import type { Job } from "../flags/job.ts";
import { warn } from "../terminal/exit.ts";

interface PickedRows {
  fingerprint: string;
  /** By index. It is empty if the input has no ids. */
  ids: Map<number, string>;
}

async function readPickedRows(dataset: Source, { selected }: Result): Promise<PickedRows> {
  const wanted = new Set(selected.map(({ index }) => index));
  const fingerprint = new Fingerprint();
  const ids = new Map<number, string>();
  let index = 0;
  for await (const batch of (await dataset.reopen()).batches()) {
    for (let row = 0; row < batch.rows.count; row++, index++) {
      if (!wanted.delete(index)) continue;
      fingerprint.add(batch.rows, row, index);
      if (batch.ids) ids.set(index, batch.ids[row]);
    }
    if (wanted.size === 0) break;
  }
  return { fingerprint: fingerprint.toString(), ids };
}

/** How the input's rows differ from those that were picked, if they do. */
function differenceOf({ fingerprint, ids }: PickedRows, result: Result): string | undefined {
  if (result.fingerprint !== undefined && result.fingerprint !== fingerprint) {
    return (
      "it has other rows in the picks' places. They have moved or changed, " +
      "or are read with other flags than submit had"
    );
  }
  for (const { index, id } of result.selected) {
    const found = ids.get(index);
    if (id !== undefined && found !== undefined && found !== id)
      return `element ${index} has the id ${JSON.stringify(found)}, not ${JSON.stringify(id)}`;
  }
  return undefined;
}

/** The job over the user's copy of its input. What the result records need not be given again. */
export async function matchJob(job: Job, result: Result): Promise<Job> {
  const { metric, normalize, initial, selected } = result;
  const objective = result.objective === "mixture" ? undefined : result.objective;
  const recorded = { objective, metric, normalize, initial };
  const options = { k: Math.max(selected.length, 1), ...job.input.options, ...recorded };
  const input = { ...job.input, options };
  const { name } = input.dataset;
  const refusal = (cause: string): UsageError =>
    new UsageError(`${name} is not the job's input: ${cause}`);

  const { n } = await planJob(input);
  if (n !== result.n) throw refusal(`it has ${n} elements, and not ${result.n}`);
  const picked = await readPickedRows(input.dataset, result);
  const difference = differenceOf(picked, result);
  if (difference) throw refusal(difference);

  const hasComparedIds = picked.ids.size > 0 && selected[0].id !== undefined;
  if (result.fingerprint === undefined && !hasComparedIds) {
    const doubt = `the result is of an earlier release, so the order of ${name} cannot be checked`;
    if (options.strict) throw new UsageError(doubt);
    warn(doubt);
  }
  return { ...job, input };
}
