import {
  adaptConstraint,
  type ConstraintPlugin,
  constrain,
  createOracle,
  type Demand,
  divisors,
  type Elements,
  type Limits,
  matrixDistance,
  type NewConstraint,
  type ObjectiveContext,
  type Oracle,
  type PairDistance,
  POSITIVE,
  type Problem,
  pairDistance,
  positionOf,
  positions,
  randomStream,
  rankings,
  rowsBytes,
  type Statistics,
  sum,
  union,
  type WeightedObjective,
  type WeightedRows,
  without,
} from "@greedi/core";
import type { Arena } from "@greedi/kernels";
import { decode, encode, INITIAL_BLOB, piecesOf, STATISTICS_BLOB } from "../blobs.ts";
import { parameterValues, withObjectives } from "../objectives.ts";
import type { Plugins } from "../plugins.ts";
import { omittedRows } from "../reading/blocks.ts";
import type { RowGatherer } from "../reading/in-place.ts";
import { demandRowsOf, type JobSpec, represented, type StoredParts } from "../spec.ts";
import { BOOKKEEPING_BYTES, SLOT_BYTES } from "../task-memory.ts";

/** What a task needs from the thread that it runs on. */
export interface Host {
  arena: Arena;
  plugins: Plugins;
  gatherer: RowGatherer;
  get(names: string[]): Uint8Array[];
  isIndependent(indices: number[]): boolean;
}

/** What most tasks store: some elements, and the best selection among them. */
export interface Choice {
  elements: Elements;
  /** Indices, in pick order. */
  picks: number[];
}

/** Whoever reads it gets a `Choice`. */
interface ChoiceWithoutRows {
  indexed: Elements;
  picks: number[];
}

function lacksRows(value: unknown): value is ChoiceWithoutRows {
  return typeof value === "object" && value !== null && "indexed" in value;
}

/** Changes to the job's own settings, for some rounds. */
export interface Scope {
  k?: number;
  fill?: boolean;
  /** See `Problem.enough`. */
  enough?: number;
}

export function positionsOf({ index }: Elements, indices: number[]): number[] {
  return indices.map((wanted) => positionOf(index, wanted));
}

export function indicesOf({ index }: Elements, picks: number[]): number[] {
  return picks.map((pick) => index[pick]);
}

/** One task's view of its job: the stored data, the objective and the constraints. */
export class Workspace {
  readonly spec: JobSpec;
  readonly arena: Arena;
  readonly terms: WeightedObjective[];
  readonly random: () => number;
  readonly written: [name: string, bytes: Uint8Array][] = [];
  bytesRead = 0;
  readonly #id: string;
  readonly #host: Host;
  #statistics?: Statistics;
  #initial?: Elements[];

  constructor(spec: JobSpec, id: string, host: Host) {
    this.spec = spec;
    this.arena = host.arena;
    this.terms = withObjectives(spec.settings.terms, host.plugins);
    this.random = randomStream(spec.seed, id);
    this.#id = id;
    this.#host = host;
    this.arena.limit = spec.memory;
  }

  /** Other tasks may hold the same typed arrays: copy one before changing it. */
  readAll<T>(names: string[]): T[] {
    return (names.length > 0 ? this.#host.get(names) : []).map((bytes) => {
      this.bytesRead += bytes.length;
      const value = decode<T | ChoiceWithoutRows>(bytes);
      if (!lacksRows(value)) return value;
      return { picks: value.picks, elements: this.withRows(this.spec.input, value.indexed) } as T;
    });
  }

  read<T>(name: string): T {
    return this.readAll<T>([name])[0];
  }

  /** Blobs take the task's id as their name. */
  write(value: unknown, suffix = ""): void {
    this.written.push([this.#id + suffix, encode(value)]);
  }

  /** If the input's rows were left in their files, a choice leaves them there too. */
  writeChoice({ elements, picks }: Choice, suffix?: string): void {
    const indexed = { ...elements, rows: omittedRows(elements.rows.count) };
    this.write(this.spec.input.matrices ? { indexed, picks } : { elements, picks }, suffix);
  }

  /** The submitter stores the statistics and the initial elements, unless a task replaced them. */
  #described(name: string): string {
    const { describedBy } = this.spec;
    return describedBy ? `${describedBy}.${name}` : name;
  }

  part(parts: StoredParts, part: number): Elements {
    return this.withRows(parts, this.storedPart(parts, part));
  }

  /** A part as it is stored, which may be without its rows. */
  storedPart(parts: StoredParts, part: number): Elements {
    return union(this.readAll(piecesOf(parts, part)));
  }

  /** Runs `work`, and then uses the memory of any rows that it gathered again. */
  borrowing<T>(work: () => T): T {
    return this.#host.gatherer.scoped(work);
  }

  /** Some stored elements of a set. If its rows were left in their files, they are gathered. */
  withRows({ matrices }: StoredParts, stored: Elements): Elements {
    if (!matrices) return stored;
    const elements = this.#host.gatherer.withRows(stored, matrices);
    this.bytesRead += rowsBytes(elements.rows);
    return elements;
  }

  /** The parts of a set as some demand rows. They are loaded when they are needed. */
  demandOf(stored: StoredParts, weight = 1): Demand {
    return stored.sizes.map((count, part) => ({
      count,
      weight,
      load: () => this.demandRows(this.part(stored, part)),
    }));
  }

  /** Some of the represented elements, as objectives sum over them. */
  demandRows(elements: Elements): WeightedRows {
    return demandRowsOf(elements, this.spec.settings);
  }

  /** What the picks cost, for a target that is to be reached cheaply. */
  costsOf({ attributes }: Elements): Float64Array | undefined {
    const { cost } = this.spec.target ?? {};
    return cost === undefined ? undefined : attributes[cost];
  }

  /** No selection is worth more than this, if every term has such a limit. */
  ceiling(): number | undefined {
    const context = this.context();
    const ceilings = this.terms.map(({ objective, weight, metric }) =>
      objective.ceiling ? weight * objective.ceiling({ ...context, metric }) : undefined,
    );
    return ceilings.every((each) => each !== undefined) ? sum(ceilings) : undefined;
  }

  /** These elements and the initial ones. */
  candidates(sources: Elements[]): Elements {
    this.#initial ??= this.readAll(
      this.spec.initial.length > 0 ? [this.#described(INITIAL_BLOB)] : [],
    );
    return union([...sources, ...this.#initial]);
  }

  context(demand: Demand = []): ObjectiveContext {
    const { settings, columns, size } = this.spec;
    this.#statistics ??= this.read<Statistics>(this.#described(STATISTICS_BLOB));
    const everyone = this.demandOf(represented(this.spec));
    const { metric } = this.terms[0];
    return {
      arena: this.arena,
      settings,
      statistics: this.#statistics,
      parameters: parameterValues(this.terms, settings.parameters, size, this.#statistics),
      metric,
      columns,
      demand,
      everyone,
    };
  }

  limits({ k }: Scope = {}): Limits {
    return { ...this.spec.limits, k: k ?? this.spec.limits.k };
  }

  constraintOn(elements: Elements, scope?: Scope): NewConstraint {
    const custom = this.spec.constraintPlugins.map((name) =>
      adaptConstraint(this.#host.plugins.get(name) as ConstraintPlugin, elements, this.context()),
    );
    if (this.spec.asksIndependence) {
      custom.push(() => {
        const chosen: number[] = [];
        return {
          allows: (candidate) => this.#host.isIndependent([...chosen, elements.index[candidate]]),
          add: (candidate) => void chosen.push(elements.index[candidate]),
        };
      });
    }
    const measureDistances = (): PairDistance => this.#distancesAmong(elements);
    return constrain(this.limits(scope), { candidates: elements, measureDistances }, custom);
  }

  #distancesAmong({ rows, index }: Elements): PairDistance {
    const { metric } = this.terms.find((term) => term.metric) ?? {};
    if (metric !== "distances") return pairDistance(rows, rows, { ...this.context(), metric });
    const toColumn = matrixDistance(rows);
    return (a, b) => Math.min(toColumn(a, index[b]), toColumn(b, index[a]));
  }

  /** `elements` must come from `candidates`. For `share`, see `createOracle`. */
  problem(elements: Elements, demand: Demand, scope: Scope = {}, share?: number): Problem {
    const { memory, traits } = this.spec;
    const { count } = elements.rows;
    const slots = traits.sumsOverRows ? sum(demand.map((part) => part.count)) : 0;
    const onHeap = rowsBytes(elements.rows) + BOOKKEEPING_BYTES * count + (SLOT_BYTES / 8) * slots;
    // Some memory is left for garbage, and for rows on their way in.
    this.arena.limit = Math.max(0.85 * memory - onHeap, memory / 2);
    const oracle = createOracle(this.terms, elements, this.context(demand), share);
    return this.problemOf(elements, oracle, scope);
  }

  problemOf(elements: Elements, oracle: Oracle, scope: Scope): Problem {
    const { count } = elements.rows;
    const initial = positionsOf(elements, this.spec.initial);
    const costs = this.costsOf(elements);
    return {
      arena: this.arena,
      oracle,
      newConstraint: this.constraintOn(elements, scope),
      size: count,
      initial,
      open: without(positions(count), initial),
      rankings: [...rankings(this.spec.limits, elements), ...(costs ? [divisors(costs, 1)] : [])],
      enough: scope.enough,
      floor: (scope.fill ?? this.spec.fill) ? 0 : POSITIVE,
    };
  }
}
