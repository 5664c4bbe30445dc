import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import type { Greedi } from "../support/greedi.ts";
import { embeddedAnswer, writePoints } from "../support/jobs.ts";
import { expectUndisturbed, TRAP_PLUGIN, Trap, useScene } from "../support/scene.ts";
import type { Tenant } from "../support/tenant.ts";
import { until } from "../support/until.ts";

const scene = useScene();
const { folder, job, trappedJob } = scene;
const SOUND = ["--plugin", TRAP_PLUGIN];
/** A job that all have declined then waits long enough for the test to start another worker. */
const PATIENT = ["--lock-seconds", "60"];
const nameOf = (worker: Greedi) => worker.logged("worker ready")[0].worker;

test("a task that kills its workers fails its own job, and not the one beside it", async () => {
  const tenant = await scene.tenant();
  // Only the deadly job has element 799, and the harmless one is held beside it for two deaths.
  const small = [writePoints(folder, 600, 6), "-k", "8", "--shards", "1", ...SOUND];
  const harmless = await tenant.submit(small);
  const deadly = await tenant.submit([job[0], "-k", "8", "--shards", "1", ...SOUND]);
  const [hold, die] = [new Trap(folder, "hold"), new Trap(folder, "die", 799)];
  const start = () =>
    tenant.start(["worker", "--concurrency", "2", "--lock-seconds", "1", ...SOUND], {
      TRAP: `${die.file},${hold.file}`,
    });
  const stalls = async (id: string) => {
    const [entry] = await tenant.redis.keys(`{${tenant.prefix}}:*ers:${id}_*[0-9a-f]`);
    return entry ? Number(await tenant.redis.hget(entry, "stc")) : 0;
  };
  let worker = start();
  let isHeld = true;
  await until(
    "the deadly job to fail",
    async () => {
      if (!worker.isAlive) worker = start();
      if (isHeld && (await stalls(harmless)) >= 2) {
        hold.release();
        isHeld = false;
      }
      return (await tenant.client.status(deadly)).state === "failed";
    },
    180_000,
  );
  expect(isHeld).toBe(false);
  expect(await tenant.failure(deadly)).toMatch(/\d workers died/);
  expect(await tenant.answer(harmless)).toEqual(await embeddedAnswer(small));
});

test.each<[string, (tenant: Tenant) => Promise<Greedi>, RegExp]>([
  ["lacks the plugin", (tenant) => tenant.worker(PATIENT), /needs plugin "trap"/],
  [
    "is too small",
    (tenant) => tenant.worker([...SOUND, ...PATIENT, "--memory", "1K"]),
    /needs about \d+MiB of memory/,
  ],
  [
    "is refused memory",
    (tenant) => new Trap(folder, "overdraw").worker(tenant, PATIENT),
    /ran out of memory/,
  ],
])("a worker that %s leaves the job to another", async (_, startUnfit, cause) => {
  const tenant = await scene.tenant();
  const unfit = await startUnfit(tenant);
  const id = await tenant.submit(trappedJob);
  const { declined } = await tenant.reaches(id, (status) => status.declined.length > 0);
  expect(declined).toMatchObject([{ worker: nameOf(unfit), cause: expect.stringMatching(cause) }]);
  expect((await tenant.run("result", id)).stderr).toMatch(/1 of 1 workers declined the job/);

  await tenant.worker([...SOUND, ...PATIENT]);
  await expectUndisturbed(tenant, id, trappedJob);
  expect(unfit.logged("job declined")).toHaveLength(1);
});

test("a worker that has declined one job serves others", async () => {
  const tenant = await scene.tenant();
  const declined = await tenant.submit(trappedJob);
  await (await tenant.worker(PATIENT)).says(/job declined/);
  expect(await tenant.answer(await tenant.submit(job))).toEqual(await embeddedAnswer(job));
  expect(await tenant.client.status(declined)).toMatchObject({ state: "queued" });
});

test("a read that hangs: status names its worker, and a copy ends the job", async () => {
  const tenant = await scene.tenant();
  const store = mkdtempSync(join(folder, "store-"));
  const id = await tenant.submit([...job, "--store", store]);
  // One worker has the store, and the other has pipes in its place, which never finish opening.
  renameSync(store, `${store}-sound`);
  mkdirSync(`${store}-dead/greedi-${id}`, { recursive: true });
  for (const pack of readdirSync(`${store}-sound/greedi-${id}`))
    execFileSync("mkfifo", [`${store}-dead/greedi-${id}/${pack}`]);
  const hung = await tenant.worker(["--store", `${store}-dead`]);
  await tenant.reaches(id, ({ running }) => running.length > 0);
  expect(JSON.parse((await tenant.run("status", id, "--json")).stdout).running).toMatchObject([
    { task: "r1-0", worker: nameOf(hung) },
  ]);

  await tenant.worker(["--store", `${store}-sound`]);
  expect(await tenant.answer(id)).toEqual(await embeddedAnswer(job));
  expect(hung.logged("task late; copy enqueued")).not.toEqual([]);
  await hung.stop("SIGTERM");
  expect(hung.stderr).toMatch(/"stopped"[\s\S]*still hangs/);
  expect(await tenant.strayKeys(id)).toEqual([]);
});

test("a worker whose clock is an hour ahead does not delay a retry", async () => {
  const tenant = await scene.tenant();
  const id = await tenant.submit(trappedJob);
  const clock = fileURLToPath(new URL("../support/clock-ahead.cjs", import.meta.url));
  const trap = new Trap(folder, "throw", 0);
  const env = { TRAP: trap.file, NODE_OPTIONS: `--require "${clock}"` };
  const ahead = await tenant.worker([...SOUND, ...PATIENT], env);
  await ahead.says(/trying again/);
  trap.release();
  await ahead.stop("SIGTERM");
  expect(ahead.logged("trying again")[0].time).toBeGreaterThan(Date.now());
  await tenant.worker(SOUND);
  await expectUndisturbed(tenant, id, trappedJob);
});
