import { loadPlugins, TaskPool } from "@greedi/mapreduce";
import { abortable } from "../common/abortable.ts";
import { Cluster } from "../jobs/cluster.ts";
import { Reader } from "../reading/reader.ts";
import { resolveRoots } from "../reading/roots.ts";
import { explain } from "../redis/faults.ts";
import { newWorkerName } from "../state/presence.ts";
import { Consumer } from "./consumer.ts";
import type { Context } from "./context.ts";
import { OpenJobs } from "./open-jobs.ts";
import { Slots } from "./slots.ts";
import { Sweeper } from "./sweeper.ts";
import type { RunningWorker, WorkerOptions } from "./types.ts";

const TICK_MS = 1000;
const HEALTHY_MS = 5000;
/** How long a worker that is stopping waits for Redis, and then for its threads. */
const STOP_MS = 3000;

/** Runs `action` on every tick, unless its last run is still going. */
function everyTick(action: () => Promise<void>, onError: (error: unknown) => void): NodeJS.Timeout {
  let isRunning = false;
  return setInterval(async () => {
    if (isRunning) return;
    isRunning = true;
    await action().catch(onError);
    isRunning = false;
  }, TICK_MS);
}

async function endsInTime(action: Promise<unknown>): Promise<boolean> {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), STOP_MS);
  return abortable(action, controller.signal)
    .then(
      () => true,
      () => false,
    )
    .finally(() => clearTimeout(timer));
}

function logOutages(cluster: Cluster, { log }: WorkerOptions): void {
  let told: string | undefined;
  cluster.redis.on("error", (error) => {
    const cause = cluster.describe(error);
    if (cause !== told) log.warn({ cause }, "Redis is out of reach; trying again");
    told = cause;
  });
  cluster.redis.on("ready", () => {
    told = undefined;
    log.info({}, "reconnected to Redis");
  });
}

export async function start(options: WorkerOptions): Promise<RunningWorker> {
  const { role, concurrency, log } = options;
  const plugins = new Set((await loadPlugins(options.plugins)).keys());
  const name = newWorkerName();
  const readFrom = await resolveRoots(options.readFrom);
  const member = { name, role, threads: concurrency, readFrom };
  const cluster = await Cluster.open(options);
  let heardAt = 0;
  async function heartbeat(): Promise<void> {
    await cluster.presence.announce(member);
    heardAt = performance.now();
  }
  try {
    await cluster.requireFitServer();
    await heartbeat();
  } catch (error) {
    cluster.close();
    throw explain(error, cluster.address);
  }

  logOutages(cluster, options);
  const context: Context = {
    name,
    options,
    cluster,
    pool: new TaskPool({ threads: concurrency, plugins: options.plugins, access: readFrom }),
    slots: new Slots(concurrency),
    jobs: new OpenJobs(cluster, options, { name, plugins, readFrom }),
    sweeper: new Sweeper(cluster, options),
    copied: new Set(),
  };
  // The first job need not wait for a thread to start.
  context.pool.warm(1);
  const consumer = new Consumer(context);
  const reads = readFrom.length > 0 && role !== "reducer";
  const reader = reads ? new Reader(cluster, context.pool, options) : undefined;
  const warn = (error: unknown): void =>
    log.warn({ cause: cluster.describe(error) }, "could not do the upkeep");
  const timers = [everyTick(heartbeat, warn), everyTick(() => context.sweeper.sweep(), warn)];
  const place = { redis: cluster.address.label, prefix: cluster.keys.prefix, readFrom };
  log.info({ worker: name, role, concurrency, plugins: [...plugins], ...place }, "worker ready");

  return {
    trouble() {
      const isHeard = cluster.redis.status === "ready" && performance.now() - heardAt < HEALTHY_MS;
      const [fault] = consumer.faults.values();
      return isHeard ? fault && `cannot take tasks: ${fault}` : "not connected to Redis";
    },
    activeTasks: () => context.slots.busy,
    async backlog() {
      const { mapper, reducer } = await abortable(cluster.backlog(), AbortSignal.timeout(TICK_MS));
      return { mapper: mapper.waiting, reducer: reducer.waiting };
    },
    async stop() {
      for (const timer of timers) clearInterval(timer);
      const leaving = Promise.all([
        consumer.stop(),
        reader?.stop(),
        cluster.presence.leave(member),
      ]);
      if (!(await endsInTime(leaving)))
        log.warn({}, "Redis did not answer: the tasks go back when their locks run out");
      cluster.close();
      if (!(await endsInTime(context.pool.close()))) log.warn({}, "a thread did not stop");
    },
  };
}
