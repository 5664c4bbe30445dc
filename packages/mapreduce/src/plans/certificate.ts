import type { Result } from "../result.ts";
import type { JobSpec } from "../spec.ts";
import type { Tally } from "../tasks/tally.ts";
import { type Done, type Plan, round, single } from "./rounds.ts";
import { eachShard } from "./search.ts";

/** The certificate tries prefixes of these fractions of the answer. */
const PREFIXES = [0, 1 / 8, 1 / 4, 1 / 2, 1];

export type Certificate = Pick<Result, "upperBound" | "certified" | "lossLowerBound">;

/** The certificate that no selection beats the answer by more than `slack`, in value. */
function certificateOf(spec: JobSpec, { evaluation }: Tally, slack: number): Certificate {
  const { value, loss } = evaluation;
  const { valuePerLoss } = spec.traits;
  // A slack that rounds away must not make the answer look optimal.
  const upperBound = value + (slack > 0 ? Math.max(slack, Number.EPSILON * Math.abs(value)) : 0);
  const share = slack > 0 ? value / upperBound : 1;
  const boundsLoss = loss !== undefined && valuePerLoss !== undefined;
  return {
    upperBound,
    certified: value >= 0 ? share : undefined,
    lossLowerBound: boundsLoss ? Math.max(0, loss - slack / valuePerLoss) : undefined,
  };
}

/** With a target, it bounds the selections that have no more picks than the answer. */
export function* certify(spec: JobSpec, { blob: answer, summary }: Done<Tally>): Plan<Certificate> {
  const { length } = summary.evaluation.selected;
  const prefixes = [...new Set(PREFIXES.map((fraction) => Math.round(fraction * length)))];
  const work = { answer, prefixes, k: spec.target ? length : undefined };
  const offered = yield* round("certify", "mapper", "offer", eachShard(spec, work));
  const offers = offered.map(({ blob }) => blob);
  const { summary: slack } = yield* single("bound", "certify", { ...work, offers });
  return certificateOf(spec, summary, slack);
}
