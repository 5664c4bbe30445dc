// Runs 50 jobs while workers are killed at random, Redis forgets its scripts, and Sentinel fails
// over to a replica that lags. It checks every answer, and what is left in Redis.
//   npm run build && npx tsx test/cluster/soak.ts [SEED]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { randomStream } from "@greedi/core";
import type { Greedi } from "../support/greedi.ts";
import { embeddedAnswer, writePoints } from "../support/jobs.ts";
import { Tenant } from "../support/tenant.ts";
import { ask, SentinelRedis } from "../support/topologies.ts";
import { until } from "../support/until.ts";

const JOBS = 50;
const WORKERS = 3;
/** A failover follows when this many workers have been killed. */
const FAILOVERS_AT = [4, 16];
const MOST_TASKS_IN_A_LIFE = 50;
const DEADLINE_MS = 20 * 60_000;

const seed = Number(process.argv[2] ?? 0);
const folder = mkdtempSync(join(tmpdir(), "greedi-soak-"));
// The first job's outputs are stored with their outcomes, and the second's in packs.
const jobs = [
  [writePoints(folder, 6000, 16), "-k", "20", "--shards", "8"],
  [writePoints(folder, 1200, 128), "-k", "50", "--shards", "6"],
];
const redis = await SentinelRedis.start();
const tenant = await Tenant.open(redis.url);
const faults = { kills: 0, killsMidTask: 0, flushes: 0, failovers: 0 };
let isOver = false;

/** A worker that starts while there is no master exits, and a supervisor would start it again. */
function supervisedWorker(): Promise<Greedi> {
  const attempt = () =>
    tenant.worker(["--lock-seconds", "3"]).catch((error: Error) => {
      if (!error.message.includes("cannot reach Redis")) throw error;
      return undefined;
    });
  return until("a worker to start", attempt, DEADLINE_MS);
}

/** Keeps one worker's place filled, killing each holder after a while. The last one lives. */
async function churn(place: number): Promise<void> {
  const random = randomStream(seed, `kills of worker ${place}`);
  for (;;) {
    const worker = await supervisedWorker();
    // A life is counted in tasks, so that a slow machine gets as much done between kills.
    const life = 1 + MOST_TASKS_IN_A_LIFE * random();
    const isDue = () => isOver || worker.logged("task started").length >= life;
    await until("a worker's end", isDue, DEADLINE_MS);
    if (isOver) return;
    await worker.stop("SIGKILL");
    faults.kills++;
    const ended = ["completed", "dropped", "failed"].flatMap((ending) =>
      worker.logged(`task ${ending}`),
    );
    if (worker.logged("task started").length > ended.length) faults.killsMidTask++;
  }
}

async function flushScripts(): Promise<void> {
  const random = randomStream(seed, "flushes");
  while (!isOver) {
    await sleep(2000 * random());
    // The master may be down just now.
    if (await ask(redis.master, "script", "flush").catch(() => false)) faults.flushes++;
  }
}

async function failOver(): Promise<void> {
  for (const kills of FAILOVERS_AT) {
    await until(`${kills} kills`, () => faults.kills >= kills, DEADLINE_MS);
    await redis.failOver();
    if ((await tenant.client.jobs()).some((job) => !job.finishedAt)) faults.failovers++;
    await redis.startLaggingReplica();
  }
}

try {
  const expected = await Promise.all(jobs.map(embeddedAnswer));
  const ids: string[] = [];
  while (ids.length < JOBS) ids.push(...(await Promise.all(jobs.map((job) => tenant.submit(job)))));

  const churning = Array.from({ length: WORKERS }, (_, place) => churn(place));
  const flushing = flushScripts();
  await failOver();
  const signal = AbortSignal.timeout(DEADLINE_MS);
  let identical = 0;
  for (const [place, id] of ids.entries()) {
    const answer = await tenant
      .answer(id, signal)
      .catch((error: Error) => console.error(`${id}: ${error.message}`));
    if (isDeepStrictEqual(answer, expected[place % jobs.length])) identical++;
  }
  isOver = true;
  await Promise.all([...churning, flushing]);

  const strays = await tenant.lastingKeys(...ids);
  const { kills, killsMidTask, flushes, failovers } = faults;
  console.log(`seed ${seed}: ${kills} workers killed, ${killsMidTask} in the middle of a task`);
  console.log(`${flushes} flushes of the scripts, ${failovers} failovers with jobs under way`);
  console.log(`${identical} of ${JOBS} results identical to the embedded runner's`);
  console.log(`${strays.length} stray keys`, ...strays);
  const isSound = identical === JOBS && strays.length === 0;
  process.exitCode = isSound && Object.values(faults).every((count) => count > 0) ? 0 : 1;
} finally {
  isOver = true;
  await tenant.close();
  await redis.stop();
  rmSync(folder, { recursive: true });
}
