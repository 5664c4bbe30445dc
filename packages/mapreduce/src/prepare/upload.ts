import { deriveSeed, sum } from "@greedi/core";
import { encode, IDS_PER_BLOB, INITIAL_BLOB, STATISTICS_BLOB } from "../blobs.ts";
import type { Span } from "../reading/blocks.ts";
import type { Draw, Partition } from "../reading/key.ts";
import type { JobSpec, PlacedMatrix, StoredParts } from "../spec.ts";
import type { BlobStore } from "../store.ts";
import type { InputBlocks } from "./input-blocks.ts";
import type { LoadedJob } from "./load.ts";
import { measure } from "./measure.ts";
import { shardKeying } from "./partition.ts";
import { sampleDraw } from "./sample.ts";
import { PART_ROWS, type Sizing } from "./sizing.ts";

const MOST_PARTS = 4096;
/** How much a task gathers before it partitions it. More makes fewer, larger pieces. */
const WINDOW_BYTES = 96 * 2 ** 20;
const IDS_PER_TASK = 64 * IDS_PER_BLOB;
/** To gather a part from its files is to open each of them. */
const MOST_FILES_IN_PLACE = 8;

/** The files from which tasks are to gather the rows, if those need not be copied. */
function filesInPlace(input: InputBlocks): PlacedMatrix[] | undefined {
  const matrices = input.runner.sharesFiles ? input.matrices() : undefined;
  if (!matrices || matrices.length > MOST_FILES_IN_PLACE) return undefined;
  const isLocal = matrices.every(({ file }) => !/^s3:\/\//i.test(file.location));
  const fits = sum(matrices.map(({ file }) => file.size)) <= input.mappableBytes;
  return isLocal && fits ? matrices : undefined;
}

/** Spans of about `bytes` each. Where they are cut changes no part. */
function windowsOf(input: InputBlocks, bytes: number, rowBytes: (own: number) => number): Span[] {
  const cuts = [0];
  let room = bytes;
  for (const block of input.blocks) {
    const each = rowBytes(block.rowBytes);
    let left = block.count;
    while (left * each > room) {
      left -= Math.max(1, Math.floor(room / each));
      cuts.push(block.start + block.count - left);
      room = bytes;
    }
    room -= left * each;
  }
  if (cuts.at(-1) !== input.count) cuts.push(input.count);
  return cuts.slice(1).map((end, place) => input.span(cuts[place], end));
}

/** A task is told only of the drawn indices that lie in its span. */
function within({ start, end }: Span, partition: Partition): Partition {
  if (partition.draw?.by !== "index") return partition;
  const indices = partition.draw.indices.filter((index) => index >= start && index < end);
  return { ...partition, draw: { by: "index", indices } };
}

/** Partitions a data set in several ways, in one round. */
async function storeParts(
  loaded: LoadedJob,
  input: InputBlocks,
  partitions: Partition[],
): Promise<StoredParts[]> {
  const matrices = filesInPlace(input);
  const besideRow = 8 * (1 + loaded.columns.requests.length);
  const { rangeBytes } = loaded.job;
  const windowBytes = rangeBytes ? 4 * rangeBytes : WINDOW_BYTES;
  const spans = windowsOf(input, windowBytes, (own) => besideRow + (matrices ? 0 : own));
  const works = spans.map((span, piece) => ({
    span,
    piece,
    partitions: partitions.map((each) => within(span, each)),
    storesRows: !matrices,
  }));
  const stored = partitions.map(
    ({ name, parts }): StoredParts => ({
      name,
      pieces: spans.length,
      bytes: 0,
      sizes: new Array(parts).fill(0),
      ...(matrices && { matrices }),
    }),
  );
  for await (const summary of input.pass("key", "key", works)) {
    for (const [place, { sizes, bytes }] of summary.entries()) {
      stored[place].bytes += bytes;
      for (const [part, size] of sizes.entries()) stored[place].sizes[part] += size;
    }
  }
  return stored;
}

/** Stores all that the job's tasks read. */
export async function upload(
  loaded: LoadedJob,
  sizing: Sizing,
  store: BlobStore,
): Promise<Pick<JobSpec, "input" | "represent" | "sample">> {
  const { input, represent, initial } = loaded;
  const { seed = 0 } = loaded.job.options;
  await store.put(STATISTICS_BLOB, encode(await measure(loaded)));
  if (initial.length > 0) await store.put(INITIAL_BLOB, encode(await input.take(initial)));
  if (input.hasIds) for await (const _ of input.run("storeIds", input.spans(IDS_PER_TASK)));

  const randomParts = (name: string, count: number, draw?: Draw): Partition => ({
    name,
    parts: Math.min(MOST_PARTS, Math.ceil(count / PART_ROWS)),
    keying: { by: "hash", derivedSeed: deriveSeed(seed, `${name} part`) },
    draw,
  });
  const { shards: parts, sample: size } = sizing;
  const shards: Partition = { name: "shard", parts, keying: shardKeying(loaded, parts) };
  const { count } = represent ?? input;
  const samples = size ? [randomParts("sample", size, sampleDraw(loaded, size))] : [];
  const empty = size === 0 ? { name: "sample", pieces: 0, bytes: 0, sizes: [] } : undefined;
  if (!represent) {
    const [stored, sample = empty] = await storeParts(loaded, input, [shards, ...samples]);
    return { input: stored, sample };
  }
  const [stored] = await storeParts(loaded, input, [shards]);
  const demand = randomParts("represent", count);
  const [represented, sample = empty] = await storeParts(loaded, represent, [demand, ...samples]);
  return { input: stored, represent: represented, sample };
}
