// How work spreads over threads, and threads over jobs. While an entry has tasks that have not
// begun, its worker looks at the queue now and then. If no entry of the job waits there, it
// enqueues half of those tasks, so that a thread that runs out of work always finds more. If
// another job waits and this entry has had its turn, it puts all of them at the back of the queue.
import { setTimeout as sleep } from "node:timers/promises";
import type { Task } from "@greedi/mapreduce";
import type { Job } from "bullmq";
import type { Ticket } from "../state/queues.ts";
import type { Context } from "./context.ts";
import type { Work } from "./task-runner.ts";

/** How long an entry may go on starting tasks while another job waits. */
const TURN_MS = 500;
/** A worker looks again after the time that its task has run so far, within these bounds. */
const LOOK_MS = { least: 50, most: 1000 };

async function othersWait({ cluster, jobs, options }: Context, role: Task["role"], id: string) {
  const { queues } = cluster;
  const [waiting, reducing] = await Promise.all([
    queues.waitingJobs(role),
    role === "mapper" && options.role === "all" ? queues.waitingJobs("reducer") : [],
  ]);
  return {
    own: waiting.includes(id),
    others: [...waiting, ...reducing].some((other) => other !== id && !jobs.isDeclined(other)),
  };
}

/** Gives away tasks from the end of the entry, until it has none left or `ended` aborts. */
export async function share(
  context: Context,
  entry: Job<Ticket>,
  { ref, tasks, pending, outbox }: Work,
  ended: AbortSignal,
): Promise<void> {
  const began = performance.now();
  while (pending.length > 0) {
    const taskMs = performance.now() - (outbox.held.at(-1)?.began ?? began);
    const pauseMs = Math.min(Math.max(taskMs, LOOK_MS.least), LOOK_MS.most);
    await sleep(pauseMs, undefined, { signal: ended }).catch(() => {});
    if (ended.aborted) return;

    const { role } = tasks[0];
    const { own, others } = await othersWait(context, role, ref.id);
    const hasHadTurn = performance.now() - began >= TURN_MS;
    if (ended.aborted || (others ? !hasHadTurn : own)) continue;
    const given = pending.splice(others ? 0 : Math.floor(pending.length / 2));
    if (given.length === 0) return;
    // A job with no entry in the queue goes back as two, so that its share can grow.
    const middle = others && !own ? given[Math.floor(given.length / 2)] : given[0];
    const edges = [...new Set([given[0], middle, entry.data.end])];
    await Promise.all(
      edges
        .slice(1)
        .map((end, part) => context.cluster.queues.add(role, { ...ref, first: edges[part], end })),
    );
    // A worker that has lost the entry's lock may find the entry gone.
    await entry.updateData({ ...entry.data, end: given[0] }).catch(() => {});
  }
}
