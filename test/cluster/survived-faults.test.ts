import { expect, test } from "vitest";
import { answerOf, embeddedAnswer } from "../support/jobs.ts";
import {
  canRunRedis,
  expectUndisturbed,
  lendPrivateRedis,
  lendTenant,
  TRAP_PLUGIN,
  Trap,
  useScene,
} from "../support/scene.ts";
import { until } from "../support/until.ts";

const scene = useScene();
const { folder, trappedJob } = scene;
const SOUND = ["--plugin", TRAP_PLUGIN];

test.each([1, 3])("SIGKILL of the mapper that runs one task, %i time(s)", async (kills) => {
  const tenant = await scene.tenant();
  const id = await tenant.submit(trappedJob);
  const trap = new Trap(folder, "hold", 0);
  const victims = new Set();
  for (let kill = 0; kill < kills; kill++) {
    const mapper = await trap.worker(tenant, ["--role", "mapper"]);
    await trap.holds(mapper);
    await mapper.stop("SIGKILL");
    victims.add(mapper.logged("task started").at(-1)?.task);
  }
  expect(victims.size).toBe(1);
  await tenant.worker(SOUND);
  await expectUndisturbed(tenant, id, trappedJob);
});

test("SIGKILL of the reducer", async () => {
  const tenant = await scene.tenant();
  const id = await tenant.submit(trappedJob);
  const trap = new Trap(folder, "hold");
  const [reducer] = await Promise.all([
    trap.worker(tenant, ["--role", "reducer"]),
    tenant.worker([...SOUND, "--role", "mapper"]),
  ]);
  await trap.holds(reducer);
  await reducer.stop("SIGKILL");
  await tenant.worker([...SOUND, "--role", "reducer"]);
  await expectUndisturbed(tenant, id, trappedJob);
});

test("a worker frozen past its lock, and resumed after the job has ended", async () => {
  const tenant = await scene.tenant();
  const id = await tenant.submit(trappedJob);
  const trap = new Trap(folder, "hold");
  const frozen = await trap.worker(tenant);
  await trap.holds(frozen);
  frozen.signal("SIGSTOP");
  const other = await tenant.worker(SOUND);
  await expectUndisturbed(tenant, id, trappedJob);

  await other.stop("SIGTERM");
  trap.release();
  frozen.signal("SIGCONT");
  await frozen.says(/task dropped/);
  await expectUndisturbed(tenant, id, trappedJob);
  await tenant.client.remove(id);
  await expectUndisturbed(tenant, await tenant.submit(trappedJob), trappedJob);
});

test("a worker frozen past its lock, and resumed while another runs its task", async () => {
  const tenant = await scene.tenant();
  const id = await tenant.submit(trappedJob);
  const [first, second] = [new Trap(folder, "hold", 0), new Trap(folder, "hold", 0)];
  const frozen = await first.worker(tenant);
  await first.holds(frozen);
  frozen.signal("SIGSTOP");
  const other = await second.worker(tenant, ["--role", "mapper"]);
  await second.holds(other);
  first.release();
  frozen.signal("SIGCONT");
  await other.says(/task dropped/);
  second.release();
  await expectUndisturbed(tenant, id, trappedJob);
});

test.runIf(canRunRedis("the test that restarts Redis"))(
  "Redis killed and restarted from its append-only file",
  async () => {
    const redis = await lendPrivateRedis(() => ["appendonly yes"]);
    const tenant = await lendTenant(redis.url);
    const trap = new Trap(folder, "hold", 0);
    const worker = await trap.worker(tenant, ["--concurrency", "2"]);
    const select = tenant.start(["select", ...trappedJob, "--json"]);
    const [id] = await select.says(/\b[0-9a-f]{12}\b/);
    await tenant.reaches(id, ({ tasksDone }) => tasksDone === 3);

    await redis.kill();
    await worker.says(/Redis is out of reach/);
    trap.release();
    await redis.restart();
    expect(await select.exited).toBe(0);
    expect(answerOf(select.stdout)).toEqual(await embeddedAnswer(trappedJob));
    await expectUndisturbed(tenant, id, trappedJob);
  },
);

test("connections cut again and again", async () => {
  const tenant = await scene.tenant();
  const id = await tenant.submit(trappedJob);
  const trap = new Trap(folder, "hold", 0);
  const worker = await trap.worker(tenant);
  await trap.holds(worker);
  const cut = () => tenant.redis.client("KILL", "TYPE", "normal");
  await cut();
  await worker.says(/reconnected/);
  trap.release();
  // Once more whenever a task has started, which is when commands are in flight.
  let seen = 0;
  await until("the job to end", async () => {
    const started = worker.logged("task started").length;
    if (started > seen) await cut();
    seen = started;
    return ["completed", "failed"].includes(
      String(await tenant.redis.hget(`{${tenant.prefix}}:job:${id}`, "state")),
    );
  });
  await expectUndisturbed(tenant, id, trappedJob);
});

test("queue entries that were lost are enqueued again", async () => {
  const tenant = await scene.tenant();
  const id = await tenant.submit(trappedJob);
  // As if the submitter had died between storing the job and enqueueing it.
  await tenant.redis.del(await tenant.redis.keys(`{${tenant.prefix}}:*ers:*`));
  await tenant.worker(SOUND);
  await expectUndisturbed(tenant, id, trappedJob);
});
