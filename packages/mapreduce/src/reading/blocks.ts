/**
 * Once an input is read it is a list of blocks: consecutive elements, cut wherever the reading
 * happened to cut them. Those cuts depend on the format and on who read it, so nothing may depend
 * on them. Later tasks are each given a span, which is cut by index, and get its elements from
 * whichever blocks hold them.
 */
import { type Elements, positions, type Rows, sliceRows } from "@greedi/core";
import { matrixRows } from "@greedi/formats/ranges";
import type { PlacedMatrix } from "../spec.ts";
import type { ReadingHost } from "./host.ts";

/** Apart from `start` and `count`, the fields name blobs. */
export interface Block {
  start: number;
  count: number;
  /** The rows of a matrix are not stored, since its file gives them as quickly. */
  rows: string | PlacedMatrix;
  /** The whole input's numbers for the block's own numbers of items. */
  items?: string;
  attributes?: string;
  ids?: string;
}

/** The elements from `start` up to `end`, and the blocks that hold them. */
export interface Span {
  start: number;
  end: number;
  /** The whole input's. */
  width: number;
  blocks: Block[];
}

/** Blobs of blocks are needed only until the input is keyed. */
export const BLOCK_PREFIX = "block-";

/** Where the span and the block overlap, counted from the block's start. */
export function overlap(span: Span, block: Block): { from: number; to: number } {
  return {
    from: Math.max(0, span.start - block.start),
    to: Math.min(block.count, span.end - block.start),
  };
}

/** Stands in for rows that are left in their file. */
export function omittedRows(count: number): Rows {
  return { kind: "dense", count, width: 0, values: new Uint8Array() };
}

export interface Wanted {
  /** Without them, the elements get rows of no width. */
  omitsRows?: boolean;
  attributes?: boolean;
  /** Gives room for rows from a file. Without it, a batch is valid only until the next. */
  allocate?: (length: number) => Uint8Array;
}

export type BlockHost = Pick<ReadingHost, "access" | "read" | "pause">;

/** A span's elements, in batches. */
export async function* elementsOf(
  span: Span,
  host: BlockHost,
  wanted: Wanted = {},
): AsyncGenerator<Elements> {
  for (const block of span.blocks) {
    const hasColumns = wanted.attributes && block.attributes !== undefined;
    const columns = hasColumns ? await host.read<Float64Array[]>(block.attributes as string) : [];
    let { from } = overlap(span, block);
    for await (const rows of rowsOf(span, block, host, wanted)) {
      await host.pause?.();
      const attributes = columns.map((column) => column.subarray(from, from + rows.count));
      yield { index: positions(rows.count, block.start + from), rows, attributes };
      from += rows.count;
    }
  }
}

async function* rowsOf(
  span: Span,
  block: Block,
  host: BlockHost,
  { omitsRows, allocate }: Wanted,
): AsyncGenerator<Rows> {
  const { from, to } = overlap(span, block);
  if (omitsRows) {
    yield omittedRows(to - from);
  } else if (typeof block.rows === "string") {
    const rows = sliceRows(await host.read<Rows>(block.rows), from, to);
    if (rows.kind === "dense") return yield rows;
    const numbers = block.items && (await host.read<Uint32Array>(block.items));
    const items = numbers ? renumbered(rows.items, numbers) : rows.items;
    yield { ...rows, width: span.width, items };
  } else {
    const first = block.start - block.rows.start;
    yield* matrixRows(block.rows, { start: first + from, end: first + to }, host.access, allocate);
  }
}

function renumbered(items: Uint32Array, numbers: Uint32Array): Uint32Array {
  const result = new Uint32Array(items.length);
  for (let entry = 0; entry < items.length; entry++) result[entry] = numbers[items[entry]];
  return result;
}
