import { setMaxListeners } from "node:events";
import { availableParallelism } from "node:os";
import type { JobHooks, JobInput } from "../job.ts";
import { LocalStore } from "../local-store.ts";
import { nextStep } from "../plans/job.ts";
import type { FinishedRound, Round } from "../plans/rounds.ts";
import { TaskPool } from "../pool/pool.ts";
import { storeJob } from "../prepare/prepare.ts";
import type { Result } from "../result.ts";
import type { JobSpec } from "../spec.ts";

export interface EmbeddedHooks extends JobHooks {
  /** Default: one for each core. The picks do not depend on it. */
  threads?: number;
}

export interface Runner {
  store: LocalStore;
  pool: TaskPool;
  /** Runs rounds until `next` has no more. */
  finish<T extends object>(
    spec: JobSpec,
    next: (history: FinishedRound[]) => { round: Round } | T,
  ): Promise<T>;
}

/** Lends threads and a store, and leaves nothing of either behind. */
export async function withRunner<T>(
  { options }: JobInput,
  hooks: EmbeddedHooks,
  use: (runner: Runner) => Promise<T>,
): Promise<T> {
  const { onProgress, threads = availableParallelism() } = hooks;
  const pool = new TaskPool({
    threads,
    access: "anywhere",
    plugins: options.plugins,
    independent: options.independent,
  });
  const store = new LocalStore();
  const signal = AbortSignal.any(hooks.signal ? [hooks.signal] : []);
  setMaxListeners(0, signal);

  async function runRound(spec: JobSpec, { name: stage, tasks }: Round): Promise<FinishedRound> {
    const startedAt = Date.now();
    let done = 0;
    onProgress?.({ stage, done, total: tasks.length });
    const running = tasks.map(async (task) => {
      const outcome = await pool.run(spec, task, store, signal);
      onProgress?.({ stage, done: ++done, total: tasks.length });
      return outcome;
    });
    return { outcomes: await Promise.all(running), startedAt, finishedAt: Date.now() };
  }

  try {
    pool.warm(1);
    return await use({
      store,
      pool,
      async finish(spec, next) {
        const history: FinishedRound[] = [];
        for (;;) {
          const step = next(history);
          if (!("round" in step)) return step;
          history.push(await runRound(spec, step.round));
        }
      },
    });
  } finally {
    await pool.close();
    store.close();
  }
}

/** Runs a job in this process. */
export function runEmbedded(job: JobInput, hooks: EmbeddedHooks = {}): Promise<Result> {
  return withRunner(job, hooks, async ({ store, pool, finish }) => {
    const spec = await storeJob(job, { store, pool }, hooks);
    return (await finish<{ result: Result }>(spec, (history) => nextStep(spec, history))).result;
  });
}
