import type { Result } from "../result.ts";
import type { JobSpec } from "../spec.ts";
import type { Tally } from "../tasks/tally.ts";
import { gainOver, type ValueProof } from "./proof.ts";
import { type Plan, round, single } from "./rounds.ts";
import type { Found, Scored } from "./scoring.ts";
import { eachShard } from "./search.ts";

/** The one-pass bound tries prefixes of these fractions of the answer. */
const PREFIXES = [0, 1 / 8, 1 / 4, 1 / 2, 1];

export type Certificate = Pick<
  Result,
  "upperBound" | "certified" | "lossLowerBound" | "costLowerBound" | "picksLowerBound"
>;

/** With a target, it bounds the selections that have no more picks than the answer. */
function* boundInOnePass(spec: JobSpec, { blob: answer, summary }: Scored): Plan<ValueProof> {
  const { length } = summary.evaluation.selected;
  const prefixes = [...new Set(PREFIXES.map((fraction) => Math.round(fraction * length)))];
  const work = { answer, prefixes, k: spec.target ? length : undefined };
  const offered = yield* round("certify", "mapper", "offer", eachShard(spec, work));
  const offers = offered.map(({ blob }) => blob);
  const { summary: slack } = yield* single("bound", "certify", { ...work, offers });
  return { tally: summary, slack };
}

/** What a proof says of the answer, which may be better than the proof's own selection. */
function certificateOf(spec: JobSpec, answer: Tally, { tally, slack }: ValueProof): Certificate {
  const { value, loss } = answer.evaluation;
  const { value: provenValue, loss: provenLoss } = tally.evaluation;
  const { valuePerLoss } = spec.traits;
  // A slack that rounds away must not make the answer look optimal.
  const isOptimal = slack <= gainOver(answer, tally);
  const upperBound = isOptimal
    ? value
    : Math.max(provenValue + slack, value + Number.EPSILON * Math.abs(value));
  const share = isOptimal ? 1 : value / upperBound;
  const boundsLoss = loss !== undefined && provenLoss !== undefined && valuePerLoss !== undefined;
  return {
    upperBound,
    certified: value >= 0 ? share : undefined,
    lossLowerBound: boundsLoss
      ? Math.max(0, Math.min(loss, provenLoss - slack / valuePerLoss))
      : undefined,
  };
}

/**
 * The tightest of the bounds. The one-pass bound is taken from the picks before refinement, which
 * so cannot loosen it, and is left out where it would compare every pair for a weaker bound.
 */
export function* certify(spec: JobSpec, { answer, unrefined, proof }: Found): Plan<Certificate> {
  const proofs = proof && "slack" in proof ? [proof] : [];
  if (proofs.length === 0 || !spec.traits.sumsOverRows) {
    proofs.push(yield* boundInOnePass(spec, unrefined ?? answer));
  }
  const gap = ({ tally, slack }: ValueProof): number => slack - gainOver(answer.summary, tally);
  const tightest = proofs.reduce((a, b) => (gap(b) < gap(a) ? b : a));
  const certificate = certificateOf(spec, answer.summary, tightest);
  if (!proof || "slack" in proof) return certificate;
  const field = spec.target?.cost === undefined ? "picksLowerBound" : "costLowerBound";
  return { ...certificate, [field]: proof.leastPrice };
}
