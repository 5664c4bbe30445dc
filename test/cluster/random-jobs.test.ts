// The jobs that are checked against brute force in this process, on real workers.
import { UsageError } from "@greedi/core";
import { afterAll, expect, test } from "vitest";
import { drawJob } from "../jobs/draw.ts";
import { expectTrue, jobOf } from "../jobs/jobs.ts";
import { pool, runOnPool } from "../jobs/pool.ts";
import { range } from "../reference/index.ts";
import { useScene } from "../support/scene.ts";

const JOBS = Number(process.env.RANDOM_JOBS ?? 60);
const scene = useScene();
afterAll(() => pool.close());

/** Without what depends on the runner. */
const answerIn = ({ rounds, bytesShuffled, kernel, ...answer }) => answer;

test(`${JOBS} random jobs give the same answers on a cluster`, async () => {
  const tenant = await scene.tenant();
  await tenant.worker(["--concurrency", "2"]);
  let compared = 0;
  for (const seed of range(JOBS)) {
    const { data, options } = drawJob(seed);
    const embedded = await runOnPool(data, options).catch((error) => error);
    const submitted = tenant.client.submit(jobOf(data, options));
    if (embedded instanceof UsageError) {
      await expect(submitted).rejects.toThrow(embedded.message);
      continue;
    }
    const result = await tenant.client.result(await submitted, { wait: true });
    expectTrue(result, data, options);
    expect(answerIn(result), JSON.stringify(options)).toEqual(answerIn(embedded));
    compared++;
  }
  expect(compared).toBeGreaterThan(0.8 * JOBS);
}, 300_000);
