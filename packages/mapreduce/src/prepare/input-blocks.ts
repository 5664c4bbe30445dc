import type { Elements } from "@greedi/core";
import type { JobHooks } from "../job.ts";
import { type Block, type BlockHost, elementsOf, type Span } from "../reading/blocks.ts";
import type { RowsSummary } from "../reading/read.ts";
import type { ReadingKind, SummaryOf, WorkOf } from "../reading/run.ts";
import type { ReadingRunner } from "../reading/runner.ts";
import type { PlacedMatrix } from "../spec.ts";

/** A pass gives a task this many values and rows, unless that would make more tasks than this. */
const PASS_VALUES = 2 ** 23;
const PASS_ROWS = 2 ** 13;
const MOST_PASS_TASKS = 1024;

/** One data set once it is read: what it holds, and the blocks in which tasks find it. */
export class InputBlocks {
  readonly name: string;
  /** Tells its blobs from those of the job's other data set. */
  readonly role: "input" | "represent";
  runner: ReadingRunner;
  count = 0;
  width = 0;
  hasIds = false;
  kind: "dense" | "sparse" | "sets" = "dense";
  /**
   * The values that rows hold, and the bytes of each once a row is dense. Neither depends on the
   * file's encoding.
   */
  entries = 0;
  bytesPerValue = 1;
  /** The least that a reading task's machine could map into memory. */
  mappableBytes = Number.POSITIVE_INFINITY;
  readonly blocks: (Block & { rowBytes: number })[] = [];
  readonly #hooks: JobHooks;
  #tasks = 0;

  constructor(name: string, role: InputBlocks["role"], runner: ReadingRunner, hooks: JobHooks) {
    this.name = name;
    this.role = role;
    this.runner = runner;
    this.#hooks = hooks;
  }

  append(blobs: Omit<Block, "start" | "count">, { count, entries, shape }: RowsSummary): void {
    const valueBytes = shape.values?.BYTES_PER_ELEMENT ?? 0;
    const bytes = entries * (valueBytes + (shape.kind === "sparse" ? 4 : 0));
    this.blocks.push({ ...blobs, start: this.count, count, rowBytes: bytes / count });
    this.count += count;
    this.width = Math.max(this.width, shape.width);
    this.hasIds = blobs.ids !== undefined;
    this.kind = shape.values ? shape.kind : "sets";
    this.entries += entries;
    this.bytesPerValue = Math.max(this.bytesPerValue, valueBytes);
  }

  /** The files, if all the rows are read from those. */
  matrices(): PlacedMatrix[] | undefined {
    const sources = [...new Set(this.blocks.map(({ rows }) => rows))];
    return sources.every((source) => typeof source !== "string") ? sources : undefined;
  }

  span(start: number, end: number): Span {
    const blocks = this.blocks.slice(this.#blockOf(start), this.#blockOf(end - 1) + 1);
    return { start, end, width: this.width, blocks };
  }

  /**
   * Spans of so many rows. The default depends on the data alone, since sums depend on the cuts.
   */
  spans(rows?: number): Span[] {
    const step =
      rows ??
      Math.ceil(
        Math.max(PASS_ROWS, PASS_VALUES / Math.max(1, this.width), this.count / MOST_PASS_TASKS),
      );
    return Array.from({ length: Math.ceil(this.count / step) }, (_, place) =>
      this.span(place * step, Math.min(this.count, (place + 1) * step)),
    );
  }

  /** The summaries of a round of tasks, in order. */
  run<K extends ReadingKind>(kind: K, works: WorkOf<K>[]): AsyncIterable<SummaryOf<K>> {
    const tasks = works.map((work) => ({
      id: `${kind}-${this.role}-${this.#tasks++}`,
      kind,
      work,
    }));
    return this.runner.run(tasks) as AsyncIterable<SummaryOf<K>>;
  }

  /** The same for tasks that go through all the rows, with their progress shown as a stage. */
  async *pass<K extends ReadingKind>(
    stage: string,
    kind: K,
    works: (WorkOf<K> & { span: Span })[],
  ): AsyncGenerator<SummaryOf<K>> {
    let place = 0;
    for await (const summary of this.run(kind, works)) {
      this.#hooks.onProgress?.({ stage, done: works[place++].span.end, total: this.count });
      this.#hooks.signal?.throwIfAborted();
      yield summary;
    }
  }

  /** The elements with these indices, each once and in the order of the input. */
  async take(wanted: number[]): Promise<Elements> {
    const indices = Uint32Array.from(new Set(wanted)).sort();
    const places = new Set(indices.length > 0 ? indices.map((index) => this.#blockOf(index)) : [0]);
    const blocks = Array.from(places, (place) => this.blocks[place]);
    const span = { start: 0, end: this.count, width: this.width, blocks };
    let taken!: Elements;
    for await (taken of this.run("take", [{ span, indices }]));
    return taken;
  }

  /** The ids of each block in turn. */
  async *ids(): AsyncGenerator<string[]> {
    for (const { ids } of this.blocks) if (ids) yield await this.runner.read<string[]>(ids);
  }

  /** All the elements, through this process. A batch is valid until the next one is asked for. */
  async *stream(stage: string): AsyncGenerator<{ elements: Elements; ids?: string[] }> {
    for (const block of this.blocks) {
      const ids = block.ids ? await this.runner.read<string[]>(block.ids) : undefined;
      const span = this.span(block.start, block.start + block.count);
      for await (const elements of elementsOf(span, this.#host(), { attributes: true })) {
        this.#hooks.signal?.throwIfAborted();
        const from = elements.index[0] - block.start;
        yield { elements, ids: ids?.slice(from, from + elements.rows.count) };
      }
      this.#hooks.onProgress?.({ stage, done: span.end, total: this.count });
    }
  }

  /** The same without the rows, which then need not be read. */
  attributes(): AsyncIterable<Pick<Elements, "index" | "attributes">> {
    return elementsOf(this.span(0, this.count), this.#host(), {
      attributes: true,
      omitsRows: true,
    });
  }

  #host(): BlockHost {
    return { access: "anywhere", read: (name) => this.runner.read(name) };
  }

  #blockOf(index: number): number {
    let low = 0;
    let high = this.blocks.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (this.blocks[middle].start <= index) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
