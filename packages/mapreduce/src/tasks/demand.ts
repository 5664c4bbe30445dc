// The rows that a task scores its candidates on, weighted to stand for all of them.
import { type Demand, type Elements, positionOf, positions, sum, take } from "@greedi/core";
import { represented, type StoredParts } from "../spec.ts";
import type { Workspace } from "./workspace.ts";

export type DemandChoice =
  /** A mapper's share. */
  | { kind: "shard" }
  | { kind: "all" }
  /** The job's sample, or all rows if it has none: the same function in every task. */
  | { kind: "sample" }
  /** The same, or some parts of it, with each candidate standing for itself alone. */
  | { kind: "reducer"; firstPart?: number; parts?: number };

export interface Shard {
  number: number;
  elements: Elements;
}

function ownShare(workspace: Workspace, { number, elements }: Shard): Demand {
  const { represent, n } = workspace.spec;
  if (!represent)
    return [
      { count: elements.rows.count, weight: n / elements.rows.count, load: () => elements.rows },
    ];
  const part = workspace.demandOf(represent)[number % represent.sizes.length];
  return [{ ...part, weight: sum(represent.sizes) / part.count }];
}

/** A candidate in the sample would be its own nearest pick, and count as if it stood for many such rows. */
function besideCandidates(
  workspace: Workspace,
  sample: StoredParts,
  parts: number[],
  candidates: Elements,
): Demand {
  const others = parts.map((part) => {
    const drawn = workspace.part(sample, part);
    const kept = positions(drawn.rows.count).filter(
      (row) => positionOf(candidates.index, drawn.index[row]) < 0,
    );
    return take(drawn, kept).rows;
  });
  const { n } = workspace.spec;
  const { count } = candidates.rows;
  const drawn = sum(others.map((rows) => rows.count));
  return [
    { count, weight: drawn > 0 ? 1 : n / count, load: () => candidates.rows },
    ...others.map((rows) => ({ count: rows.count, weight: (n - count) / drawn, load: () => rows })),
  ];
}

export function demandFor(
  workspace: Workspace,
  choice: DemandChoice,
  candidates: Elements,
  shard?: Shard,
): Demand {
  const { spec } = workspace;
  const { sample } = spec;
  if (!spec.traits.sumsOverRows) return [];
  if (choice.kind === "shard") return ownShare(workspace, shard as Shard);
  if (choice.kind === "all" || !sample) return workspace.demandOf(represented(spec));

  const all = sample.sizes.length;
  const { firstPart = 0, parts: wanted = all } = choice.kind === "reducer" ? choice : {};
  const parts = Array.from(
    { length: Math.min(wanted, all) },
    (_, place) => (firstPart + place) % all,
  );
  if (choice.kind === "reducer" && !spec.represent)
    return besideCandidates(workspace, sample, parts, candidates);
  const weight = sum(represented(spec).sizes) / sum(parts.map((part) => sample.sizes[part]));
  const demand = workspace.demandOf(sample, weight);
  return parts.map((part) => demand[part]);
}
