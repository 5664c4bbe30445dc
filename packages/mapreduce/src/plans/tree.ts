import { sum } from "@greedi/core";
import type { Capacity, JobSpec } from "../spec.ts";
import type { Selected, SelectWork } from "../tasks/select.ts";
import { type Done, type Plan, round, single } from "./rounds.ts";

/**
 * The inputs of each reducer of the next level, or nothing if one reducer can take them all. It is
 * worth a large reducer to avoid a tree, but not to save a level.
 */
export function branchesOf<T>(
  inputs: T[],
  countOf: (input: T) => number,
  capacity: Capacity,
  isFirst: boolean,
): T[][] | undefined {
  const counts = inputs.map(countOf);
  if (inputs.length <= 2 || sum(counts) <= (isFirst ? capacity.root : capacity.branch))
    return undefined;
  const largest = counts.reduce((most, count) => Math.max(most, count));
  const branches = Math.ceil(inputs.length / Math.max(2, Math.floor(capacity.branch / largest)));
  const edge = (branch: number): number => Math.floor((branch * inputs.length) / branches);
  return Array.from({ length: branches }, (_, branch) =>
    inputs.slice(edge(branch), edge(branch + 1)),
  );
}

export interface Reduced extends Done<Selected> {
  isTree: boolean;
}

/**
 * Greedy on the union of the inputs: by one reducer, or by a tree of them. `work.pools` go to every
 * reducer.
 */
export function* reduce(
  spec: JobSpec,
  inputs: Done<{ count: number }>[],
  work: SelectWork,
): Plan<Reduced> {
  const poolsOf = (tasks: Done<unknown>[]): string[] => [
    ...(work.pools ?? []),
    ...tasks.map(({ blob }) => blob),
  ];
  const parts = spec.capacity.branchParts;
  let level = inputs;
  for (;;) {
    const branches = branchesOf(
      level,
      ({ summary }) => summary.count,
      spec.capacity,
      level === inputs,
    );
    if (!branches) break;
    const works = branches.map(
      (branch, place): SelectWork => ({
        ...work,
        pools: poolsOf(branch),
        effort: work.effort === "thrice" ? "twice" : work.effort,
        demand:
          work.demand.kind === "reducer"
            ? { kind: "reducer", firstPart: place * parts, parts }
            : work.demand,
        keep: undefined,
        rival: undefined,
        storesEachRanking: false,
      }),
    );
    // Mappers take these, since there are many more of them than of reducers.
    level = yield* round("combine", "mapper", "select", works);
  }
  return {
    ...(yield* single("reduce", "select", { ...work, pools: poolsOf(level) })),
    isTree: level !== inputs,
  };
}
