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
  readonly #messages: Set<string>;

  static async open({ files, ...request }: RangeSource, access: Access): Promise<RangeReader> {
    const messages = new Set<string>();
    const say = (message: string): void => void messages.add(message);
    const opened = files.map((ref) => {
      const { name, size } = ref;
      return { ...storedFile({ name, size, open: () => reopen(ref, access), report() {} }), ref };
    });
    return new RangeReader(
      await openReader(opened, { ...request, notice: say, warn: say }),
      messages,
    );
  }

  private constructor(reader: Reader, messages: Set<string>) {
    this.#reader = reader;
    this.#messages = messages;
  }

  /** Hands each batch to `keep`. Undefined if there is more to say than the opening said. */
  async read(
    range: InputRange,
    keep: (batch: Batch) => Promise<void>,
  ): Promise<RangeEnd | undefined> {
    const said = this.#messages.size;
    const tally = { rows: 0, lines: 0, total: 0 };
    this.#reader.items?.clear();
    for await (const batch of this.#reader.batches({ ...range, tally, isProvisional: true })) {
      if (this.#messages.size > said) return undefined;
      await keep(batch);
    }
    return this.#messages.size > said
      ? undefined
      : { tally, items: this.#reader.items?.allNames() };
  }
}
