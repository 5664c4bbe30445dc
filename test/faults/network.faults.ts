import { expect, test } from "vitest";
import { embeddedAnswer, writePoints } from "../support/jobs.ts";
import {
  expectUndisturbed,
  lendPrivateRedis,
  lendRelay,
  lendTenant,
  Trap,
  useScene,
} from "../support/scene.ts";
import { until } from "../support/until.ts";

const scene = useScene();
const { folder, job, trappedJob } = scene;

test("an upload at 3 Mbit/s that takes longer than a client's patience of a minute", async () => {
  const redis = await lendPrivateRedis();
  const tenant = await lendTenant(redis.url);
  const relay = await lendRelay(redis.port, { bytesPerSecond: 3e6 / 8 });
  const large = [writePoints(folder, 25_000, 128), "-k", "2", "--shards", "32"];
  const [id] = await Promise.all([
    tenant.submit([...large, "--redis", relay.url]),
    embeddedAnswer(large),
  ]);
  const received = /total_net_input_bytes:(\d+)/.exec(await tenant.redis.info("stats"))?.[1];
  expect(Number(received)).toBeGreaterThan((60 * 3e6) / 8);
  await tenant.worker(["--lock-seconds", "15"]);
  await expectUndisturbed(tenant, id, large);
});

test.each(["before", "after"] as const)(
  "the connection is cut just %s Redis gets the first queue entry",
  async (when) => {
    const redis = await lendPrivateRedis();
    const tenant = await lendTenant(redis.url);
    let cuts = 0;
    const cut = (text: string) => (text.includes("round 1, tasks") && !cuts++ ? when : undefined);
    const relay = await lendRelay(redis.port, { cut });
    const id = await tenant.submit([...job, "--redis", relay.url]);
    expect(cuts).toBeGreaterThan(0);
    await tenant.worker();
    await expectUndisturbed(tenant, id, job);
  },
);

test("SCRIPT FLUSH, again and again", async () => {
  const tenant = await lendTenant((await lendPrivateRedis()).url);
  await tenant.worker(["--lock-seconds", "3600"]);
  // The first job makes the connections believe that Redis has every script.
  const first = await tenant.submit(job);
  await tenant.answer(first);
  await tenant.client.remove(first);
  const id = await tenant.submit(job);
  await until("the job to end", async () => {
    await tenant.redis.script("FLUSH");
    return (await tenant.client.status(id)).finishedAt;
  });
  await expectUndisturbed(tenant, id, job);
});

test("/health says so when a worker has its heartbeat but cannot take tasks", async () => {
  const tenant = await lendTenant((await lendPrivateRedis()).url);
  const [url] = await (await tenant.worker(["--port", "0"])).says(/http:\/\/127\.0\.0\.1:\d+/);
  const health = async () =>
    ((await (await fetch(`${url}/health`)).json()) as { status: string }).status;
  const waiting = `{${tenant.prefix}}:mappers:wait`;
  await tenant.redis.set(waiting, "not a list");
  await until("trouble", async () => /cannot take tasks.*WRONGTYPE/.test(await health()));
  await tenant.redis.del(waiting);
  await until("health", async () => (await health()) === "ok");
});

test.each(["its place in the queue", "its data"])(
  "a queue entry loses %s, while another entry of its round is running",
  async (loss) => {
    const tenant = await scene.tenant();
    const id = await tenant.submit(trappedJob);
    const trap = new Trap(folder, "hold");
    const worker = await trap.worker(tenant, ["--lock-seconds", "60"]);
    const queue = `{${tenant.prefix}}:mappers`;
    await trap.holds(worker);
    const entry = await until("a split", () => tenant.redis.lindex(`${queue}:wait`, 0));
    if (loss === "its data") await tenant.redis.del(`${queue}:${entry}`);
    else await tenant.redis.lrem(`${queue}:wait`, 0, entry);
    trap.release();
    expect(await tenant.answer(id)).toEqual(await embeddedAnswer(trappedJob));
    expect(worker.logged("queue entries lost; enqueued again")).toHaveLength(1);
    await tenant.redis.del(`${queue}:${entry}`);
    expect(await tenant.strayKeys(id)).toEqual([]);
  },
);

test.each(["SIGKILL", "SIGSTOP"] as const)(
  "a busy worker exits on SIGTERM as its Redis gets %s",
  async (signal) => {
    const redis = await lendPrivateRedis();
    const tenant = await lendTenant(redis.url);
    await tenant.submit(trappedJob);
    const trap = new Trap(folder, "hold", 0);
    const worker = await trap.worker(tenant, ["--concurrency", "2"]);
    await trap.holds(worker);
    redis.signal(signal);
    expect(await worker.stop("SIGTERM")).toBe(0);
  },
);
