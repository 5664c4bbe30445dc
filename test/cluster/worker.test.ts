import { get } from "node:http";
import { expect, test } from "vitest";
import { embeddedAnswer } from "../support/jobs.ts";
import {
  canRunRedis,
  lendPrivateRedis,
  lendTenant,
  TRAP_PLUGIN,
  Trap,
  useScene,
} from "../support/scene.ts";
import { until } from "../support/until.ts";

const scene = useScene();
const { folder, job, trappedJob } = scene;
const URL_PATTERN = /http:\/\/127\.0\.0\.1:\d+/;

test("SIGTERM hands the running task back, without waiting for it or for its lock", async () => {
  const tenant = await scene.tenant();
  const id = await tenant.submit(trappedJob);
  const trap = new Trap(folder, "hold");
  const worker = await trap.worker(tenant, ["--lock-seconds", "3600"]);
  await trap.holds(worker);
  expect(await worker.stop("SIGTERM")).toBe(0);
  expect(await tenant.redis.llen(`{${tenant.prefix}}:mappers:active`)).toBe(0);
  expect((await tenant.client.status(id)).workers.total).toBe(0);
  await tenant.worker(["--plugin", TRAP_PLUGIN]);
  expect(await tenant.answer(id)).toEqual(await embeddedAnswer(trappedJob));
});

test("a task that computes for longer than its lock keeps it", async () => {
  const tenant = await scene.tenant();
  await tenant.submit(trappedJob);
  const trap = new Trap(folder, "hold");
  await trap.holds(await trap.worker(tenant, ["--lock-seconds", "4"]));
  const [lock] = await tenant.redis.keys(`{${tenant.prefix}}:mappers:*:lock`);
  const expiry = async () => Date.now() + (await tenant.redis.pttl(lock));
  const [token, first] = await Promise.all([tenant.redis.get(lock), expiry()]);
  await until("two renewals", async () => (await expiry()) > first + 1500);
  expect(await tenant.redis.get(lock)).toBe(token);
});

test("a busy worker leaves the other queue's tasks to others", async () => {
  const tenant = await scene.tenant();
  await tenant.submit(trappedJob);
  const trap = new Trap(folder, "hold", 0);
  await trap.holds(await trap.worker(tenant, ["--lock-seconds", "3600"]));
  const id = await tenant.submit(job);
  await tenant.worker(["--role", "mapper", "--plugin", TRAP_PLUGIN]);
  await tenant.reaches(id, ({ round, tasksDone }) => round > 1 || tasksDone === 4);
  await tenant.worker(["--role", "reducer"]);
  expect(await tenant.answer(id)).toEqual(await embeddedAnswer(job));
});

test("metrics count the tasks", async () => {
  const tenant = await scene.tenant();
  await tenant.submit(trappedJob);
  const trap = new Trap(folder, "hold");
  const worker = await trap.worker(tenant, [
    "--role",
    "mapper",
    "--port",
    "0",
    "--lock-seconds",
    "60",
  ]);
  const [url] = await worker.says(URL_PATTERN);
  const metrics = async () => (await (await fetch(`${url}/metrics`)).text()).split("\n");
  await trap.holds(worker);
  expect(await metrics()).toEqual(
    expect.arrayContaining(["greedi_tasks_active 1", 'greedi_tasks_waiting{role="mapper"} 3']),
  );
  trap.release();
  await until("four tasks", () => worker.logged("task completed").length === 4);
  expect(await metrics()).toEqual(
    expect.arrayContaining([
      'greedi_tasks_total{role="mapper",status="completed"} 4',
      'greedi_task_seconds_count{role="mapper"} 4',
    ]),
  );
  const clash = await tenant.run("worker", "--port", new URL(url).port);
  expect(clash).toMatchObject({ code: 1, stderr: expect.stringContaining("in use") });
});

test.runIf(canRunRedis("the test of a worker's health"))(
  "health follows Redis, and SIGTERM needs no Redis",
  async () => {
    const redis = await lendPrivateRedis();
    const worker = await (await lendTenant(redis.url)).worker(["--port", "0"]);
    const [url] = await worker.says(URL_PATTERN);
    const answers = (status: number) =>
      until(`${status}`, async () => (await fetch(`${url}/health`)).status === status);
    await answers(200);
    await redis.kill();
    await answers(503);
    expect((await fetch(`${url}/metrics`)).status).toBe(200);
    await redis.restart();
    await answers(200);
    await redis.kill();
    expect(await worker.stop("SIGTERM")).toBe(0);
  },
);

test.each([
  ["--concurrency", "0"],
  ["--role", "boss"],
  ["--port", "70000"],
  ["--prefix", "a{b}"],
  ["--plugin", "no-such-plugin.js"],
])("worker %s %s is bad usage", async (flag, value) => {
  const { code, stderr } = await (await scene.tenant()).run("worker", flag, value);
  expect(code).toBe(2);
  expect(stderr).toContain(value);
});

test("the dashboard shows the queues on the loopback, and changes nothing", async () => {
  const tenant = await scene.tenant();
  await tenant.submit(job);
  const dashboard = tenant.start(["dashboard", "--port", "0"]);
  const [url] = await dashboard.says(URL_PATTERN);
  const script = /src="([^"]+\.js)"/.exec(await (await fetch(url)).text())?.[1];
  expect((await fetch(new URL(String(script), url))).headers.get("content-type")).toContain(
    "javascript",
  );
  expect((await fetch(`${url}/api/queues/mappers/empty`, { method: "PUT" })).status).toBe(405);
  expect(await (await fetch(`${url}/api/queues`)).json()).toMatchObject({
    queues: [
      { name: "mappers", counts: { waiting: 1 } },
      { name: "reducers", counts: { waiting: 0 } },
    ],
  });
  const underAnotherName = await new Promise((resolve) => {
    get(`${url}/api/queues`, { headers: { host: "rebound.test" } }, (response) =>
      resolve(response.resume().statusCode),
    );
  });
  expect(underAnotherName).toBe(403);
  expect(await dashboard.stop("SIGINT")).toBe(0);
});
