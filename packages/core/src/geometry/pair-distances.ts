// The distances between some candidates and some demand rows: lower bounds in bulk from the screen,
// and exact values for one candidate at a time.
//
// The demand comes in parts. Each becomes a block of consecutive slots, padded to whole groups of
// quantized rows, and everything that is known about a row is kept by its slot. As many blocks as
// fit stay in memory. The others are loaded again whenever they are needed, so a limit on memory
// costs time and changes no result.
import {
  BYTES_PER_CODE,
  ExactDistances,
  GROUP_ROWS,
  type Measurement,
  type Quantization,
  QuantizedRows,
  roundUp,
  screen,
  Vectors,
} from "@greedi/kernels";
import { OPTIMIZER_BYTES } from "../oracle.ts";
import type { Rows } from "../rows.ts";
import type { Demand, DemandPart } from "./demand.ts";
import type { Space } from "./space.ts";

/** The share of the free memory that demand rows may keep. */
const RESIDENT_SHARE = 0.6;
/** The last block may take most of the rest too, since keeping it frees the room to load it in. */
const FREE_SHARE_AFTER_LAST = 1 / 4;
/** What an oracle needs for each slot: its state, two measurements, and the smallest batch. */
const ORACLE_BYTES_PER_SLOT = 96;
/** And for each candidate: its place in the cache, its first bound, and an optimizer's share. */
const ORACLE_BYTES_PER_CANDIDATE = 24 + OPTIMIZER_BYTES;

/** A part of the demand, whose rows take the slots from `start` on. */
export interface Block extends DemandPart {
  start: number;
  /** If they stay in memory. */
  vectors?: Vectors;
}

/** Consecutive blocks that stay in memory. They are screened as one, so helpers are called once. */
interface Span {
  blocks: Block[];
  quantized: QuantizedRows;
  isQuantized: boolean;
}

function vectorsOf(blocks: Block[]): Vectors[] {
  return blocks.map(({ vectors }) => vectors as Vectors);
}

/** Whether both are views of the same arrays, whatever weights came with them. */
function areSameRows(a: Rows, b: Rows): boolean {
  if (a.count !== b.count || a.values !== b.values) return false;
  return a.kind === "dense" || (b.kind === "sparse" && a.offsets === b.offsets);
}

export class PairDistances {
  readonly space: Space;
  readonly candidates: Vectors;
  readonly blocks: Block[] = [];
  readonly slots: number = 0;
  /** Each slot's weight, in units of `weightUnit`. Padding weighs 0. */
  readonly weights: Float64Array;
  /** The first part's weight. Keeping it out of the sums lets whole numbers add up exactly. */
  readonly weightUnit: number;
  /** The memory that must stay free for loading the parts that are not kept. */
  readonly scratchBytes: number;
  /** What the screen reports for a distance of 1. */
  readonly screenPerDistance: number;
  readonly #quantization: Quantization;
  readonly #quantized: QuantizedRows;
  readonly #spans: Span[] = [];
  readonly #exact: ExactDistances;

  constructor(space: Space, candidates: Rows, demand: Demand) {
    const { arena } = space;
    this.space = space;
    this.candidates = space.load(candidates);
    this.#quantization = space.quantizationAround(this.candidates);
    this.#quantized = QuantizedRows.of(arena, this.candidates, this.#quantization);
    this.#exact = new ExactDistances(arena, this.candidates, space.distanceRule);
    this.screenPerDistance = space.rule.screenPerDistance(this.#quantization.lengthScale);

    for (const part of demand) {
      if (part.count === 0) continue;
      // It is written out so that every block has the same shape, which V8 optimizes.
      const { count, weight, load } = part;
      this.blocks.push({ count, weight, load, start: this.slots, vectors: undefined });
      this.slots += roundUp(part.count, GROUP_ROWS);
    }
    this.weights = arena.array<Float64Array>(Float64Array, this.slots).fill(0);
    this.weightUnit = this.blocks[0]?.weight || 1;
    this.scratchBytes = this.#loadBlocks(candidates);
  }

  /** Notes every weight and keeps the blocks that fit. Returns the room that the others need. */
  #loadBlocks(candidates: Rows): number {
    const { space, blocks } = this;
    const { arena, width } = space;
    const bytesOf = (count: number, bytesPerValue: number): number =>
      Vectors.bytesFor(count, width, bytesPerValue) + QuantizedRows.bytesFor(count, width);
    const mostRows = blocks.reduce((most, { count }) => Math.max(most, count), 0);
    const largest = bytesOf(mostRows, Float64Array.BYTES_PER_ELEMENT);
    let promised =
      ORACLE_BYTES_PER_SLOT * this.slots + ORACLE_BYTES_PER_CANDIDATE * candidates.count;
    const keepFree = (arena.available - promised) * (1 - RESIDENT_SHARE);
    const runs: Block[][] = [[]];
    let isFull = false;
    for (const block of blocks) {
      const rows = block.load();
      this.#weigh(block, rows.weights);
      if (areSameRows(rows, candidates)) {
        block.vectors = this.candidates;
        this.#spans.push({ blocks: [block], quantized: this.#quantized, isQuantized: true });
        runs.push([]);
        continue;
      }
      const isLast = block === blocks.at(-1);
      const needed = isLast ? FREE_SHARE_AFTER_LAST * keepFree : Math.max(keepFree, largest);
      const left = arena.available - promised - bytesOf(rows.count, space.bytesPerValue(rows));
      isFull ||= left < needed;
      if (isFull) continue;
      block.vectors = space.load(rows);
      promised += QuantizedRows.bytesFor(rows.count, width);
      runs[runs.length - 1].push(block);
    }
    for (const run of runs.filter(({ length }) => length > 0)) {
      const count = QuantizedRows.countOf(vectorsOf(run));
      const quantized = new QuantizedRows(arena, count, this.#quantization);
      this.#spans.push({ blocks: run, quantized, isQuantized: false });
    }
    return isFull ? largest : 0;
  }

  #weigh({ start, count, weight }: Block, own?: Float64Array): void {
    const factor = weight / this.weightUnit;
    if (own) for (let row = 0; row < count; row++) this.weights[start + row] = factor * own[row];
    else this.weights.fill(factor, start, start + count);
  }

  /** Whether the demand is the candidates and no more, so that each has its own number as slot. */
  get isSymmetric(): boolean {
    return this.blocks.length === 1 && this.blocks[0].vectors === this.candidates;
  }

  /** A copy of an array by slot, without the padding. */
  byRow<T extends Float64Array | Int32Array>(bySlot: T, type: new (length: number) => T): T {
    const rows = new type(this.blocks.reduce((total, { count }) => total + count, 0));
    let row = 0;
    for (const { start, count } of this.blocks) {
      rows.set(bySlot.subarray(start, start + count), row);
      row += count;
    }
    return rows;
  }

  withVectors<T>(block: Block, use: (vectors: Vectors) => T): T {
    if (block.vectors) return use(block.vectors);
    return this.space.arena.scoped(() => use(this.space.load(block.load())));
  }

  /** Writes `slots` lower bounds for each of the chosen candidates to a matrix at `address`. */
  screen(address: number, chosen: ArrayLike<number>): void {
    for (const span of this.#spans) {
      if (!span.isQuantized) span.quantized.refill(vectorsOf(span.blocks));
      span.isQuantized = true;
    }
    this.space.arena.scoped(() => this.#screen(this.#quantized.gather(chosen), address));
  }

  /** The same for every candidate. */
  screenAll(address: number): void {
    this.#screen(this.#quantized, address);
  }

  #screen(candidates: QuantizedRows, address: number): void {
    const { arena, rule } = this.space;
    const against = (rows: QuantizedRows, { start }: Block): void =>
      screen(arena, candidates, rows, rule.form, {
        address: address + BYTES_PER_CODE * start,
        stride: this.slots,
      });
    for (const { blocks, quantized, isQuantized } of this.#spans) {
      if (isQuantized) against(quantized, blocks[0]);
      // Rows that are screened once take turns in one place, since fresh memory is slow to touch.
      else for (const block of blocks) against(quantized.refill(vectorsOf([block])), block);
    }
    for (const block of this.blocks.filter(({ vectors }) => !vectors)) {
      this.withVectors(block, (vectors) =>
        against(QuantizedRows.of(arena, vectors, this.#quantization), block),
      );
    }
  }

  /** Fills in the exact distances from a candidate to the listed slots. */
  measure(candidate: number, measurement: Measurement): void {
    const exact = this.#exact;
    exact.setCandidate(candidate);
    for (let place = 0, done = 0; done < measurement.count; place++) {
      const block = this.blocks[place];
      if (measurement.slotAt(done) >= block.start + block.count) continue;
      done = this.withVectors(block, (vectors) =>
        exact.measure(vectors, block.start, measurement, done),
      );
    }
  }
}
