import { expect, onTestFinished, test } from "vitest";
import { embeddedAnswer, writePoints } from "../support/jobs.ts";
import { startRedis } from "../support/redis.ts";
import { lendTenant, TRAP_PLUGIN, Trap, useScene } from "../support/scene.ts";
import type { Tenant } from "../support/tenant.ts";
import { until } from "../support/until.ts";

const scene = useScene();
const { folder, job, trappedJob } = scene;

async function expectFailure(tenant: Tenant, id: string, cause: RegExp) {
  const { code, stdout, stderr } = await tenant.run("result", id, "--wait", "--json");
  expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
  expect(stderr).toMatch(cause);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(await tenant.failure(id)).toMatch(cause);
}

/** For tests that change the server's settings. */
async function tenantOnOwnRedis() {
  const redis = await startRedis();
  onTestFinished(() => redis.stop());
  return lendTenant(redis.url);
}

test.each<[string, (tenant: Tenant, key: string) => Promise<unknown>, RegExp]>([
  ["missing", ({ redis }, key) => redis.del(key), /batch \S+ is missing/],
  [
    "overwritten in part",
    ({ redis }, key) => redis.setrange(key, 20, "damage"),
    /batch \S+ is corrupt/,
  ],
  ["cut short", ({ redis }, key) => redis.set(key, "short"), /batch \S+ is corrupt/],
])("a batch that is %s", async (_, damage, cause) => {
  const tenant = await scene.tenant();
  const id = await tenant.submit(job);
  await damage(tenant, (await tenant.chunkKeys()).sort()[0]);
  await tenant.worker();
  await expectFailure(tenant, id, cause);
  await tenant.client.remove(id);
  expect(await tenant.strayKeys()).toEqual([]);
});

test("a task that always throws, and a retry once it is mended", async () => {
  const tenant = await scene.tenant();
  const id = await tenant.submit(trappedJob);
  const trap = new Trap(folder, "throw", 0);
  const worker = await trap.worker(tenant);
  await expectFailure(tenant, id, /tried 3 times.*the trap was sprung/);
  expect(worker.logged("task failed")).toHaveLength(3);
  expect((await tenant.run("status", id)).stdout).toContain("the trap was sprung");
  trap.release();
  await tenant.client.retry(id);
  expect(await tenant.answer(id)).toEqual(await embeddedAnswer(trappedJob));
  expect(await tenant.strayKeys(id)).toEqual([]);
});

test("a task that runs its thread out of memory, which the worker survives", async () => {
  const tenant = await scene.tenant();
  const id = await tenant.submit(trappedJob);
  const trap = new Trap(folder, "exhaust", 0);
  const env = { TRAP: trap.file, NODE_OPTIONS: "--max-old-space-size=128" };
  await tenant.worker(["--plugin", TRAP_PLUGIN], env);
  await expectFailure(tenant, id, /memory/);
  expect(await tenant.answer(await tenant.submit(job))).toEqual(await embeddedAnswer(job));
});

test("a task that takes down every worker that runs it", async () => {
  const tenant = await scene.tenant();
  const id = await tenant.submit(trappedJob);
  const trap = new Trap(folder, "die", 0);
  let worker = await trap.worker(tenant);
  await until("the job to fail", async () => {
    if (!worker.isAlive) worker = await trap.worker(tenant);
    return (await tenant.client.status(id)).state === "failed";
  });
  await expectFailure(tenant, id, /[56] workers died.*memory/);
});

test("a plugin that no worker was given", async () => {
  const tenant = await scene.tenant();
  await tenant.worker();
  await expectFailure(tenant, await tenant.submit(trappedJob), /no connected worker.*"trap"/);
});

test("Redis out of memory during the upload", async () => {
  const tenant = await tenantOnOwnRedis();
  const used = Number(/used_memory:(\d+)/.exec(await tenant.redis.info("memory"))?.[1]);
  await tenant.redis.config("SET", "maxmemory", used + 2_500_000);
  const refused = await tenant.run(
    "submit",
    writePoints(folder, 20_000, 64),
    "-k",
    "5",
    "--shards",
    "32",
  );
  expect(refused).toMatchObject({
    code: 1,
    stdout: "",
    stderr: expect.stringMatching(/out of memory.*--store/),
  });
  expect(await tenant.strayKeys()).toEqual([]);
  expect(await tenant.client.jobs()).toEqual([]);
});

test("Redis out of memory in the middle of a job, and a retry once it has room", async () => {
  const tenant = await tenantOnOwnRedis();
  const id = await tenant.submit(trappedJob);
  const trap = new Trap(folder, "hold", 0);
  await trap.holds(await trap.worker(tenant));
  await tenant.redis.config("SET", "maxmemory", 1);
  trap.release();
  await expectFailure(tenant, id, /out of memory/);
  await tenant.redis.config("SET", "maxmemory", 0);
  await tenant.client.retry(id);
  expect(await tenant.answer(id)).toEqual(await embeddedAnswer(trappedJob));
  expect(await tenant.strayKeys(id)).toEqual([]);
});

test("an evicting Redis fails the running jobs, and is refused by submit and by workers", async () => {
  const tenant = await tenantOnOwnRedis();
  const id = await tenant.submit(job);
  await tenant.worker(["--role", "mapper"]);
  await tenant.redis.config("SET", "maxmemory-policy", "allkeys-lru");
  const cause = /maxmemory-policy is allkeys-lru, and must be noeviction/;
  await expectFailure(tenant, id, cause);
  for (const args of [["submit", ...job], ["worker"], ["retry", id]]) {
    expect(await tenant.run(...args)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(cause),
    });
  }
});
