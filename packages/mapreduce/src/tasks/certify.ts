// The one-pass bound on the optimum: the least, over several prefixes of the answer, of its value
// and a packing of gains.
import {
  addAll,
  boundGains,
  type Elements,
  exactTotal,
  packings,
  positionOf,
  positions,
  restart,
  without,
} from "@greedi/core";
import { inHugePages } from "@greedi/kernels";
import { loadProblem } from "./load-problem.ts";
import type { Answer } from "./tally.ts";
import type { Workspace } from "./workspace.ts";

/** A sum of gains is within this share of the true one. */
const GAIN_ROUNDING = 1e-12;

export interface CertifyWork {
  answer: string;
  k?: number;
  /** The prefixes' lengths, ascending. */
  prefixes: number[];
}

/** Some elements, by all that a packing needs of them. */
interface Offer {
  gains: number[];
  attributes: number[][];
}

function repack(workspace: Workspace, work: CertifyWork, packing: number, offers: Offer[]): number {
  const gains = offers.flatMap((each) => each.gains);
  const columns = workspace.spec.columns.map((_, column) =>
    Float64Array.from(offers.flatMap((each) => each.attributes[column])),
  );
  const options = { arena: workspace.arena, among: positions(gains.length), size: gains.length };
  return packings(workspace.limits(work), columns)[packing](
    (candidate) => gains[candidate],
    options,
  ).total;
}

/** Gains here are on every row, and where they are not exact they are rigorous upper bounds. */
export function offer(workspace: Workspace, work: CertifyWork & { shard: number }): null {
  const { shard, answer, prefixes } = work;
  const { elements, problem, start, own } = loadProblem(workspace, {
    shard,
    from: answer,
    demand: { kind: "all" },
  });
  const { arena, oracle, size } = problem;
  const foreign = start.filter(
    (pick) => positionOf((own as Elements).index, elements.index[pick]) < 0,
  );
  const among = without(problem.open, foreign);
  // Gains only fall, so those after one prefix spare the next from asking for most of its own.
  const ceilings = inHugePages(new Float64Array(size));
  const gain = (candidate: number): number => {
    if (!oracle.bounds) ceilings[candidate] = oracle.gain(candidate);
    return ceilings[candidate];
  };
  restart(problem);
  const offers = prefixes.map((length, place) => {
    addAll(oracle, start.slice(prefixes[place - 1] ?? 0, length));
    // Where bounds come in batches, taking them all is cheaper than asking for gains one by one.
    if (place === 0 || oracle.bounds) boundGains(oracle, among, ceilings);
    for (const pick of start.slice(0, length)) ceilings[pick] = 0;
    return packings(workspace.limits(work), elements.attributes).map((pack): Offer => {
      const { picks, gains } = pack(gain, { arena, among, size, ceilings });
      return {
        gains,
        attributes: elements.attributes.map((column) => picks.map((pick) => column[pick])),
      };
    });
  });
  workspace.write(offers);
  return null;
}

/**
 * The most by which any selection beats the answer, in value. It is worked out apart from the value
 * itself, which may be so large that the difference would round away.
 */
export function certify(workspace: Workspace, work: CertifyWork & { offers: string[] }): number {
  const { gains, initialValue, deficit } = workspace.read<Answer>(work.answer);
  const shards = workspace.readAll<Offer[][]>(work.offers);
  const slacks = work.prefixes.flatMap((length, prefix) =>
    shards[0][prefix].map((_, packing) => {
      const offers = shards.map((shard) => shard[prefix][packing]);
      const most = repack(workspace, work, packing, offers);
      // A gain that reaches a far outlier is rounded by more than the whole loss of the other rows.
      const rounding = deficit === undefined ? 0 : GAIN_ROUNDING * most;
      return most + rounding - exactTotal(gains.subarray(length));
    }),
  );
  const ceiling = workspace.ceiling() ?? Number.POSITIVE_INFINITY;
  const hasOwnDeficit = workspace.spec.traits.clusters && workspace.terms.length === 1;
  const toCeiling = ceiling - initialValue - exactTotal(gains);
  const rounding = deficit === undefined ? 0 : GAIN_ROUNDING * ceiling;
  return Math.max(
    0,
    Math.min(hasOwnDeficit ? (deficit as number) : toCeiling + rounding, ...slacks),
  );
}
