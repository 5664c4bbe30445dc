// The rows that a task scores its candidates on, weighted to stand for all of them.
import {
  type Demand,
  type DemandPart,
  type Elements,
  positionOf,
  positions,
  sum,
  take,
} from "@greedi/core";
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

function asDemand(workspace: Workspace, elements: Elements, weight: number): DemandPart {
  return { count: elements.rows.count, weight, load: () => workspace.demandRows(elements) };
}

function ownShare(workspace: Workspace, { number, elements }: Shard): Demand {
  const { represent, n } = workspace.spec;
  if (!represent) return [asDemand(workspace, elements, n / elements.rows.count)];
  const part = workspace.demandOf(represent)[number % represent.sizes.length];
  return [{ ...part, weight: sum(represent.sizes) / part.count }];
}

/** What the rows of some of the sample's parts are multiplied by, to stand for `rows` rows. */
function sampleWeight(workspace: Workspace, parts: number, drawn: number, rows: number): number {
  const { sample, settings } = workspace.spec;
  // The weights of a weighted sample already make it stand for all the rows.
  return settings.weights ? (sample as StoredParts).sizes.length / parts : rows / drawn;
}

/** A candidate in the sample is its own nearest pick, so it must not stand for other rows too. */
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
    return take(drawn, kept);
  });
  const { n } = workspace.spec;
  const { count } = candidates.rows;
  const drawn = sum(others.map(({ rows }) => rows.count));
  const weight = sampleWeight(workspace, parts.length, drawn, n - count);
  return [
    asDemand(workspace, candidates, drawn > 0 ? 1 : n / count),
    ...others.map((elements) => asDemand(workspace, elements, weight)),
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
  // The mappers' picks lie close to every row, so farthest-first needs no other.
  const isOnWinners = choice.kind === "reducer" && spec.traits.isMinimax && !spec.represent;
  if (isOnWinners) return [asDemand(workspace, candidates, 1)];
  if (choice.kind === "all" || !sample) return workspace.demandOf(represented(spec));

  const all = sample.sizes.length;
  const { firstPart = 0, parts: wanted = all } = choice.kind === "reducer" ? choice : {};
  const parts = Array.from(
    { length: Math.min(wanted, all) },
    (_, place) => (firstPart + place) % all,
  );
  if (choice.kind === "reducer" && !spec.represent)
    return besideCandidates(workspace, sample, parts, candidates);
  const drawn = sum(parts.map((part) => sample.sizes[part]));
  const weight = sampleWeight(workspace, parts.length, drawn, sum(represented(spec).sizes));
  const demand = workspace.demandOf(sample, weight);
  return parts.map((part) => demand[part]);
}
