import { kernelPath } from "@greedi/kernels";
import type { Evaluation, Result } from "../result.ts";
import type { JobSpec } from "../spec.ts";
import { metricOf } from "../spec.ts";
import type { Tally } from "../tasks/tally.ts";
import { findAnswer } from "./answer.ts";
import { certify } from "./certificate.ts";
import { type Outcome, onDerivedData } from "./derive.ts";
import { guaranteeOf, lossGuaranteeOf } from "./guarantee.ts";
import { noticesOf, warningsAbout } from "./remarks.ts";
import { type Done, type FinishedRound, type Plan, type Round, replay, single } from "./rounds.ts";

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

function* job(spec: JobSpec): Plan<Outcome> {
  const found = yield* findAnswer(spec);
  const certificate = spec.certify ? yield* certify(spec, found) : {};
  const { selected, ...worth } = yield* withIds(spec, found.answer);
  const { objective, algorithm, n, shards, seed, settings, initial } = spec;
  return {
    formatVersion: 1,
    objective,
    mix:
      objective === "mixture"
        ? Object.fromEntries(settings.terms.map(({ name, weight }) => [name, weight]))
        : undefined,
    metric: metricOf(spec),
    normalize: settings.normalize,
    algorithm,
    n,
    shards,
    seed,
    initial: initial.length > 0 ? initial : undefined,
    initialIds: spec.initialIds,
    idColumn: spec.idColumn,
    ...worth,
    ...certificate,
    // The proofs need a value that is never negative.
    guarantee: found.answer.summary.offset < 0 ? undefined : guaranteeOf(spec, found.search.proof),
    lossGuarantee: lossGuaranteeOf(spec, found.search.proof),
    exact: found.search.exact,
    target: found.target,
    fingerprint: found.answer.summary.fingerprint,
    notices: noticesOf(spec, found),
    warnings: [...spec.warnings, ...warningsAbout(spec, found.answer.summary)],
    selected,
  };
}

/** A job's next round, or its result. */
export function nextStep(
  spec: JobSpec,
  history: FinishedRound[],
): { round: Round } | { result: Result } {
  const step = replay(onDerivedData(spec, job), history);
  if ("round" in step) return step;
  const { value, rounds } = step;
  const bytesShuffled = rounds.reduce((total, { bytesRead }) => total + bytesRead, 0);
  // Through JSON, so that fields that do not apply are absent on every runner.
  return {
    result: JSON.parse(JSON.stringify({ ...value, rounds, bytesShuffled, kernel: kernelPath() })),
  };
}
