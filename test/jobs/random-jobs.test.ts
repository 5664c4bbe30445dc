// Options drawn at random, on awkward inputs. The jobs share one thread, which makes each a matter of milliseconds.
import { UsageError } from "@greedi/core";
import { nextStep, prepareJob, TaskPool } from "@greedi/mapreduce";
import { afterAll, expect, test } from "vitest";
import {
  bruteForce,
  CLOUDS,
  CONSTRAINTS,
  Dice,
  expectAtMost,
  expectClose,
  isFeasible,
  range,
  SETUPS,
  sampleFor,
  valueFunction,
} from "../reference/index.ts";
import { expectTrue, jobOf, leastScale, picksOf } from "./jobs.ts";

/** Raise it for a longer search. */
const JOBS = Number(process.env.RANDOM_JOBS ?? 400);
const MOST_ROUNDS = 2000;

const pool = new TaskPool({ threads: 1, plugins: [] });
afterAll(() => pool.close());

async function runOnPool(data, options) {
  const blobs = new Map();
  const store = {
    get: async (name) => new Uint8Array(blobs.get(name)),
    put: async (name, bytes) => blobs.set(name, bytes),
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

function draw(seed) {
  const dice = new Dice("job", seed);
  const oneOf = (choices) => choices[dice.below(choices.length)];
  const sometimes = (part) => dice.below(4) === 0 && part;
  const setup = oneOf(SETUPS);
  const isMonotone = !JSON.stringify(setup).includes("graph-cut");
  // A cut of two rows is all cancellation.
  const count = oneOf([1, isMonotone ? 2 : 3, 3, 6, 9, 11, 11]);
  const data = sampleFor(setup, count, seed);
  if (data.rows[0].length === 5 && setup.metric !== "precomputed") {
    const cloud = oneOf(Object.values(CLOUDS));
    const width = oneOf([1, 2, 3, 9]);
    data.rows = cloud(dice, count, width);
    if (dice.below(5) === 0 && !setup.mix && setup.objective !== "log-det")
      data.represent = cloud(dice, oneOf([1, 4, 17]), width);
  }
  const problem = {
    ...setup,
    ...oneOf([...Object.values(CONSTRAINTS), { k: 1 }, { k: 2 }, { k: 20 }]),
    ...sometimes({ initial: dice.some(1 + dice.below(2), count) }),
    ...sometimes({ fill: true }),
  };
  const method = {
    seed,
    shards: oneOf([1, 2, 3, 5, 40]),
    certify: isMonotone,
    ...oneOf([
      {},
      { exact: true },
      { refine: true },
      {
        algorithm: "greedi",
        partition: oneOf(["block", "round-robin", { column: "site" }]),
        refine: oneOf([true, false]),
      },
      { algorithm: "sample-prune", ...sometimes({ reducerSample: 2 }) },
      { reducerSample: oneOf([0, 1, 4]), ...sometimes({ refine: true }) },
      { optimizer: "stochastic", epsilon: 0.5 },
    ]),
    ...(isMonotone && dice.below(6) === 0 && { target: oneOf([0.3, 0.9, 1]) }),
  };
  return { data, problem, options: { ...problem, ...method } };
}

async function check({ data, problem, options }) {
  const result = await runOnPool(data, options);
  expectTrue(result, data, options);
  const f = valueFunction(data, options);
  const picks = picksOf(result);
  const scale = Math.max(
    leastScale(result),
    ...[...data.rows.keys()].map((pick) => Math.abs(f([pick]))),
  );
  if (options.target) {
    expectClose(
      result.target.value,
      options.target * valueFunction(data, { ...options, initial: [] })([...data.rows.keys()]),
      1e-7,
      scale,
    );
    if (result.target.reached) expectAtMost(result.target.value, result.value, scale);
    return;
  }
  const optimum = bruteForce(data, options);
  if (options.certify) expectAtMost(optimum, result.upperBound, scale);
  if (result.guarantee?.inExpectation === false)
    expectAtMost(result.guarantee.ratio * optimum, result.value, scale);
  if (options.exact) {
    expect(result.exact.proven).toBe(true);
    const central = await runOnPool(data, { ...problem, algorithm: "greedy" });
    expectClose(result.value, central.value, 1e-7, scale);
  }
  // A notice that nothing else has a positive gain must be true.
  if (result.notices.some((notice) => /no other element.*positive gain( \(|$)/.test(notice))) {
    const longer = [...data.rows.keys()]
      .map((pick) => [...picks, pick])
      .filter((set) => isFeasible(data, options, set));
    expect(
      longer.filter((set) => f(set) > result.value + 1e-9 * scale),
      result.notices[0],
    ).toEqual([]);
  }
}

test(`${JOBS} random jobs are right, or refused for their options`, async () => {
  const refusals = [];
  for (const seed of range(JOBS)) {
    const job = draw(seed);
    await check(job).catch((error) => {
      if (error instanceof UsageError) refusals.push(error.message);
      else
        expect
          .soft(
            error.message,
            `n = ${job.data.rows.length}, ${job.data.represent ? "represent, " : ""}${JSON.stringify(job.options)}`,
          )
          .toBe("");
    });
  }
  expect(
    refusals.filter((message) => !/stochastic needs -k|--reducer-sample must be/.test(message)),
  ).toEqual([]);
  expect(refusals.length).toBeLessThan(JOBS / 5);
}, 600_000);
