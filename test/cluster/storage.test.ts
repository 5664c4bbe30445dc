import { mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { CHUNK_BYTES } from "../../packages/cluster/src/blobs/redis-objects.ts";
import { Upload } from "../../packages/cluster/src/blobs/upload.ts";
import { Cluster } from "../../packages/cluster/src/jobs/cluster.ts";
import { newJobId } from "../../packages/cluster/src/state/keys.ts";
import { embeddedAnswer, writePoints } from "../support/jobs.ts";
import { startRedis } from "../support/redis.ts";
import { lendTenant, useScene } from "../support/scene.ts";
import { until } from "../support/until.ts";

const scene = useScene();
const { folder, job } = scene;
const newStore = () => mkdtempSync(join(folder, "store-"));

/** An upload that has begun, and whose submitter does no more than the test does for it. */
async function beginUpload(store?: string) {
  const tenant = await scene.tenant();
  const cluster = await Cluster.open({ redis: scene.url(), prefix: tenant.prefix });
  onTestFinished(() => cluster.close());
  const id = newJobId();
  const blobs = cluster.storage.at(id, store);
  await blobs.objects.create();
  await cluster.records.beginUpload(id, "input", store);
  async function put(...named: [string, Uint8Array][]) {
    const upload = new Upload(blobs);
    for (const [name, bytes] of named) await upload.put(name, bytes);
    await upload.flush();
  }
  return { tenant, cluster, id, blobs, put };
}

test.each(["Redis", "a folder"])(
  "blobs of awkward sizes come back whole and aligned from %s",
  async (place) => {
    const { blobs, put } = await beginUpload(place === "Redis" ? undefined : newStore());
    const source = new Uint8Array(9 * CHUNK_BYTES + 8).map((_, i) => i % 251);
    const sizes = [0, 1, 7, CHUNK_BYTES - 1, CHUNK_BYTES, CHUNK_BYTES + 1, 9 * CHUNK_BYTES + 5, 3];
    const named = sizes.map((size): [string, Uint8Array] => [
      `blob-${size}`,
      source.subarray(3, 3 + size),
    ]);
    await put(...named);
    const together = await Promise.all(named.map(([name]) => blobs.get(name)));
    for (const [place, [name, bytes]] of named.entries()) {
      for (const back of [together[place], await blobs.get(name)]) {
        const found = [back.byteOffset, back.buffer.byteLength, Buffer.compare(back, bytes)];
        expect(found).toEqual([0, bytes.length, 0]);
      }
    }
    await expect(blobs.get("absent")).rejects.toThrow("batch absent is missing");
  },
);

test.each(["Redis", "a folder"])(
  "an abandoned upload to %s expires, and never runs",
  async (place) => {
    const store = newStore();
    const { tenant, cluster, id, put } = await beginUpload(place === "Redis" ? undefined : store);
    await put(["shard-0", new Uint8Array(100)]);
    const worker = await tenant.worker();
    expect(await tenant.client.jobs()).toMatchObject([{ id, state: "uploading" }]);
    for (const key of await tenant.redis.keys(`*${id}*`))
      expect(await tenant.redis.pttl(key), key).toBeGreaterThan(0);

    await tenant.redis.pexpire(cluster.keys.record(id), 1);
    expect(await tenant.strayKeys()).toEqual([]);
    expect(readdirSync(store)).toEqual([]);
    expect(worker.logged("task started")).toEqual([]);

    // The submitter wakes up.
    await expect(put(["shard-1", new Uint8Array(100)])).rejects.toThrow();
    expect(await tenant.strayKeys()).toEqual([]);
    expect(readdirSync(store)).toEqual([]);
  },
);

test("an upload's lease is renewed, and a chunk that expired all the same is noticed", async () => {
  const { tenant, cluster, id, blobs, put } = await beginUpload();
  await put(["shard-0", new Uint8Array(100)]);
  const keys = await tenant.redis.keys(`*${id}*`);
  for (const key of keys) await tenant.redis.pexpire(key, 60_000);
  await Promise.all([cluster.records.renewUpload(id), blobs.expiring?.renew()]);
  for (const key of keys) expect(await tenant.redis.pttl(key), key).toBeGreaterThan(60_000);
  await tenant.redis.del(await tenant.chunkKeys());
  expect(await blobs.expiring?.isWhole()).toBe(false);
});

test("an upload that is aborted leaves nothing", async () => {
  const tenant = await scene.tenant();
  const controller = new AbortController();
  const rows = {
    kind: "dense" as const,
    count: 1000,
    width: 4,
    values: new Float32Array(4000).map((_, i) => i % 97),
  };
  const dataset = {
    name: "rows",
    async *read() {
      yield { rows, columns: [] };
    },
  };
  const monitor = await tenant.redis.monitor();
  onTestFinished(() => monitor.disconnect());
  monitor.on(
    "monitor",
    (_, [, key]) =>
      key?.startsWith(`${tenant.prefix}:blob:`) && controller.abort(new Error("stop")),
  );
  const submitted = tenant.client.submit(
    { dataset, options: { k: 2, shards: 200 } },
    { signal: controller.signal },
  );
  await expect(submitted).rejects.toThrow("stop");
  expect(await tenant.strayKeys()).toEqual([]);
});

test("--store runs a job that is larger than Redis' memory, and empties the folder", async () => {
  const redis = await startRedis();
  onTestFinished(() => redis.stop());
  const tenant = await lendTenant(redis.url);
  await tenant.redis.config("SET", "maxmemory", 4_000_000);
  const store = newStore();
  const large = [writePoints(folder, 20_000, 64), "-k", "3", "--shards", "16"];
  const id = await tenant.submit([...large, "--store", store]);
  expect(await tenant.chunkKeys()).toEqual([]);
  await tenant.worker(["--lock-seconds", "15"]);
  expect(await tenant.answer(id)).toEqual(await embeddedAnswer(large));
  expect(await tenant.strayKeys(id)).toEqual([]);
  expect(readdirSync(store)).toEqual([]);
});

test("a worker that has the shared folder elsewhere says so, and takes --store", async () => {
  const tenant = await scene.tenant();
  const store = newStore();
  const id = await tenant.submit([...job, "--store", store]);
  renameSync(store, `${store}-mounted`);
  const lost = await tenant.worker();
  expect(await tenant.failure(id)).toMatch(/is not at .*worker --store DIR/);
  await lost.stop("SIGTERM");
  await tenant.worker(["--store", `${store}-mounted`]);
  await tenant.client.retry(id);
  expect(await tenant.answer(id)).toEqual(await embeddedAnswer(job));
  await until("the folder to be emptied", () => readdirSync(`${store}-mounted`).length === 0);
});

test.each<[string, (file: string) => void]>([
  ["missing", (file) => rmSync(file)],
  ["corrupt", (file) => writeFileSync(file, "damage", { flag: "r+" })],
])("a file that is %s fails the job, and remove deletes the rest", async (problem, damage) => {
  const tenant = await scene.tenant();
  const store = newStore();
  const id = await tenant.submit([...job, "--store", store]);
  damage(join(store, `greedi-${id}`, readdirSync(join(store, `greedi-${id}`))[0]));
  await tenant.worker();
  expect(await tenant.failure(id)).toContain(`is ${problem}`);
  await tenant.client.remove(id);
  expect(readdirSync(store)).toEqual([]);
});

test("a store that cannot be written is named, and nothing is left", async () => {
  const tenant = await scene.tenant();
  const { code, stderr } = await tenant.run("submit", ...job, "--store", job[0]);
  expect({ code, stderr }).toEqual({
    code: 1,
    stderr: expect.stringMatching(/cannot write to the shared folder/),
  });
  expect(await tenant.strayKeys()).toEqual([]);
});
