import { connectCluster } from "@greedi/cluster";
import { runEmbedded } from "@greedi/mapreduce";
import { afterAll, beforeAll, expect, test } from "vitest";
import {
  bruteForce,
  CONSTRAINTS,
  expectAtMost,
  SETUPS,
  sampleFor,
  valueFunction,
} from "../reference/index.ts";
import { startWorker } from "../support/greedi.ts";
import { startRedis } from "../support/redis.ts";
import { expectTrue, jobOf } from "./jobs.ts";
import { FOREST, isForest, REACH, reachOf } from "./plugins/index.ts";

const OBJECTIVES = [...SETUPS, { objective: "reach", plugins: [REACH] }];
const nameOf = ({ objective = "mixture" }) => objective;
const CELLS = Object.values({ ...CONSTRAINTS, forest: { plugins: [FOREST] } }).flatMap(
  (constraint) => [constraint, { ...constraint, initial: [9, 2] }],
);

const cluster = {};
beforeAll(async () => {
  cluster.redis = await startRedis();
  cluster.worker = await startWorker([
    "--redis",
    cluster.redis.url,
    "--plugin",
    FOREST,
    "--plugin",
    REACH,
  ]);
  cluster.client = await connectCluster({ redis: cluster.redis.url });
});
afterAll(async () => {
  await cluster.client?.close();
  await cluster.worker?.stop();
  await cluster.redis?.stop();
});

const untimed = ({ rounds, kernel: _, ...result }) => ({
  ...result,
  rounds: rounds.map(({ name, tasks }) => [name, tasks]),
});

test.for([...new Set(OBJECTIVES.map(nameOf))])(
  "%s, under every constraint, with and without initial elements, is right on both runners",
  async (name) => {
    // The objective's metrics and normalizations take turns.
    const setups = OBJECTIVES.filter((setup) => nameOf(setup) === name);
    for (const [seed, cell] of CELLS.entries()) {
      const setup = setups[seed % setups.length];
      const plugins = [...(setup.plugins ?? []), ...(cell.plugins ?? [])];
      const isMonotone = !JSON.stringify(setup).includes("graph-cut");
      const options = { ...setup, ...cell, plugins, seed, shards: 3, certify: isMonotone };
      const data = sampleFor(setup, 12, seed);
      const [embedded, distributed] = await Promise.all([
        runEmbedded(jobOf(data, options), { threads: 1 }),
        cluster.client
          .submit(jobOf(data, options))
          .then((id) => cluster.client.result(id, { wait: true })),
      ]);
      expect(untimed(distributed), JSON.stringify(options)).toEqual(untimed(embedded));

      const rules = { ...options, independent: cell.plugins && ((picks) => isForest(data, picks)) };
      const f = setup.plugins
        ? (picks) => reachOf(data, [...(cell.initial ?? []), ...picks])
        : valueFunction(data, options);
      expectTrue(embedded, data, rules, f);
      const optimum = bruteForce(data, rules, f);
      if (isMonotone) expectAtMost(optimum, embedded.upperBound);
      // No theorem promises this much, but an answer below it on random data means that something
      // is broken.
      expect(embedded.value, JSON.stringify(options)).toBeGreaterThanOrEqual(0.6 * optimum);
    }
  },
);
