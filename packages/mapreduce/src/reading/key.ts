// Sends a span's elements to their parts, and stores one piece of each part.
import {
  type Elements,
  narrowed,
  partitionElements,
  positions,
  take,
  uniformAt,
} from "@greedi/core";
import { decode, encodeBlank, pieceBlob } from "../blobs.ts";
import type { NamedBlob } from "../store.ts";
import { elementsOf, type Span, type Wanted } from "./blocks.ts";
import type { ReadingHost } from "./host.ts";

/** How an element's part is found. */
export type Keying =
  /**
   * Uniform and independent, as the proof needs, and a function of the seed and the index alone.
   */
  | { by: "hash"; derivedSeed: number }
  | { by: "round-robin" }
  | { by: "block"; count: number }
  /** `parts` has the part of each label, by its code. */
  | { by: "label"; attribute: number; parts: Uint32Array };

/** How a sample is drawn. */
export type Draw =
  /** In rising order. */
  | { by: "index"; indices: Uint32Array }
  /**
   * A row's chance is its weight over `threshold`, up to 1, and its weight is then divided by that
   * chance. Sums over the sample are right on average, and no heavy row is left out.
   */
  | { by: "weight"; attribute: number; threshold: number; derivedSeed: number };

/** One set of parts. */
export interface Partition {
  name: string;
  parts: number;
  keying: Keying;
  /** Without one, it takes all the elements. */
  draw?: Draw;
}

export interface KeyWork {
  span: Span;
  piece: number;
  partitions: Partition[];
  /** Otherwise the rows are left in their files. */
  storesRows: boolean;
}

/** What one partition's pieces hold. */
export interface Pieces {
  sizes: Uint32Array;
  bytes: number;
}

export function keysOf({ keying, parts }: Partition, { index, attributes }: Elements): Uint32Array {
  if (keying.by === "round-robin") return index.map((each) => each % parts);
  if (keying.by === "block") return index.map((each) => (each * parts) / keying.count);
  if (keying.by === "label")
    return Uint32Array.from(attributes[keying.attribute], (code) => keying.parts[code]);
  const keys = new Uint32Array(index.length);
  const { derivedSeed } = keying;
  for (let row = 0; row < keys.length; row++)
    keys[row] = uniformAt(derivedSeed, index[row]) * parts;
  return keys;
}

/** The sampled elements of consecutive batches. */
function drawn(batches: Elements[], draw: Draw): Elements[] {
  let next = 0;
  return batches.map((batch) => {
    const { index } = batch;
    if (draw.by === "index") {
      const rows: number[] = [];
      while (draw.indices[next] < index[0] + index.length)
        rows.push(draw.indices[next++] - index[0]);
      return take(batch, rows);
    }
    const { attribute, threshold, derivedSeed } = draw;
    const isDrawn = (row: number): boolean =>
      uniformAt(derivedSeed, index[row]) * threshold < batch.attributes[attribute][row];
    const taken = take(batch, positions(index.length).filter(isDrawn));
    taken.attributes[attribute] = taken.attributes[attribute].map((own) =>
      Math.max(own, threshold),
    );
    return taken;
  });
}

export async function key(host: ReadingHost, work: KeyWork): Promise<Pieces[]> {
  const batches: Elements[] = [];
  const wanted: Wanted = {
    omitsRows: !work.storesRows,
    attributes: true,
    allocate: (length) => host.memory.take(length),
  };
  for await (const batch of elementsOf(work.span, host, wanted))
    batches.push({ ...batch, rows: narrowed(batch.rows) });

  const blobs: NamedBlob[] = [];
  const pieces = work.partitions.map((partition): Pieces => {
    const sizes = new Uint32Array(partition.parts);
    let bytes = 0;
    let part = 0;
    // Each part's arrays lie in its blob from the start, which saves copying them there.
    const allocate = (shape: Elements): Elements => {
      const blob = encodeBlank(shape, (length) => host.allocate(length));
      blobs.push([pieceBlob(partition.name, part, work.piece), blob]);
      sizes[part++] = shape.rows.count;
      bytes += blob.length;
      return decode(blob);
    };
    const own = partition.draw ? drawn(batches, partition.draw) : batches;
    partitionElements(own, (batch) => keysOf(partition, batch), partition.parts, allocate);
    return { sizes, bytes };
  });
  await host.put(blobs);
  return pieces;
}
