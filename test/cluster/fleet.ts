// Runs one job on 32 workers of one thread each. It checks that the answer is the embedded
// runner's, and that every worker had a task in every round with at least two for each.
//   npm run build && npx tsx test/cluster/fleet.ts
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Greedi } from "../support/greedi.ts";
import { embeddedAnswer, writePoints } from "../support/jobs.ts";
import { startRedis } from "../support/redis.ts";
import { Tenant } from "../support/tenant.ts";

const WORKERS = 32;
const LARGE_ROUND = 2 * WORKERS;

const folder = mkdtempSync(join(tmpdir(), "greedi-fleet-"));
const job = [writePoints(folder, 1_100_000, 4), "-k", "20", "--shards", "1024"];
const redis = await startRedis();
const tenant = await Tenant.open(redis.url);

try {
  const expected = await embeddedAnswer(job);
  const workers: Greedi[] = [];
  while (workers.length < WORKERS) workers.push(await tenant.worker(["--lock-seconds", "60"]));
  const answer = await tenant.answer(await tenant.submit(job));

  let isEveryoneUsed = true;
  for (const [place, { name, tasks }] of answer.rounds.entries()) {
    const used = workers.filter((worker) =>
      worker.logged("task completed").some(({ round }) => round === place + 1),
    );
    console.log(`round ${place + 1}, ${name}: ${tasks} task(s) on ${used.length} worker(s)`);
    if (tasks >= LARGE_ROUND && used.length < WORKERS) isEveryoneUsed = false;
  }
  const isIdentical = isDeepStrictEqual(answer, expected);
  console.log(`the answer ${isIdentical ? "is" : "is NOT"} the embedded runner's`);
  process.exitCode = isIdentical && isEveryoneUsed ? 0 : 1;
} finally {
  await tenant.close();
  await redis.stop();
  rmSync(folder, { recursive: true });
}
