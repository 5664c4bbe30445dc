import { loadPlugins, TaskPool } from "@greedi/mapreduce";
import { abortable } from "../common/abortable.ts";
import { Cluster } from "../jobs/cluster.ts";
import { explain } from "../redis/connection.ts";
import { Consumer } from "./consumer.ts";
import { Executor } from "./executor.ts";
import { Sweeper } from "./sweeper.ts";
import type { RunningWorker, WorkerOptions } from "./types.ts";

const TICK_MS = 1000;
const HEALTHY_MS = 5000;
/** How long a worker that is stopping waits for Redis. Its locks run out by themselves. */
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
  const { role, concurrency, plugins, log } = options;
  const pluginNames = [...(await loadPlugins(plugins)).keys()];
  const cluster = await Cluster.open(options);
  let heardAt = 0;
  async function heartbeat(): Promise<void> {
    await cluster.presence.announce(role);
    heardAt = Date.now();
  }
  try {
    await cluster.requireFitServer();
    await heartbeat();
  } catch (error) {
    cluster.close();
    throw explain(error, cluster.address);
  }

  logOutages(cluster, options);
  const pool = new TaskPool({ threads: concurrency, plugins });
  const consumer = new Consumer({ cluster, executor: new Executor(cluster, pool, log), options });
  const sweeper = new Sweeper(cluster, options);
  const warn = (error: unknown): void =>
    log.warn({ cause: cluster.describe(error) }, "could not do the upkeep");
  const timers = [everyTick(heartbeat, warn), everyTick(() => sweeper.sweep(), warn)];
  const place = { redis: cluster.address.label, prefix: cluster.keys.prefix };
  log.info({ role, concurrency, plugins: pluginNames, ...place }, "worker ready");

  return {
    isHealthy: () => cluster.redis.status === "ready" && Date.now() - heardAt < HEALTHY_MS,
    activeTasks: () => consumer.activeTasks,
    async backlog() {
      const { mappers, reducers } = cluster.queues;
      const counts = Promise.all([mappers.getWaitingCount(), reducers.getWaitingCount()]);
      const [mapper, reducer] = await abortable(counts, AbortSignal.timeout(TICK_MS));
      return { mapper, reducer };
    },
    async stop() {
      for (const timer of timers) clearInterval(timer);
      const leaving = Promise.all([consumer.stop(), cluster.presence.leave(role)]);
      await abortable(leaving, AbortSignal.timeout(STOP_MS)).catch(() => {
        log.warn(
          {},
          "Redis did not answer: the tasks go back to their queues when their locks run out",
        );
      });
      cluster.close();
      await pool.close();
    },
  };
}
