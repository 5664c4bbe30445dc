// What lets a cluster grow: few commands for each shard, fair turns, and a Redis of several nodes.
import { describe, expect, onTestFinished, test } from "vitest";
import { Cluster } from "../../packages/cluster/src/jobs/cluster.ts";
import { answerOf, embeddedAnswer, writePoints } from "../support/jobs.ts";
import { startRedis } from "../support/redis.ts";
import {
  canRunRedis,
  lendPrivateRedis,
  lendRelay,
  lendTenant,
  TRAP_PLUGIN,
  Trap,
  useScene,
} from "../support/scene.ts";
import type { Tenant } from "../support/tenant.ts";
import { ask, startRedisCluster } from "../support/topologies.ts";
import { until } from "../support/until.ts";

const scene = useScene();
const { folder, job } = scene;
const SHARDS = 4000;
const manyShards = [writePoints(folder, 20_000, 2), "-k", "2", "--shards", String(SHARDS)];

/** All that Redis has run so far, the commands inside scripts included. */
async function commands({ redis }: Tenant): Promise<number> {
  const calls = (await redis.info("commandstats")).matchAll(/:calls=(\d+)/g);
  return [...calls].reduce((total, [, count]) => total + Number(count), 0);
}

test("a job of 4,000 shards costs at most 12 commands a shard, and few to cancel", async () => {
  const redis = await startRedis();
  onTestFinished(() => redis.stop());
  const tenant = await lendTenant(redis.url);
  const id = await tenant.submit(manyShards);
  const submitted = await commands(tenant);
  await tenant.client.cancel(id);
  expect((await commands(tenant)) - submitted).toBeLessThan(200);

  await Promise.all([1, 2].map(() => tenant.worker(["--lock-seconds", "15"])));
  await tenant.client.retry(id);
  expect(await tenant.answer(id)).toEqual(await embeddedAnswer(manyShards));
  expect(await tenant.strayKeys(id)).toEqual([]);
  expect((await commands(tenant)) / SHARDS).toBeLessThanOrEqual(12);
});

test("a small job does not wait for a large one", async () => {
  const tenant = await scene.tenant();
  const large = await tenant.submit([...manyShards, "--plugin", TRAP_PLUGIN]);
  const trap = new Trap(folder, "dawdle");
  const first = await trap.worker(tenant, ["--lock-seconds", "60"]);
  await first.says(/task completed/);
  expect(await tenant.answer(await tenant.submit(job))).toEqual(await embeddedAnswer(job));
  // Its first entry alone has tasks for 100 seconds.
  const { round, tasksDone } = await tenant.client.status(large);
  expect([round, tasksDone < 1000]).toEqual([1, true]);
});

test("a worker that joins late gets a part of an entry that another is running", async () => {
  const tenant = await scene.tenant();
  const id = await tenant.submit(scene.trappedJob);
  const trap = new Trap(folder, "hold");
  const busy = await trap.worker(tenant, ["--lock-seconds", "3600"]);
  await trap.holds(busy);
  await tenant.worker(["--lock-seconds", "3600", "--plugin", TRAP_PLUGIN]);
  const { running } = await tenant.reaches(
    id,
    ({ tasksDone, running }) => tasksDone === 3 && running.some(({ task }) => task === "r1-0"),
  );
  expect(running[0].worker).toBe(busy.logged("worker ready")[0].worker);
});

describe.runIf(canRunRedis("the tests of Redis Cluster and of Redis' version"))("servers", () => {
  test("a Redis Cluster of three nodes holds a job's data on all of them, and runs it", async () => {
    const nodes = await startRedisCluster();
    onTestFinished(async () => void (await Promise.all(nodes.map((node) => node.stop()))));
    const keysOn = (pattern: string) =>
      Promise.all(nodes.map((node) => ask(node, "keys", pattern) as Promise<string[]>));
    // One node's plain address is enough, and so is a list.
    const tenant = await lendTenant(nodes[1].url);
    const list = `redis+cluster://${nodes.map(({ port }) => `127.0.0.1:${port}`).join(",")}`;
    await tenant.worker(["--redis", list]);
    const { stdout } = await tenant.run("select", ...job, "--json");
    expect(answerOf(stdout)).toEqual(await embeddedAnswer(job));

    const cluster = await Cluster.open({ redis: list, prefix: tenant.prefix });
    onTestFinished(() => cluster.close());
    const blobs = cluster.storage.at("000000000000");
    await blobs.objects.write("forty-chunks", new Uint8Array(40 * 2 ** 20));
    expect((await keysOn("*forty-chunks*")).map(({ length }) => length > 0)).not.toContain(false);
    await blobs.objects.destroy();
    await until("the data to be freed", async () => (await keysOn("*:blob:*")).flat().length === 0);

    const numbered = await tenant.run("jobs", "--redis", `${list}/1`);
    expect(numbered).toMatchObject({ code: 2, stderr: expect.stringContaining("--prefix") });
  });

  test("a Redis that says it is older than 6.2 is refused", async () => {
    const { port } = await lendPrivateRedis();
    // The length of the reply must stay as it is.
    const rewrite = (text: string) => text.replace(/redis_version:\d\.\d/, "redis_version:6.0");
    const tenant = await lendTenant((await lendRelay(port, { rewrite })).url);
    expect(await tenant.run("worker")).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/is version 6\.0\.\d+, and greedi needs 6\.2 or later\n$/),
    });
  });
});
