// Jobs drawn at random, against brute force. They share one thread, which makes each a matter of
// milliseconds.
import { UsageError } from "@greedi/core";
import { afterAll, expect, test } from "vitest";
import {
  allFeasible,
  expectAtMost,
  expectClose,
  isFeasible,
  lossFunction,
  meetsLowerQuotas,
  range,
  sum,
  valueFunction,
} from "../reference/index.ts";
import { drawJob } from "./draw.ts";
import { expectTrue, leastScale, picksOf, withParametersOf } from "./jobs.ts";
import { pool, runOnPool } from "./pool.ts";

/** Raise it for a longer search. */
const JOBS = Number(process.env.RANDOM_JOBS ?? 500);
const FIRST = Number(process.env.FIRST_RANDOM_JOB ?? 0);

afterAll(() => pool.close());

/** A job's result, with the reference's view of the same job. */
function judge(data, drawn, result) {
  const options = withParametersOf(result, drawn);
  const f = valueFunction(data, options);
  const singles = range(data.rows.length).map((pick) => Math.abs(f([pick])));
  const loss = result.loss === undefined ? undefined : lossFunction(data, options);
  const scale = Math.max(leastScale(result), ...singles);
  return { data, options, result, f, loss, scale, picks: picksOf(result) };
}

function checkTarget({ data, options, result, f, loss, scale, picks }) {
  const { target, targetLoss, cost } = options;
  if (target) {
    const whole = valueFunction(data, { ...options, initial: [] })(range(data.rows.length));
    expectClose(result.target.value, target * whole, 1e-7, scale);
  }
  if (cost) expectClose(result.cost, sum(picks.map((pick) => data.columns[cost][pick])));
  const clearlyReaches = (set) =>
    target
      ? f(set) >= result.target.value + 1e-9 * scale
      : (set.length > 0 || options.initial) &&
        loss?.(set) < targetLoss * (1 - 1e-6) - leastScale(result);
  const least = result.costLowerBound ?? result.picksLowerBound;
  const priceOf = (set) => sum(set.map((pick) => (cost ? data.columns[cost][pick] : 1)));
  if (least !== undefined) {
    expectAtMost(
      least,
      Math.min(...allFeasible(data, options).filter(clearlyReaches).map(priceOf)),
    );
  }
  if (!result.target.reached) {
    expect(clearlyReaches(picks), "a target that is missed").toBeFalsy();
    const isConstrained = options.k || options.quotas || options.budgets || options.spacing;
    if (!isConstrained) expect(result.notices.join()).not.toMatch(/that fits|-k allows/);
    return;
  }
  if (target) expectAtMost(result.target.value, result.value, scale);
  else expectAtMost(result.loss, targetLoss, targetLoss + leastScale(result));
  if (options.reducerSample !== undefined || picks.length < 2) return;
  const redundant = picks.filter((pick) => clearlyReaches(picks.filter((other) => other !== pick)));
  expect(redundant, "redundant picks").toEqual([]);
}

function checkBounds({ data, options, result, f, loss, scale, picks }) {
  // With a target, the certificate speaks of selections that are no larger.
  const limits = result.target ? { ...options, k: picks.length } : options;
  const rivals = allFeasible(data, limits).filter((set) => meetsLowerQuotas(data, options, set));
  const optimum = Math.max(...rivals.map(f));
  if (options.certify) expectAtMost(optimum, result.upperBound, scale);
  if (result.guarantee?.inExpectation === false) {
    expectAtMost(result.guarantee.ratio * optimum, result.value, scale);
  }
  if (!loss) return;
  const leastLoss = Math.min(...rivals.map(loss));
  // The scale is the loss's own, so that an outlier's large value hides nothing.
  const lossScale = leastLoss + leastScale(result);
  if (result.lossLowerBound !== undefined)
    expectAtMost(result.lossLowerBound, leastLoss, 100 * lossScale);
  if (result.lossGuarantee) expectAtMost(result.loss, result.lossGuarantee * leastLoss, lossScale);
}

/** Unless it says otherwise, a job that stops short has left no feasible gain untaken. */
function checkNoGainLeft({ data, options, result, f, scale, picks }) {
  const isPartial = options.algorithm === "greedi" || options.reducerSample !== undefined;
  const isSampled = result.notices.some((notice) => /rows sampled/.test(notice));
  const seesEveryGain = !options.weights && !/saturated/.test(JSON.stringify(options));
  const claimsIt = result.notices.some((notice) =>
    /no other element.*positive gain( \(|$)/.test(notice),
  );
  if (!claimsIt && (isPartial || isSampled || !seesEveryGain)) return;
  const longer = range(data.rows.length)
    .map((pick) => [...picks, pick])
    .filter((set) => isFeasible(data, options, set));
  expect(
    longer.filter((set) => f(set) > result.value + 1e-9 * scale),
    "gains left",
  ).toEqual([]);
}

async function check({ data, problem, options }) {
  const result = await runOnPool(data, options);
  expectTrue(result, data, options);
  const judged = judge(data, options, result);
  checkBounds(judged);
  if (result.target) return checkTarget(judged);
  checkNoGainLeft(judged);
  if (!meetsLowerQuotas(data, options, judged.picks)) {
    expect(result.warnings.join()).toMatch(/--at-least is short/);
    expect(
      options.quotas ?? options.budgets ?? options.spacing,
      "nothing stood in the way",
    ).toBeDefined();
  }
  if (options.exact) {
    expect(result.exact.proven).toBe(true);
    const central = await runOnPool(data, { ...problem, algorithm: "greedy" });
    expect(judged.picks).toEqual(picksOf(central));
  }
}

test(`${JOBS} random jobs are right, or refused for their options`, async () => {
  const refusals = [];
  for (const seed of range(JOBS)) {
    const job = drawJob(FIRST + seed);
    await check(job).catch((error) => {
      if (error instanceof UsageError) return refusals.push(error.message);
      const size = `n = ${job.data.rows.length}${job.data.represent ? ", represent" : ""}`;
      expect.soft(`${error.message}: ${size}, ${JSON.stringify(job.options)}`).toBe("");
    });
  }
  expect(refusals.filter((message) => !/^--at-least cannot be met/.test(message))).toEqual([]);
  expect(refusals.length).toBeLessThan(JOBS / 10);
}, 600_000);
