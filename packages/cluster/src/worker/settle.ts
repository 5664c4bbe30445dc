// What becomes of a queue entry whose attempt did not end well.
import { setTimeout as sleep } from "node:timers/promises";
import { TaskError } from "@greedi/core";
import { UnreachableError } from "@greedi/formats/ranges";
import { OutOfMemoryError, type Task } from "@greedi/mapreduce";
import type { Job } from "bullmq";
import { DeclineError } from "../common/errors.ts";
import { FORMAT_VERSION } from "../common/version.ts";
import { isOutage } from "../redis/faults.ts";
import type { Ticket } from "../state/queues.ts";
import type { Context } from "./context.ts";
import type { Outbox } from "./outbox.ts";

/** How often a task that throws is tried. */
const ATTEMPTS = 3;
/** The wait before the second try, which doubles for each later one. */
const BACKOFF_MS = 500;
/** A worker that has passed an entry on takes none for this long, so that others can. */
const PASS_PAUSE_MS = 250;

/** The attempt was stopped: by a shutdown, or because its task is no longer wanted. */
export class Dropped extends Error {}

/** This worker should not run the entry just now. */
export class Passed extends Error {}

/** A queue entry whose lock this worker has. */
export interface HeldEntry {
  entry: Job<Ticket>;
  token: string;
  role: Task["role"];
}

interface Ending {
  error: unknown;
  outbox?: Outbox;
  /** Aborts when the worker shuts down. */
  stopping: AbortSignal;
}

async function discard({ entry, token }: HeldEntry): Promise<void> {
  await entry.moveToCompleted(null, token, false);
}

/** This worker has outlived the task, so earlier starts on its own no longer count against it. */
async function putAtHead({ entry, token }: HeldEntry): Promise<void> {
  if (entry.data.alone) await entry.updateData({ ...entry.data, alone: undefined });
  await entry.moveToWait(token);
}

async function putAtBack({ cluster }: Context, held: HeldEntry, failures?: number): Promise<void> {
  const { data } = held.entry;
  await cluster.queues.add(held.role, { ...data, failures: failures ?? data.failures });
  await discard(held);
}

async function retryOrFail(context: Context, held: HeldEntry, ending: Ending): Promise<void> {
  const { cluster, options } = context;
  const { error, outbox, stopping } = ending;
  const ticket = held.entry.data;
  // A stale task may fail just because its job's blobs have been freed.
  const isNewer = ticket.formatVersion > FORMAT_VERSION;
  if (!isNewer && !(await cluster.records.isCurrent(ticket))) return discard(held);

  const cause = cluster.describe(error);
  const task = outbox?.held.at(-1)?.id;
  const fields = { job: ticket.id, round: ticket.round, task, cause };
  const failures = (outbox?.hasReported ? 0 : (ticket.failures ?? 0)) + 1;
  if (!(error instanceof TaskError) && failures < ATTEMPTS) {
    options.log.warn(fields, "trying again");
    await sleep(BACKOFF_MS * 2 ** (failures - 1), undefined, { signal: stopping }).catch(() => {});
    return putAtBack(context, held, failures);
  }
  const subject = task ? `task ${task}` : `round ${ticket.round}`;
  const tries = error instanceof TaskError ? "" : ` (tried ${ATTEMPTS} times)`;
  if (await cluster.stop(ticket.id, "failed", `${subject}${tries}: ${cause}`, ticket.run))
    options.log.error(fields, "job failed");
  return discard(held);
}

/** `releaseSlot` is called before anything is waited for. */
export async function settle(
  context: Context,
  held: HeldEntry,
  ending: Ending,
  releaseSlot: () => void,
): Promise<void> {
  const { cluster, jobs, slots } = context;
  const { error, outbox } = ending;
  const ticket = held.entry.data;
  const isFinal = error instanceof OutOfMemoryError || error instanceof UnreachableError;
  const isDeclined = isFinal || error instanceof DeclineError;
  if (isDeclined || error instanceof Passed || isOutage(error)) slots.pauseFor(PASS_PAUSE_MS);
  releaseSlot();
  // The tasks that did finish need not run again.
  if (outbox?.isReady) await outbox.commit().catch(() => {});

  if (error instanceof Dropped || isOutage(error)) return putAtHead(held);
  if (error instanceof Passed)
    return (await cluster.records.isCurrent(ticket)) ? putAtBack(context, held) : discard(held);
  if (isDeclined) {
    const isWanted = await jobs.decline(ticket, error.message, isFinal);
    if (outbox) jobs.forget(ticket.id);
    return isWanted ? putAtBack(context, held) : discard(held);
  }
  jobs.forget(ticket.id);
  return retryOrFail(context, held, ending);
}
