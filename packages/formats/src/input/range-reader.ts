// A task's side of a split input. split.ts explains the whole.
import type { Batch } from "@greedi/core";
import type { InputRange, RangeSource, Tally } from "../base/ranges.ts";
import { type Access, reopen } from "../io/access.ts";
import { storedFile } from "../io/file.ts";
import type { ItemNames } from "../items/items.ts";
import type { Reader } from "../tables/reader.ts";
import { openReader } from "./registry.ts";

/** What a range held, beside its batches. */
export interface RangeEnd {
  tally: Tally;
  /** For sets, whose items each range numbers by itself. */
  items?: ItemNames;
}

/** Reads ranges of one input. After a doubt or a failure it must not be used again. */
export class RangeReader {
  readonly #reader: Reader;
  readonly #doubts: { count: number };

  static async open({ files, ...request }: RangeSource, access: Access): Promise<RangeReader> {
    const doubts = { count: 0 };
    const doubt = (): void => void doubts.count++;
    const opened = files.map((ref) => {
      const { name, size } = ref;
      return { ...storedFile({ name, size, open: () => reopen(ref, access), report() {} }), ref };
    });
    const reader = await openReader(opened, { ...request, notice: doubt, warn: doubt });
    // The submitter has said all that the opening says.
    doubts.count = 0;
    return new RangeReader(reader, doubts);
  }

  private constructor(reader: Reader, doubts: { count: number }) {
    this.#reader = reader;
    this.#doubts = doubts;
  }

  /** Hands each batch to `keep`. Undefined if the range is doubtful. */
  async read(
    range: InputRange,
    keep: (batch: Batch) => Promise<void>,
  ): Promise<RangeEnd | undefined> {
    const doubts = this.#doubts;
    const doubt = (): void => void doubts.count++;
    const tally = { rows: 0, lines: 0, total: 0 };
    this.#reader.items?.clear();
    for await (const batch of this.#reader.batches({ ...range, tally, doubt })) {
      if (doubts.count > 0) return undefined;
      await keep(batch);
    }
    return doubts.count > 0 ? undefined : { tally, items: this.#reader.items?.allNames() };
  }
}
