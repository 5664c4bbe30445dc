import { type Elements, randomStream, take } from "@greedi/core";
import { encode, IDS_PER_BLOB, INITIAL_BLOB, idsBlob, STATISTICS_BLOB } from "../blobs.ts";
import type { JobSpec } from "../spec.ts";
import type { BlobStore } from "../store.ts";
import { Dealer } from "./dealer.ts";
import { Gatherer } from "./gather.ts";
import { randomKeyer, shardKeyer } from "./partition.ts";
import { PART_ROWS, type Sizing } from "./sizing.ts";
import { measure, type Study } from "./study.ts";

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
  study: Study,
  sizing: Sizing,
  store: BlobStore,
  onBatch?: (batch: Elements) => void,
): Promise<Pick<JobSpec, "input" | "represent" | "sample">> {
  const { input, represent } = study;
  const { seed = 0 } = study.job.options;
  await store.put(STATISTICS_BLOB, encode(await measure(study)));

  const dealAtRandom = (name: string, count: number): Dealer => {
    const parts = Math.min(MOST_PARTS, Math.ceil(count / PART_ROWS));
    return new Dealer(store, name, parts, randomKeyer(seed, `${name} part`, parts));
  };
  const draw = sampler(sizing.sample ?? 0, (represent ?? input).count, seed);
  const sample = sizing.sample ? dealAtRandom("sample", sizing.sample) : undefined;

  const shards = new Dealer(store, "shard", sizing.shards, shardKeyer(study, sizing.shards));
  const initial = new Gatherer(study.initial);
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
  if (study.initial.length > 0) await store.put(INITIAL_BLOB, encode(initial.finish()));
  const dealt = await shards.finish();

  const audience = represent && dealAtRandom("represent", represent.count);
  for await (const { elements } of represent?.batches("key") ?? []) {
    await sample?.add(draw(elements));
    if (await audience?.add(elements)) represent?.release();
  }
  return {
    input: dealt,
    represent: await audience?.finish(),
    sample:
      sizing.sample === 0
        ? { name: "sample", pieces: 0, bytes: 0, sizes: [] }
        : await sample?.finish(),
  };
}
