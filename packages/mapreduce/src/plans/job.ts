import type { Evaluation, Result } from "../result.ts";
import type { JobSpec } from "../spec.ts";
import type { Tally } from "../tasks/score.ts";
import { type Found, findAnswer } from "./answer.ts";
import { guaranteeOf } from "./guarantee.ts";
import {
  type Done,
  type FinishedRound,
  type Plan,
  type Round,
  replay,
  round,
  single,
} from "./rounds.ts";
import { eachShard } from "./search.ts";

/** The certificate tries prefixes of these fractions of the answer. */
const PREFIXES = [0, 1 / 8, 1 / 4, 1 / 2, 1];

type Certificate = Pick<Result, "upperBound" | "certified" | "lossLowerBound">;

function* certify(
  spec: JobSpec,
  { blob: answer, summary: { evaluation } }: Done<Tally>,
): Plan<Certificate> {
  const { length } = evaluation.selected;
  const prefixes = [...new Set(PREFIXES.map((fraction) => Math.round(fraction * length)))];
  const work = { answer, prefixes, k: spec.target ? (spec.limits.k ?? length) : undefined };
  const offers = (yield* round("certify", "mapper", "offer", eachShard(spec, work))).map(
    ({ blob }) => blob,
  );
  const { summary } = yield* single("bound", "certify", { ...work, offers, loss: evaluation.loss });
  return {
    ...summary,
    certified: summary.upperBound > 0 ? evaluation.value / summary.upperBound : 1,
  };
}

export function* withIds(
  spec: JobSpec,
  { blob: answer, summary: { evaluation } }: Done<Tally>,
): Plan<Evaluation> {
  if (!spec.hasIds) return evaluation;
  const { summary: ids } = yield* single("identify", "identify", { answer });
  const selected = evaluation.selected.map(({ index, ...rest }, rank) => ({
    index,
    id: ids[rank],
    ...rest,
  }));
  return { ...evaluation, selected };
}

function shortfall(spec: JobSpec, picks: number): string | undefined {
  const { k, quotas, budgets } = spec.limits;
  const isConstrained =
    quotas.length + budgets.length + spec.constraintPlugins.length > 0 || spec.asksIndependence;
  if (picks >= (k ?? 1)) return undefined;
  const stopped = k === undefined ? "picked nothing" : `stopped at ${picks} of ${k} picks`;
  if (picks + spec.initial.length === spec.n) return `${stopped}: the input has no other element`;
  const others = `${spec.algorithm === "greedi" ? "candidate" : "element"}${isConstrained ? " that fits" : ""}`;
  // RandGreeDi's candidates are always among the rows that they are scored on.
  const isSampled = spec.represent
    ? spec.shards > 1 || spec.sample
    : spec.sample && spec.algorithm === "sample-prune";
  const where = isSampled && spec.traits.sumsOverRows && !spec.exact ? " on the rows sampled" : "";
  const hint = spec.fill ? "" : " (--fill goes on through zero gains)";
  return `${stopped}: no other ${others} has a positive gain${where}${hint}`;
}

function noticesOf(spec: JobSpec, { answer, search, target }: Found): string[] {
  const notices = [
    target ? undefined : shortfall(spec, answer.summary.evaluation.selected.length),
    target?.reached === false && "the constraints do not let the picks reach the target",
    search.exact?.proven === false &&
      `unproven: stopped after ${search.exact.rounds} rounds, so this may not be Greedy's answer`,
  ];
  return notices.filter((notice) => typeof notice === "string");
}

function* job(spec: JobSpec): Plan<Omit<Result, "rounds" | "bytesShuffled">> {
  const found = yield* findAnswer(spec);
  const certificate = spec.certify ? yield* certify(spec, found.answer) : {};
  const { selected, ...worth } = yield* withIds(spec, found.answer);
  const { objective, algorithm, n, shards, seed, settings, initial } = spec;
  const metrics = new Set(settings.terms.flatMap(({ metric }) => metric ?? []));
  return {
    formatVersion: 1,
    objective,
    mix:
      objective === "mixture"
        ? Object.fromEntries(settings.terms.map(({ name, weight }) => [name, weight]))
        : undefined,
    metric: metrics.size === 1 ? [...metrics][0] : undefined,
    normalize: settings.normalize,
    algorithm,
    n,
    shards,
    seed,
    initial: initial.length > 0 ? initial : undefined,
    ...worth,
    ...certificate,
    guarantee: guaranteeOf(spec, found.search.proof),
    exact: found.search.exact,
    target: found.target,
    notices: noticesOf(spec, found),
    warnings: spec.warnings,
    selected,
  };
}

/** A job's next round, or its result. */
export function nextStep(
  spec: JobSpec,
  history: FinishedRound[],
): { round: Round } | { result: Result } {
  const step = replay(job(spec), history);
  if ("round" in step) return step;
  const { value, rounds } = step;
  const bytesShuffled = rounds.reduce((total, { bytesRead }) => total + bytesRead, 0);
  // Through JSON, so that fields that do not apply are absent on every runner.
  return { result: JSON.parse(JSON.stringify({ ...value, rounds, bytesShuffled })) };
}
