// `--within`: a pick serves only the rows of its own group. The objective is then a sum of one
// objective for each group, over that group's candidates and that group's rows.
import { type Elements, positions, take } from "../elements.ts";
import type { Demand, WeightedRows } from "../geometry/demand.ts";
import { type Bounds, type Clustering, type Clusters, type Oracle, sum } from "../oracle.ts";

interface Group {
  oracle: Oracle;
  candidates: number[];
  /** The positions of its rows among all the demand rows. */
  rows: number[];
  /** The numbers of its picks among all the picks. */
  picks: number[];
}

/** The positions of each group's members. */
function membersByGroup(groups: Float64Array): Map<number, number[]> {
  const members = new Map<number, number[]>();
  for (const [position, group] of groups.entries()) {
    const others = members.get(group);
    if (others) others.push(position);
    else members.set(group, [position]);
  }
  return members;
}

function someRows(rows: WeightedRows, kept: number[]): WeightedRows {
  const attributes = rows.weights ? [rows.weights] : [];
  const taken = take({ index: positions(rows.count), rows, attributes }, kept);
  return { ...taken.rows, weights: taken.attributes[0] };
}

/** Each group's own demand, in memory, and where its rows stand in the whole. */
function splitDemand(demand: Demand): Map<number, { demand: Demand; rows: number[] }> {
  const split = new Map<number, { demand: Demand; rows: number[] }>();
  let first = 0;
  for (const { count, weight, load } of demand.filter((part) => part.count > 0)) {
    const all = load();
    for (const [group, members] of membersByGroup(all.groups as Float64Array)) {
      const own = split.get(group) ?? { demand: [], rows: [] };
      const rows = someRows(all, members);
      own.demand.push({ count: members.length, weight, load: () => rows });
      for (const member of members) own.rows.push(first + member);
      split.set(group, own);
    }
    first += count;
  }
  return split;
}

class GroupedOracle implements Oracle {
  readonly bounds?: Bounds;
  readonly clustering?: Clustering;
  readonly deficit?: () => number;
  readonly #groups: Group[];
  /** By candidate: its group, and its position there. */
  readonly #groupOf: Group[] = [];
  readonly #placeOf: Uint32Array;
  readonly #rowCount: number;
  #picks = 0;

  constructor(groups: Group[], candidates: number) {
    this.#groups = groups;
    this.#placeOf = new Uint32Array(candidates);
    this.#groupOf.length = candidates;
    this.#rowCount = sum(groups.map(({ rows }) => rows.length));
    for (const group of groups) {
      for (const [place, candidate] of group.candidates.entries()) {
        this.#groupOf[candidate] = group;
        this.#placeOf[candidate] = place;
      }
    }
    const all = (has: (oracle: Oracle) => unknown): boolean =>
      groups.every(({ oracle }) => has(oracle));
    if (all(({ bounds }) => bounds)) this.bounds = this.#makeBounds(candidates);
    if (all(({ deficit }) => deficit)) {
      this.deficit = () => sum(groups.map(({ oracle }) => oracle.deficit?.() ?? 0));
    }
    if (all(({ clustering }) => clustering)) {
      this.clustering = {
        clusters: (first, count) => this.#clusters(first, count),
        distances: () => this.#distances(),
      };
    }
  }

  gain(candidate: number): number {
    return this.#groupOf[candidate].oracle.gain(this.#placeOf[candidate]);
  }

  add(candidate: number): void {
    const group = this.#groupOf[candidate];
    group.oracle.add(this.#placeOf[candidate]);
    group.picks.push(this.#picks++);
  }

  reset(): void {
    for (const group of this.#groups) {
      group.oracle.reset();
      group.picks.length = 0;
    }
    this.#picks = 0;
  }

  save(): () => void {
    const picks = this.#picks;
    const saved = this.#groups.map((group) => ({
      group,
      count: group.picks.length,
      restore: group.oracle.save?.(),
    }));
    return () => {
      this.#picks = picks;
      for (const { group, count, restore } of saved) {
        if (group.picks.length > count) restore?.();
        group.picks.length = count;
      }
    };
  }

  #makeBounds(candidates: number): Bounds {
    const boundsOf = (group: Group): Bounds => group.oracle.bounds as Bounds;
    const inBatches = this.#groups.filter(
      (group) => boundsOf(group).batch < group.candidates.length,
    );
    return {
      batch: inBatches.reduce(
        (least, group) => Math.min(least, boundsOf(group).batch),
        candidates || 1,
      ),
      isReady: (candidate) => boundsOf(this.#groupOf[candidate]).isReady(this.#placeOf[candidate]),
      of: (candidate) => boundsOf(this.#groupOf[candidate]).of(this.#placeOf[candidate]),
      prepare: (wanted) => {
        const places = new Map<Group, number[]>();
        for (const candidate of Array.from(wanted)) {
          const group = this.#groupOf[candidate];
          if (!places.has(group)) places.set(group, []);
          places.get(group)?.push(this.#placeOf[candidate]);
        }
        for (const [group, own] of places) boundsOf(group).prepare(own);
      },
    };
  }

  #clusters(first: number, count: number): Clusters {
    const owners = new Int32Array(this.#rowCount).fill(-1);
    const sizes = new Float64Array(count);
    const weights = new Float64Array(count);
    const all = { owners, sizes, weights, distance: 0, largest: 0, unserved: 0 };
    for (const { oracle, rows, picks } of this.#groups) {
      const own = (oracle.clustering as Clustering).clusters(0, picks.length);
      for (const [place, row] of rows.entries()) {
        if (count > 0 && own.owners[place] >= 0) owners[row] = picks[own.owners[place]] - first;
      }
      for (const [place, pick] of picks.entries()) {
        if (pick < first) continue;
        sizes[pick - first] = own.sizes[place];
        weights[pick - first] = own.weights[place];
      }
      all.distance += own.distance;
      all.largest = Math.max(all.largest, own.largest);
      all.unserved += picks.length === 0 ? rows.length : (own.unserved ?? 0);
    }
    return all;
  }

  #distances(): Float64Array {
    const distances = new Float64Array(this.#rowCount);
    for (const { oracle, rows } of this.#groups) {
      const own = (oracle.clustering as Clustering).distances();
      for (const [place, row] of rows.entries()) distances[row] = own[place];
    }
    return distances;
  }
}

/**
 * The sum of an oracle for each group. `create` is told the group's share of the memory that is
 * still free, and its oracles must have `save`.
 */
export function withinGroups(
  candidates: Elements,
  attribute: number,
  demand: Demand,
  create: (candidates: Elements, demand: Demand, share: number) => Oracle,
): Oracle {
  const members = membersByGroup(candidates.attributes[attribute]);
  const demands = splitDemand(demand);
  const codes = [...new Set([...members.keys(), ...demands.keys()])].sort((a, b) => a - b);
  let left = candidates.rows.count + sum(demand.map(({ count }) => count));
  const groups = codes.map((code): Group => {
    const own = members.get(code) ?? [];
    const { demand: ownDemand = [], rows = [] } = demands.get(code) ?? {};
    const size = own.length + rows.length;
    const oracle = create(take(candidates, own), ownDemand, size / left);
    left -= size;
    return { oracle, candidates: own, rows, picks: [] };
  });
  return new GroupedOracle(groups, candidates.rows.count);
}
