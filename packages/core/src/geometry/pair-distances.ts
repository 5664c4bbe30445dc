import {
  BYTES_PER_CODE,
  ExactDistances,
  type Quantization,
  QuantizedRows,
  roundUp,
  screen,
  type Vectors,
} from "@greedi/kernels";
import { OPTIMIZER_BYTES } from "../oracle.ts";
import type { Rows } from "../rows.ts";
import type { Demand, DemandPart } from "./demand.ts";
import type { Space } from "./space.ts";

/** The share of the free memory that demand rows may keep. The rest are loaded again whenever they are needed. */
const RESIDENT_SHARE = 0.6;
/** What an oracle will need for each slot: its demand state, two measurements, and the smallest batch of distances. */
const ORACLE_BYTES_PER_SLOT = 104;
/** And for each candidate: its place in the cache, its first bound, and an optimizer's share. */
const ORACLE_BYTES_PER_CANDIDATE = 24 + OPTIMIZER_BYTES;

/** A part of the demand. Its rows take the slots from `start` on, padded to a multiple of 8. */
export interface Block extends DemandPart {
  start: number;
  /** If they stay in memory. */
  vectors?: Vectors;
}

/** Consecutive blocks that stay in memory. They are screened as one, so that helpers are called once for them all. */
interface Span {
  blocks: Block[];
  quantized: QuantizedRows;
  isQuantized: boolean;
}

function vectorsOf(blocks: Block[]): Vectors[] {
  return blocks.map(({ vectors }) => vectors as Vectors);
}

/** The distances between a list of candidates and some demand rows: lower bounds in bulk, and exact values one by one. */
export class PairDistances {
  readonly space: Space;
  readonly candidates: Vectors;
  readonly blocks: Block[] = [];
  readonly slots: number = 0;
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
      // Written out, so that every block has the same shape for the optimizer.
      const { count, weight, load } = part;
      this.blocks.push({ count, weight, load, start: this.slots, vectors: undefined });
      this.slots += roundUp(part.count, 8);
    }
    this.scratchBytes = this.#keepWhatFits(candidates);
  }

  /** Returns the memory needed to load the other blocks. */
  #keepWhatFits(candidates: Rows): number {
    const { space, blocks } = this;
    const { arena, width } = space;
    const groupBytes = (count: number): number => (count + 8) * QuantizedRows.bytesPerRow(width);
    const bytesOf = (count: number, bytesPerValue: number): number =>
      (count + 8) * (width * bytesPerValue + 16) + groupBytes(count) + 32 * width + 1024;
    const largest = bytesOf(
      blocks.reduce((most, { count }) => Math.max(most, count), 0),
      8,
    );
    let promised =
      ORACLE_BYTES_PER_SLOT * this.slots + ORACLE_BYTES_PER_CANDIDATE * candidates.count;
    const keepFree = (arena.available - promised) * (1 - RESIDENT_SHARE);
    const runs: Block[][] = [[]];
    for (const block of blocks) {
      const rows = block.load();
      if (rows === candidates) {
        block.vectors = this.candidates;
        this.#spans.push({ blocks: [block], quantized: this.#quantized, isQuantized: true });
        runs.push([]);
        continue;
      }
      // Keeping the last part frees the room that loading it again would take.
      const needed = block === blocks.at(-1) ? keepFree / 4 : Math.max(keepFree, largest);
      if (arena.available - promised - bytesOf(rows.count, space.bytesPerValue(rows)) < needed)
        break;
      block.vectors = space.load(rows);
      promised += groupBytes(rows.count);
      runs[runs.length - 1].push(block);
    }
    for (const run of runs.filter(({ length }) => length > 0)) {
      const quantized = new QuantizedRows(
        arena,
        QuantizedRows.countOf(vectorsOf(run)),
        this.#quantization,
      );
      this.#spans.push({ blocks: run, quantized, isQuantized: false });
    }
    return blocks.every(({ vectors }) => vectors) ? 0 : largest;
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
      // Rows that are screened once take turns in the same memory, since fresh memory is slow to touch.
      else for (const block of blocks) against(quantized.refill(vectorsOf([block])), block);
    }
    for (const block of this.blocks.filter(({ vectors }) => !vectors)) {
      this.withVectors(block, (vectors) =>
        against(QuantizedRows.of(arena, vectors, this.#quantization), block),
      );
    }
  }

  /** Writes the exact distances from a candidate to the first `count` slots of a list. */
  measure(candidate: number, list: Uint32Array, count: number, distances: Float64Array): void {
    const listAt = list.byteOffset;
    const distancesAt = distances.byteOffset;
    const exact = this.#exact;
    exact.setCandidate(candidate);
    for (let place = 0, done = 0; done < count; place++) {
      const block = this.blocks[place];
      if (list[2 * done] >= block.start + block.count) continue;
      done = this.withVectors(block, (vectors) =>
        exact.measure(vectors, block.start, listAt, done, count, distancesAt),
      );
    }
  }
}
