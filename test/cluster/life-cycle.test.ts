import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { greedi } from "../support/greedi.ts";
import { answerOf, embeddedAnswer, writePoints } from "../support/jobs.ts";
import { Trap, useScene } from "../support/scene.ts";
import { until } from "../support/until.ts";

const scene = useScene();
const { folder, job, trappedJob } = scene;

test("workers started after submit has exited finish the job, and its result stays until it is removed", async () => {
  const tenant = await scene.tenant();
  const submitted = await tenant.run("submit", ...job);
  expect(submitted.stdout).toMatch(/^[0-9a-f]{12}\n$/);
  expect(submitted.stderr).toContain("no worker is connected");
  const id = submitted.stdout.trim();
  for (const key of await tenant.redis.keys(`*${id}*`))
    expect(await tenant.redis.pttl(key), key).toBe(-1);

  const early = await tenant.run("result", id);
  expect(early).toMatchObject({
    code: 1,
    stdout: "",
    stderr: expect.stringMatching(/still queued.*--wait/),
  });
  const waiter = tenant.start(["result", id, "--wait", "--json"]);
  const watcher = tenant.start(["status", id, "--watch"]);
  await Promise.all([waiter.says(/no worker is connected/), watcher.says(/queued/)]);

  const mapper = await tenant.worker(["--role", "mapper"]);
  await waiter.says(/no reducer is connected/);
  await tenant.reaches(id, ({ round }) => round === 2);
  expect(JSON.parse((await tenant.run("status", id, "--json")).stdout)).toMatchObject({
    id,
    state: "running",
    n: 800,
    stage: "reduce",
    tasksDone: 0,
    tasksTotal: 1,
    workers: { total: 1, mappers: 1, reducers: 0 },
  });
  const logged = mapper.logged("task started").map((entry) => [entry.job, entry.shard]);
  expect(logged.sort()).toEqual([0, 1, 2, 3].map((shard) => [id, shard]));

  await tenant.worker(["--role", "reducer"]);
  expect(await Promise.all([waiter.exited, watcher.exited])).toEqual([0, 0]);
  expect(watcher.stdout).toContain("completed");
  const expected = await embeddedAnswer(job);
  expect(answerOf(waiter.stdout)).toEqual(expected);
  expect(await tenant.strayKeys(id)).toEqual([]);
  expect((await tenant.run("result", id)).stdout).toContain(String(expected.selected[0].index));
  expect((await tenant.run("jobs")).stdout).toMatch(
    new RegExp(`${id} +completed .*points-800x6.csv`),
  );
  expect(await tenant.run("retry", id)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("is completed"),
  });
  expect(await tenant.client.cancel(id)).toBe(false);

  expect((await tenant.run("remove", id)).code).toBe(0);
  expect(await tenant.strayKeys()).toEqual([]);
  expect(await tenant.client.jobs()).toEqual([]);
  expect(await tenant.run("result", id)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("no job"),
  });
});

test("cancel stops the computing, and retry keeps the finished tasks", async () => {
  const tenant = await scene.tenant();
  const id = await tenant.submit(trappedJob);
  const trap = new Trap(folder, "hold", 0);
  const worker = await trap.worker(tenant, ["--concurrency", "2", "--lock-seconds", "60"]);
  await trap.holds(worker);
  await tenant.reaches(id, ({ tasksDone }) => tasksDone === 3);

  expect((await tenant.run("cancel", id)).code).toBe(0);
  await worker.says(/task dropped/);
  await until("the thread to end", async () => {
    const before = trap.pulse(worker);
    await sleep(300);
    return trap.pulse(worker) === before;
  });
  expect(await tenant.run("result", id, "--wait")).toMatchObject({
    code: 1,
    stdout: "",
    stderr: expect.stringContaining("was cancelled"),
  });

  trap.release();
  expect((await tenant.run("retry", id)).code).toBe(0);
  expect(await tenant.answer(id)).toEqual(await embeddedAnswer(trappedJob));
  expect(await tenant.strayKeys(id)).toEqual([]);
  expect(worker.logged("task started").filter(({ round }) => round === 1)).toHaveLength(4 + 1);
});

test("removing a job leaves nothing, whether it is queued or in the middle of a task", async () => {
  const tenant = await scene.tenant();
  await tenant.client.remove(await tenant.submit(job));
  expect(await tenant.strayKeys()).toEqual([]);

  const id = await tenant.submit(trappedJob);
  const trap = new Trap(folder, "hold");
  const worker = await trap.worker(tenant, ["--lock-seconds", "60"]);
  await trap.holds(worker);
  const waiting = tenant.client.result(id, { wait: true }).catch((error) => error);
  await tenant.client.remove(id);
  // The task now ends and tries to store its output, most likely before its worker has noticed.
  trap.release();
  await worker.says(/task dropped|task completed/);
  expect(await waiting).toMatchObject({ name: "JobError", jobId: id });
  expect(await tenant.strayKeys()).toEqual([]);
});

test("Ctrl-C in select cancels the job and names it", async () => {
  const tenant = await scene.tenant();
  const trap = new Trap(folder, "hold");
  const worker = await trap.worker(tenant);
  const select = tenant.start(["select", ...trappedJob]);
  await Promise.all([trap.holds(worker), select.says(/\b[0-9a-f]{12}\b/)]);
  expect(await select.stop("SIGINT")).not.toBe(0);
  const [status] = await tenant.client.jobs();
  expect(status.state).toBe("cancelled");
  expect(select.stderr).toMatch(new RegExp(`cancel.*${status.id}|${status.id}.*cancel`, "i"));
  await worker.says(/task dropped/);
});

test("prefixes keep tenants apart", async () => {
  const [ours, theirs] = await Promise.all([scene.tenant(), scene.tenant()]);
  const id = await ours.submit(job);
  await theirs.worker();
  const selected = await theirs.run("select", ...job, "--json");
  expect(answerOf(selected.stdout)).toEqual(await embeddedAnswer(job));
  expect(await ours.client.status(id)).toMatchObject({ state: "queued", workers: { total: 0 } });
  expect((await theirs.client.jobs()).map((status) => status.id)).not.toContain(id);
  await expect(theirs.client.remove(id)).rejects.toThrow(/no job/);
});

test("20 jobs at once each get their own answer", async () => {
  const tenant = await scene.tenant();
  const jobs = Array.from({ length: 20 }, (_, i) => [...job, "--seed", String(i % 4)]);
  const ids: string[] = [];
  while (ids.length < jobs.length) {
    const next = jobs.slice(ids.length, ids.length + 4);
    ids.push(...(await Promise.all(next.map((args) => tenant.submit(args)))));
  }
  await Promise.all(
    [1, 2].map(() => tenant.worker(["--concurrency", "2", "--lock-seconds", "10"])),
  );
  for (const [i, id] of ids.entries())
    expect(await tenant.answer(id)).toEqual(await embeddedAnswer(jobs[i]));
  expect(await tenant.strayKeys(...ids)).toEqual([]);
});

test("result writes the embedded run's files from the job's input, and refuses another input", async () => {
  const tenant = await scene.tenant();
  const [id] = await Promise.all([tenant.submit(job), tenant.worker()]);
  const files = (name: string) => [
    join(folder, `${name}-picks.csv`),
    join(folder, `${name}-nearest.csv`),
  ];
  const flags = (name: string) => ["--output", files(name)[0], "--assignments", files(name)[1]];
  const contents = (name: string) => files(name).map((file) => readFileSync(file, "utf8"));
  expect((await tenant.run("result", id, job[0], "--wait", ...flags("cluster"))).code).toBe(0);
  await greedi(["select", ...job, ...flags("embedded")]);
  expect(contents("cluster")).toEqual(contents("embedded"));

  const other = await tenant.run("result", id, writePoints(folder, 900, 6), ...flags("other"));
  expect(other).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("900 elements, and not 800"),
  });
  expect((await tenant.run("result", id, ...flags("other"))).code).toBe(2);
});
