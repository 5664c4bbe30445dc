import { type Elements, randomStream, take } from "@greedi/core";
import { encode, IDS_PER_BLOB, INITIAL_BLOB, idsBlob, STATISTICS_BLOB } from "../blobs.ts";
import type { JobSpec } from "../spec.ts";
import type { BlobStore } from "../store.ts";
import { Gatherer } from "./gather.ts";
import { type LoadedJob, measure } from "./load.ts";
import { PartWriter } from "./part-writer.ts";
import { randomKeyer, shardKeyer } from "./partition.ts";
import { PART_ROWS, type Sizing } from "./sizing.ts";

const MOST_PARTS = 4096;

/** Draws exactly `size` of `count` rows in one pass, each subset equally likely (Knuth's Algorithm S). */
function sampler(size: number, count: number, seed: number): (batch: Elements) => Elements {
  const random = randomStream(seed, "sample");
  let wanted = size;
  return (batch) => {
    const rows: number[] = [];
    for (let row = 0; row < batch.index.length; row++) {
      if (random() * (count - batch.index[row]) >= wanted) continue;
      rows.push(row);
      wanted--;
    }
    return take(batch, rows);
  };
}

/** Stores all that tasks read. `onBatch` sees the input go by, and must copy what it keeps. */
export async function upload(
  loaded: LoadedJob,
  sizing: Sizing,
  store: BlobStore,
  onBatch?: (batch: Elements) => void,
): Promise<Pick<JobSpec, "input" | "represent" | "sample">> {
  const { input, represent } = loaded;
  const { seed = 0 } = loaded.job.options;
  await store.put(STATISTICS_BLOB, encode(await measure(loaded)));

  const randomParts = (name: string, count: number): PartWriter => {
    const parts = Math.min(MOST_PARTS, Math.ceil(count / PART_ROWS));
    return new PartWriter(store, name, parts, randomKeyer(seed, `${name} part`, parts));
  };
  const draw = sampler(sizing.sample ?? 0, (represent ?? input).count, seed);
  const sample = sizing.sample ? randomParts("sample", sizing.sample) : undefined;

  const shards = new PartWriter(store, "shard", sizing.shards, shardKeyer(loaded, sizing.shards));
  const initial = new Gatherer(loaded.initial);
  let ids: string[] = [];
  for await (const batch of input.batches("key")) {
    const { elements } = batch;
    onBatch?.(elements);
    initial.add(elements);
    if (!represent) await sample?.add(draw(elements));
    for (const [row, id] of (batch.ids ?? []).entries()) {
      if (ids.push(id) < IDS_PER_BLOB && elements.index[row] < input.count - 1) continue;
      await store.put(idsBlob(elements.index[row]), encode(ids));
      ids = [];
    }
    if (await shards.add(elements)) input.release();
  }
  input.close();
  if (loaded.initial.length > 0) await store.put(INITIAL_BLOB, encode(initial.finish()));
  const stored = await shards.finish();

  const demand = represent && randomParts("represent", represent.count);
  for await (const { elements } of represent?.batches("key") ?? []) {
    await sample?.add(draw(elements));
    if (await demand?.add(elements)) represent?.release();
  }
  return {
    input: stored,
    represent: await demand?.finish(),
    sample:
      sizing.sample === 0
        ? { name: "sample", pieces: 0, bytes: 0, sizes: [] }
        : await sample?.finish(),
  };
}
