import { grown } from "../base/grown.ts";
import { LIMITS } from "../base/limits.ts";
import { figure, refusal } from "../base/messages.ts";
import type { Tokenizer } from "../text/tokenizer.ts";

/**
 * Whole numbers below this are looked up in an array. Its pages cost no memory until they are
 * touched.
 */
const DIRECT = 2 ** 26;
const WHOLE = /^(0|[1-9]\d{0,8})$/;

/** A name whatever its case, its spacing and how its accents are composed. */
export function looseName(name: string): string {
  return name.normalize().toLowerCase().replace(/\s+/g, " ");
}

/** The names of some items, by their numbers. See the fields of `Items`. */
export interface ItemNames {
  keys: Int32Array;
  names: string[];
}

/**
 * Numbers the items of sets, or the nodes of a graph, in order of first appearance. Names are text:
 * 07 is not 7.
 */
export class Items {
  count = 0;
  /** Each holds the item's number plus one, so that 0 is "not yet seen". */
  direct = new Int32Array(2 ** 16);
  private readonly named = new Map<string, number>();
  /** The whole number that is the item's name, or minus one minus its place in `names`. */
  keys = new Int32Array(1024);
  private readonly names: string[] = [];
  private readonly input: string;
  private readonly onRespelled?: (first: string, other: string) => void;

  /**
   * With `onRespelled`, names that differ only in case or spacing are one item, and it hears of
   * each.
   */
  constructor(input: string, onRespelled?: (first: string, other: string) => void) {
    this.input = input;
    this.onRespelled = onRespelled;
  }

  /** -1 for a blank cell. */
  ofCell(row: Tokenizer, cell: number): number {
    const whole = row.wholes[cell];
    if (whole >= 0 && whole < DIRECT) return this.ofWhole(whole);
    const name = row.text(cell).trim();
    return name === "" ? -1 : this.ofName(name);
  }

  ofName(name: string): number {
    const known = this.named.get(name);
    if (known !== undefined) return known;
    if (WHOLE.test(name) && Number(name) < DIRECT) return this.ofWhole(Number(name));
    if (this.named.size >= LIMITS.names) {
      throw refusal(
        this.input,
        `it names more items than the limit of ${figure(LIMITS.names)}; number them from 0`,
      );
    }
    const key = this.onRespelled ? looseName(name) : name.normalize();
    const similar = this.named.get(key);
    if (similar !== undefined && name !== this.name(similar))
      this.onRespelled?.(this.name(similar), name);
    const item = similar ?? this.added(-this.names.push(name));
    this.named.set(key, item);
    this.named.set(name, item);
    return item;
  }

  /** The number of an item that has been seen. */
  find(name: string): number | undefined {
    if (!WHOLE.test(name) || Number(name) >= DIRECT) return this.named.get(name);
    return this.direct[Number(name)] > 0 ? this.direct[Number(name)] - 1 : undefined;
  }

  name(item: number): string {
    const key = this.keys[item];
    return key >= 0 ? String(key) : this.names[-key - 1].normalize();
  }

  allNames(): ItemNames {
    return { keys: this.keys.slice(0, this.count), names: [...this.names] };
  }

  /** The numbers of items that were first numbered elsewhere. New ones are added in their order. */
  numbersOf({ keys, names }: ItemNames): Uint32Array {
    const numbers = new Uint32Array(keys.length);
    for (let item = 0; item < keys.length; item++) {
      const key = keys[item];
      numbers[item] = key >= 0 ? this.ofWhole(key) : this.ofName(names[-key - 1]);
    }
    return numbers;
  }

  /** Starts again from 0. */
  clear(): void {
    for (const key of this.keys.subarray(0, this.count)) if (key >= 0) this.direct[key] = 0;
    this.named.clear();
    this.names.length = 0;
    this.count = 0;
  }

  /** Makes room for so many more items. */
  reserve(more: number): void {
    if (this.count + more > this.keys.length) this.keys = grown(this.keys, 2 * (this.count + more));
  }

  private ofWhole(whole: number): number {
    if (whole >= this.direct.length) this.direct = grown(this.direct, Math.min(DIRECT, 4 * whole));
    if (this.direct[whole] === 0) this.direct[whole] = this.added(whole) + 1;
    return this.direct[whole] - 1;
  }

  private added(key: number): number {
    this.reserve(1);
    this.keys[this.count] = key;
    return this.count++;
  }
}
