// The tasks that find near pairs, for swaps and for the tight bound: see plans/pair-pass.ts.
import {
  type Elements,
  exactTotal,
  gainsBelow,
  joinLists,
  type Listed,
  listPairs,
  type PairSource,
  positionOf,
  positions,
  serviceBy,
  sizeOfLists,
  sum,
  without,
} from "@greedi/core";
import { demandFor } from "./demand.ts";
import { type Choice, positionsOf, type Workspace } from "./workspace.ts";

/** What the optimizing task takes for a pair, in its three copies, for a row and for an element. */
const BYTES_PER_PAIR = 48;
const BYTES_PER_ROW = 128;
const BYTES_PER_ELEMENT = 48;
const MEMORY_SHARE = 0.8;
/** However few pairs are wanted, there is room for this many for each row, if memory allows. */
const PAIRS_PER_ROW = 32;
/** A row's cap is its loss to the pick of a rank between these. Higher ones list more pairs. */
const LOWEST_RANK = 2;
const HIGHEST_RANK = 6;
/** The rank is chosen to fill about this share of the room. */
const RANK_SHARE = 0.6;
/** No row's cap is more than this many times the whole loss: an outlier's would swamp every sum. */
const MOST_CAP = 100;
/** The share of a mapper's room for the candidates that the bound wants. The rest are random. */
const WANTED_SHARE = 2 / 3;

/** The rows that pairs are found for: all of them, or the job's sample. */
export type RowChoice = "all" | "sample";

/** Some candidates' lists, where `candidates` holds their indices. */
export interface Core extends Listed {
  attributes: Float64Array[];
}

/** What the `caps` task stores. */
export interface Caps {
  rows: RowChoice;
  caps: Float64Array;
  /** The lists of the answer's picks. */
  picks: Core;
  isWhole: boolean;
  /** For a cover. */
  allowedLoss?: number;
}

function sourceOf(workspace: Workspace, elements: Elements, rows: RowChoice): PairSource {
  const context = workspace.context(demandFor(workspace, { kind: rows }, elements));
  return workspace.terms[0].objective.pairs?.(elements, context) as PairSource;
}

function coreOf({ index, attributes }: Elements, listed: Listed): Core {
  const { candidates } = listed;
  return {
    ...listed,
    candidates: candidates.map((position) => index[position]),
    attributes: attributes.map((column) => Float64Array.from(candidates, (at) => column[at])),
  };
}

export interface CapsWork {
  answer: string;
  rows: RowChoice;
  /** About the most pairs to list. */
  pairs: number;
  /** For a cover: the value that the answer could lose. */
  surplus?: number;
  /** An earlier task of this kind, whose caps are kept where they are higher. */
  earlier?: string;
}

export interface CapsSummary {
  /** The answer's, in the value's units. */
  loss: number;
  /** How many pairs the mappers may list together, and about how many one candidate has. */
  room: number;
  pairsEach: number;
}

/** Sets each row's cap from the answer's picks. It returns null if their own pairs do not fit. */
export function caps(workspace: Workspace, work: CapsWork): CapsSummary | null {
  const { spec } = workspace;
  const answer = workspace.read<Choice>(work.answer);
  const elements = workspace.candidates([answer.elements]);
  const source = sourceOf(workspace, elements, work.rows);
  const unserved = source.unserved();
  const rows = unserved.length;
  const elementBytes = BYTES_PER_ELEMENT * (1 + spec.columns.length) * spec.n;
  const free = MEMORY_SHARE * spec.memory - BYTES_PER_ROW * rows;
  const fitting = elementBytes > free ? 0 : Math.floor(free / BYTES_PER_PAIR);
  const room = Math.min(fitting, Math.max(work.pairs, PAIRS_PER_ROW * rows));
  if (room < 2 * LOWEST_RANK * rows) return null;

  // A row has about as many candidates nearer than its nearest pick as there are for each pick.
  const picks = positionsOf(elements, answer.picks);
  const affordable = Math.floor((RANK_SHARE * room * picks.length) / (rows * spec.n));
  const rank = Math.max(LOWEST_RANK, Math.min(HIGHEST_RANK, affordable));
  const initial = serviceBy(source, positionsOf(elements, spec.initial), unserved, 1);
  const service = serviceBy(source, picks, initial.nearest, rank);
  const loss = exactTotal(service.nearest);
  const allowedLoss = work.surplus === undefined ? undefined : loss + work.surplus;
  const most = MOST_CAP * (allowedLoss ?? loss) || Number.POSITIVE_INFINITY;
  const earlier = work.earlier ? workspace.read<Caps>(work.earlier).caps : undefined;
  const caps = service.caps.map((cap, row) => Math.min(most, Math.max(cap, earlier?.[row] ?? 0)));

  const listed = listPairs(source, picks, caps, Number.POSITIVE_INFINITY);
  if (2 * sizeOfLists(listed) > room) return null;
  const core = coreOf(elements, joinLists(listed));
  const isWhole = source.isWhole ?? false;
  workspace.write({ rows: work.rows, caps, picks: core, isWhole, allowedLoss } satisfies Caps);
  return { loss, room: room - sizeOfLists(listed), pairsEach: sizeOfLists(listed) / picks.length };
}

export interface ListWork {
  shard: number;
  caps: string;
  /** In pairs. */
  room: number;
  /** A blob of the indices to list first, in order. */
  wanted?: string;
}

function shuffled(values: Uint32Array, random: () => number): Uint32Array {
  const order = values.slice();
  for (let place = order.length - 1; place > 0; place--) {
    const other = Math.floor(random() * (place + 1));
    [order[place], order[other]] = [order[other], order[place]];
  }
  return order;
}

/** Stores the lists of as many of a shard's candidates as fit, and returns whether that is all. */
export function list(workspace: Workspace, work: ListWork): boolean {
  const { caps, picks, rows } = workspace.read<Caps>(work.caps);
  const elements = workspace.part(workspace.spec.input, work.shard);
  const source = sourceOf(workspace, elements, rows);
  const own = (indices: Uint32Array): number[] =>
    Array.from(indices, (index) => positionOf(elements.index, index)).filter((at) => at >= 0);
  const picked = new Set(own(picks.candidates));
  const wanted = work.wanted ? own(workspace.read<Uint32Array>(work.wanted)) : [];
  const unpicked = wanted.filter((candidate) => !picked.has(candidate));
  const first = listPairs(source, unpicked, caps, WANTED_SHARE * work.room);
  const listed = first.flatMap(({ candidates }) => [...candidates]);
  const others = without(positions(elements.rows.count), [...picked, ...listed]);
  const room = work.room - sizeOfLists(first);
  const rest = listPairs(source, shuffled(others, workspace.random), caps, room);
  workspace.write([...first, ...rest].map((part) => coreOf(elements, part)));
  return sum(rest.map(({ candidates }) => candidates.length)) === others.length;
}

/** What the `gains` task stores. */
export interface Gains extends Pick<Elements, "index" | "attributes"> {
  gains: Float64Array;
}

/** Stores the gain of each of a shard's candidates under the multipliers in a blob. */
export function gains(
  workspace: Workspace,
  work: { shard: number; rows: RowChoice; multipliers: string },
): null {
  const multipliers = workspace.read<Float64Array>(work.multipliers);
  const elements = workspace.part(workspace.spec.input, work.shard);
  const { index, attributes } = elements;
  const gains = gainsBelow(sourceOf(workspace, elements, work.rows), index.length, multipliers);
  workspace.write({ index, attributes, gains } satisfies Gains);
  return null;
}
