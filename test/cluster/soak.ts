// Runs 50 jobs while workers are killed at random, and checks every answer and what is left in Redis.
//   npm run build && npx tsx test/cluster/soak.ts [SEED]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { randomStream } from "@greedi/core";
import { embeddedAnswer, writePoints } from "../support/jobs.ts";
import { startRedis } from "../support/redis.ts";
import { Tenant } from "../support/tenant.ts";

const JOBS = 50;
const WORKERS = 3;
const DEADLINE_MS = 10 * 60_000;

const seed = Number(process.argv[2] ?? 0);
const folder = mkdtempSync(join(tmpdir(), "greedi-soak-"));
const job = [writePoints(folder, 6000, 16), "-k", "20", "--shards", "8"];
const redis = await startRedis();
const tenant = await Tenant.open(redis.url);
const kills = { all: 0, midTask: 0 };
let isOver = false;

/** Keeps one worker's place filled, killing each holder after a random while. The last one lives. */
async function churn(place: number): Promise<void> {
  const random = randomStream(seed, `kills of worker ${place}`);
  for (;;) {
    const worker = await tenant.worker();
    await sleep(200 + 2000 * random());
    if (isOver) return;
    await worker.stop("SIGKILL");
    kills.all++;
    const ended = ["completed", "dropped", "failed"].flatMap((ending) =>
      worker.logged(`task ${ending}`),
    );
    if (worker.logged("task started").length > ended.length) kills.midTask++;
  }
}

try {
  const expected = await embeddedAnswer(job);
  const ids: string[] = [];
  while (ids.length < JOBS)
    ids.push(...(await Promise.all([tenant.submit(job), tenant.submit(job)])));

  const churning = Array.from({ length: WORKERS }, (_, place) => churn(place));
  const signal = AbortSignal.timeout(DEADLINE_MS);
  let identical = 0;
  for (const id of ids) {
    const answer = await tenant
      .answer(id, signal)
      .catch((error: Error) => console.error(`${id}: ${error.message}`));
    if (isDeepStrictEqual(answer, expected)) identical++;
  }
  isOver = true;
  await Promise.all(churning);

  const strays = await tenant.strayKeys(...ids);
  console.log(
    `seed ${seed}: ${kills.all} workers killed, ${kills.midTask} of them in the middle of a task`,
  );
  console.log(
    `${identical} of ${JOBS} results identical to the embedded runner's, ${strays.length} stray keys`,
    ...strays,
  );
  process.exitCode = identical === JOBS && strays.length === 0 && kills.midTask > 0 ? 0 : 1;
} finally {
  await tenant.close();
  await redis.stop();
  rmSync(folder, { recursive: true });
}
