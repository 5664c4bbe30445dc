import { mkdtempSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { embeddedAnswer, writePoints } from "../support/jobs.ts";
import { expectUndisturbed, lendTenant, TRAP_PLUGIN, Trap, useScene } from "../support/scene.ts";
import {
  ask,
  SentinelRedis,
  startClusterNode,
  startMaster,
  startRedisCluster,
  startReplica,
} from "../support/topologies.ts";
import { until } from "../support/until.ts";

const scene = useScene();
const { folder, job, trappedJob } = scene;
/** Its mappers' outputs are too large to be stored with their outcomes. */
const wideJob = [writePoints(folder, 1200, 128), "-k", "50", "--shards", "6"];

async function lendSentinel(): Promise<SentinelRedis> {
  const redis = await SentinelRedis.start();
  onTestFinished(() => redis.stop());
  return redis;
}

test("six jobs, and a Sentinel failover to a replica that lags by 200 ms", async () => {
  const redis = await lendSentinel();
  const tenant = await lendTenant(redis.url);
  const ids: string[] = [];
  while (ids.length < 6)
    ids.push(...(await Promise.all([tenant.submit(wideJob), tenant.submit(wideJob)])));
  const workers = await Promise.all([tenant.worker(), tenant.worker()]);
  await until("some tasks", () => workers.flatMap((w) => w.logged("task completed")).length >= 20);
  await redis.failOver();
  for (const id of ids) expect(await tenant.answer(id)).toEqual(await embeddedAnswer(wideJob));
  expect(await tenant.lastingKeys(...ids)).toEqual([]);
});

test("an id is printed, and data is freed, only once the replica has caught up", async () => {
  const redis = await lendSentinel();
  const tenant = await lendTenant(redis.url);
  const store = mkdtempSync(join(folder, "store-"));
  const asked = async () => {
    const stats = String(await ask(redis.master, "info", "commandstats"));
    return Number(/cmdstat_info:calls=(\d+)/.exec(stats)?.[1]);
  };
  /** Waits for as long as a process that does not wait for the replica would need. */
  async function polling() {
    const before = await asked();
    // Each look costs two INFO commands itself, one of them on connecting.
    let looks = 0;
    await until(
      "the replica to be polled",
      async () => (await asked()) > before + 2 * ++looks + 10,
    );
  }

  redis.link.stall();
  const submit = tenant.start(["submit", ...job, "--store", store]);
  const { id } = await until("the commit", async () =>
    (await tenant.client.jobs()).find(({ state }) => state === "queued"),
  );
  await polling();
  expect(submit.stdout).toBe("");
  redis.link.resume();
  await submit.says(new RegExp(id));

  redis.link.stall();
  await tenant.worker();
  await tenant.answer(id);
  await polling();
  expect(readdirSync(join(store, `greedi-${id}`))).not.toEqual([]);
  // The replica has the job as it was submitted, and runs it again.
  await redis.failOver();
  await expectUndisturbed(tenant, id, job);
  await until("the store to be emptied", () => readdirSync(store).length === 0);
});

test("an upload that a failover undoes is never acknowledged", async () => {
  const redis = await lendSentinel();
  const tenant = await lendTenant(redis.url);
  redis.link.stall();
  const submit = tenant.start(["submit", ...job]);
  await until("the commit", async () => (await tenant.client.jobs())[0]?.state === "queued");
  await redis.failOver();
  expect([await submit.exited, submit.stdout]).toEqual([1, ""]);
  expect(submit.stderr).toMatch(/lost in a failover of Redis: submit it again/);
});

test("outputs that are lost or damaged are made again, those of two rounds at once", async () => {
  const tenant = await scene.tenant();
  const tree = [...wideJob, "--exact"];
  const id = await tenant.submit(tree);
  const input = await tenant.chunkKeys();
  // The job then waits for a mapper, with the outputs of a map round and a reduce round stored.
  for (const [role, next] of [["mapper", 2] as const, ["reducer", 3] as const]) {
    const worker = await tenant.worker(["--role", role, "--lock-seconds", "60"]);
    await tenant.reaches(id, ({ round }) => round === next);
    await worker.stop("SIGTERM");
  }
  const outputs = (await tenant.chunkKeys()).filter((key) => !input.includes(key));
  await tenant.redis.setrange(outputs[0], 100, "damage");
  await tenant.redis.del(outputs.slice(1));

  const worker = await tenant.worker();
  await expectUndisturbed(tenant, id, tree);
  const remade = worker.logged("output lost; running its task again");
  expect(new Set(remade.map(({ round }) => round))).toEqual(new Set([1, 2]));
});

test("FAILOVER without Sentinel, there and back", async () => {
  const first = await startMaster();
  const second = await startReplica(first.port);
  onTestFinished(async () => void (await Promise.all([first.stop(), second.stop()])));
  const tenant = await lendTenant(first.url);
  const trap = new Trap(folder, "hold", 0);
  const worker = await trap.worker(tenant);
  const id = await tenant.submit(trappedJob);
  await trap.holds(worker);

  async function failOver(from: typeof first, to: typeof first) {
    await until("a replica", () => ask(from, "failover").catch(() => undefined));
    await until("the promotion", async () => ((await ask(to, "role")) as string[])[0] === "master");
  }
  await failOver(first, second);
  trap.release();
  await expectUndisturbed(tenant, id, trappedJob);
  await failOver(second, first);
  expect(await tenant.answer(await tenant.submit(job))).toEqual(await embeddedAnswer(job));
});

test("a Redis Cluster whose master with the queues is killed", async () => {
  const nodes = await startRedisCluster();
  const replica = await startClusterNode(nodes[0]);
  onTestFinished(async () => void (await Promise.all([...nodes, replica].map((n) => n.stop()))));
  // This prefix has slot 15,495, which is the third node's.
  const tenant = await lendTenant(nodes[0].url, "a");
  const master = nodes[2];
  const name = String(await ask(master, "cluster", "myid"));
  await until("the nodes to meet", () =>
    ask(replica, "cluster", "replicate", name).catch(() => {}),
  );
  await until("replication", async () => /state=online/.test(String(await ask(master, "info"))));

  const trap = new Trap(folder, "hold", 0);
  const worker = await trap.worker(tenant);
  const id = await tenant.submit([...wideJob, "--plugin", TRAP_PLUGIN]);
  await trap.holds(worker);
  expect(await ask(master, "exists", `{a}:job:${id}`)).toBe(1);
  await master.kill();
  trap.release();
  await ask(replica, "cluster", "failover", "takeover");
  const expected = await embeddedAnswer([...wideJob, "--plugin", TRAP_PLUGIN]);
  expect(await tenant.answer(id)).toEqual(expected);
});
