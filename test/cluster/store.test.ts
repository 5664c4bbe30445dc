// What `--store` must do on S3, between users, and while its folder is not mounted.
import {
  chmodSync,
  chownSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { open } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openS3 } from "@greedi/s3";
import { expect, onTestFinished, test, vi } from "vitest";
import { objectsAt, resolveLocation } from "../../packages/cluster/src/blobs/locations.ts";
import { announce } from "../support/docker.ts";
import { dump, restore } from "../support/dump.ts";
import { runInProcess, submitInProcess } from "../support/in-process.ts";
import { embeddedAnswer } from "../support/jobs.ts";
import { startS3 } from "../support/s3.ts";
import { useScene } from "../support/scene.ts";
import { until } from "../support/until.ts";

const scene = useScene();
const run = ({ prefix }, ...args) => runInProcess(scene.url(), prefix, args);
const ID = "0123456789ab";

/** A folder that other users can reach. */
function newStore(): string {
  const store = mkdtempSync(join(tmpdir(), "greedi-store-"));
  onTestFinished(() => rmSync(store, { recursive: true, force: true }));
  return store;
}

test("a job in S3 is a few objects, which go when it ends, and no key reaches Redis", async () => {
  const [s3, tenant] = await Promise.all([startS3(), scene.tenant()]);
  onTestFinished(() => s3.stop());
  const bucket = await openS3(s3.env);
  const job = [scene.job[0], "-k", "4", "--shards", "20", "--no-refine"];
  for (const [name, value] of Object.entries(s3.env)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  const submit = await run(tenant, "submit", ...job, "--store", "s3://data/jobs/");
  const id = submit.stdout.trim();
  expect((await bucket.list(`s3://data/jobs/greedi-${id}/`)).length).toBe(2);
  expect(await tenant.chunkKeys()).toEqual([]);
  const stored = JSON.stringify(await dump(tenant.redis));

  const refused = await tenant.worker([], { ...s3.env, AWS_SECRET_ACCESS_KEY: "wrong-secret" });
  const { declined } = await tenant.reaches(id, (status) => status.declined.length > 0);
  expect(declined[0].cause).toContain("refuses the secret in AWS_SECRET_ACCESS_KEY");
  const worker = await tenant.worker([], s3.env);
  expect(await tenant.answer(id)).toEqual(await embeddedAnswer(job));
  await until("the objects to go", async () => (await bucket.list("s3://data")).length === 0);
  const said = [stored, submit.stderr, refused.stderr, worker.stderr, declined[0].cause];
  expect(said.join()).not.toMatch(/MADEUPKEY|made-up-secret|wrong-secret/);
});

test("remove says when the folder is not mounted, and the data goes once it is", async () => {
  const tenant = await scene.tenant();
  const store = join(newStore(), "mount");
  const submit = () =>
    submitInProcess(scene.url(), tenant.prefix, [...scene.job, "--store", store]);
  const [first, second] = [await submit(), await submit()];
  // Unmounting leaves an empty folder.
  renameSync(store, `${store}-elsewhere`);
  mkdirSync(store);
  const { error, stderr } = await run(tenant, "remove", first, second);
  expect(error).toBeUndefined();
  for (const id of [first, second])
    expect(stderr).toContain(`warning: job ${id} is gone, but its data in ${store} could not`);
  expect(stderr).not.toContain("was removed");
  expect(await tenant.client.jobs()).toEqual([]);

  await run(tenant, "remove", first, "--store", `${store}-elsewhere`);
  expect(readdirSync(`${store}-elsewhere`)).toEqual([`greedi-${second}`]);
  renameSync(`${store}-elsewhere`, store);
  await tenant.worker();
  expect(await tenant.strayKeys()).toEqual([]);
  await until("the folder to be emptied", () => readdirSync(store).length === 0);
});

test("a store of version 1, with a file for each blob, still opens", async () => {
  const path = new URL("fixtures/v1-half-done.json", import.meta.url);
  const { prefix, id, keys, answer } = JSON.parse(readFileSync(path, "utf8"));
  const tenant = await scene.tenant(prefix);
  await restore(tenant.redis, keys);
  // That release wrote the same bytes to a folder as to Redis, under the blob's name.
  const store = newStore();
  mkdirSync(join(store, `greedi-${id}`));
  for (const key of await tenant.chunkKeys()) {
    const name = key.split(":").at(-2);
    writeFileSync(join(store, `greedi-${id}`, name), await tenant.redis.getdelBuffer(key));
  }
  await tenant.redis.hset(`{${prefix}}:holding`, id, store);
  await tenant.worker();
  expect((await tenant.answer(id)).value).toBeCloseTo(answer.value, 6);
  await until("the folder to be emptied", () => readdirSync(store).length === 0);
});

test("a file is synced before it has its name, and its folder after", async () => {
  const objects = objectsAt(newStore(), ID);
  await objects.create();
  const handle = await open(objects.place);
  const prototype = Object.getPrototypeOf(handle);
  await handle.close();
  const { sync } = prototype;
  const synced = [];
  const spy = vi.spyOn(prototype, "sync").mockImplementation(async function () {
    await sync.call(this);
    const what = (await this.stat()).isFile() ? "file" : "folder";
    synced.push([what, readdirSync(objects.place).includes("pack")]);
  });
  onTestFinished(() => spy.mockRestore());
  await objects.write("pack", Uint8Array.of(1));
  expect(synced).toEqual([
    ["file", false],
    ["folder", true],
  ]);
});

const SHARED_GROUP = 4000;

/** Acts as a user who is in a group of their own and in the shared one, with a strict umask. */
async function asUser(id: number, action: () => Promise<void>): Promise<void> {
  const [groups, umask] = [process.getgroups(), process.umask(0o077)];
  process.setgroups([SHARED_GROUP]);
  process.setegid(id);
  process.seteuid(id);
  try {
    await action();
  } finally {
    process.seteuid(0);
    process.setegid(0);
    process.setgroups(groups);
    process.umask(umask);
  }
}

const isRoot = announce(
  process.getuid?.() === 0,
  "the store's tests between users",
  "they need root",
);

test.runIf(isRoot).each([
  ["everyone's", 0o777, 0, 4001],
  ["everyone's, with a sticky bit", 0o1777, 0, 4001],
  ["a group's", 0o770, 0, 4001],
  ["the worker's own", 0o700, 4002, 0],
])(
  "another user reads, writes and deletes in a store that is %s",
  async (_, mode, owner, submitter) => {
    const store = newStore();
    chownSync(store, owner, SHARED_GROUP);
    chmodSync(store, mode);
    const objects = objectsAt(store, ID);
    await asUser(submitter, async () => {
      await objects.create();
      await objects.write("input", Uint8Array.of(1, 2, 3));
    });
    expect(statSync(objects.place).mode & 0o777).toBe(mode & 0o777);
    await asUser(4002, async () => {
      expect(await objects.read("input", 1, 5)).toEqual(Uint8Array.of(2, 3));
      await objects.write("output", Uint8Array.of(4));
      await objects.destroy();
    });
    const isSticky = mode > 0o777;
    expect(readdirSync(store, { recursive: true })).toEqual(isSticky ? [`greedi-${ID}`] : []);
  },
);

test("a URL of another kind is not taken for a folder", () => {
  expect(() => resolveLocation("gs://bucket/jobs")).toThrow("a folder or an s3:// URL, not gs://");
});
