// Runs jobs on one shared thread, which spares each of them the start of its own.
import { nextStep, prepareJob, TaskPool } from "@greedi/mapreduce";
import { jobOf } from "./jobs.ts";

const MOST_ROUNDS = 2000;

/** Close it after the last job. */
export const pool = new TaskPool({ threads: 1, plugins: [] });

export async function runOnPool(data, options) {
  const blobs = new Map();
  const store = {
    get: async (name) => new Uint8Array(blobs.get(name)),
    put: async (name, bytes) => blobs.set(name, new Uint8Array(bytes)),
  };
  const spec = await prepareJob(jobOf(data, options), store);
  for (const history = []; history.length < MOST_ROUNDS; ) {
    const { round, result } = nextStep(spec, history);
    if (result) return result;
    const outcomes = await Promise.all(round.tasks.map((task) => pool.run(spec, task, store)));
    history.push({ outcomes, startedAt: 0, finishedAt: 0 });
  }
  throw new Error("the plan does not end");
}
