import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { restore } from "../support/dump.ts";
import { answerOf, embeddedAnswer, writePoints } from "../support/jobs.ts";
import { useScene } from "../support/scene.ts";
import type { Tenant } from "../support/tenant.ts";

const scene = useScene();
const FIXTURES = new URL("fixtures/", import.meta.url);

/** The job that the fixtures hold. */
function fixtureJob(folder: string) {
  return [writePoints(folder, 90, 3), "-k", "4", "--shards", "3", "--exact", "--certify"];
}

test.each([1, 2])("the fixtures of version %i are there", (version) => {
  expect(readdirSync(FIXTURES)).toEqual(
    expect.arrayContaining([`v${version}-finished.json`, `v${version}-half-done.json`]),
  );
});

// These are users' stored jobs. If one fails, mend the code: a released fixture is never remade.
async function restored(name: string) {
  const fixture = JSON.parse(readFileSync(new URL(`${name}.json`, FIXTURES), "utf8"));
  const tenant = await scene.tenant(fixture.prefix);
  await restore(tenant.redis, fixture.keys);
  expect(await tenant.client.jobs()).toMatchObject([fixture.status]);
  return { ...fixture, tenant };
}

test("a result of version 1 opens whole", async () => {
  const { tenant, id, answer } = await restored("v1-finished");
  const { stdout } = await tenant.run("result", id, "--json");
  const { bytesShuffled } = JSON.parse(stdout);
  expect({ ...answerOf(stdout), bytesShuffled }).toEqual({ ...answer, warnings: [] });
  await tenant.client.remove(id);
  expect(await tenant.strayKeys()).toEqual([]);
});

test.each(["running", "failed", "cancelled"])(
  "a %s job of version 1 starts again, and ends with today's answer",
  async (state) => {
    const { tenant, id } = await restored("v1-half-done");
    await tenant.redis.hset(`{${tenant.prefix}}:job:${id}`, "state", state);
    if (state !== "running") await tenant.client.retry(id);
    await Promise.all([tenant.worker(), tenant.worker()]);
    expect(await tenant.answer(id)).toEqual(await embeddedAnswer(fixtureJob(scene.folder)));
    await tenant.client.remove(id);
    expect(await tenant.strayKeys()).toEqual([]);
  },
);

test("a result of version 2 opens whole", async () => {
  const { tenant, id, answer } = await restored("v2-finished");
  expect(answerOf((await tenant.run("result", id, "--json")).stdout)).toEqual(answer);
  await tenant.client.remove(id);
  expect(await tenant.strayKeys()).toEqual([]);
});

test("a half-done job of version 2 ends with today's answer", async () => {
  const { tenant, id } = await restored("v2-half-done");
  await Promise.all([tenant.worker(), tenant.worker()]);
  expect(await tenant.answer(id)).toEqual(await embeddedAnswer(fixtureJob(scene.folder)));
  await tenant.client.remove(id);
  expect(await tenant.strayKeys()).toEqual([]);
});

/** Raises the version in every JSON field of the hashes that match. */
async function raiseVersion({ redis, prefix }: Tenant, pattern: string) {
  for (const key of await redis.keys(`{${prefix}}:${pattern}`)) {
    for (const [field, text] of Object.entries(await redis.hgetall(key))) {
      await redis.hset(key, field, text.replace('"formatVersion":2', '"formatVersion":7'));
    }
  }
}

test.each([
  ["spec", "job:????????????"],
  ["queue entry", "mappers:*_*"],
  ["batch", "job:*:index"],
])("a worker refuses a newer %s by its version", async (_, pattern) => {
  const tenant = await scene.tenant();
  const id = await tenant.submit(scene.job);
  await raiseVersion(tenant, pattern);
  await tenant.worker();
  expect(await tenant.failure(id)).toMatch(/has format version 7, .* reads up to version 2/);
});

test("a newer record is refused by workers and clients, and is still listed", async () => {
  const tenant = await scene.tenant();
  const id = await tenant.submit(scene.job);
  await tenant.redis.hset(`{${tenant.prefix}}:job:${id}`, "formatVersion", 7);
  await (await tenant.worker()).says(/format version 7.*job failed/);
  await expect(tenant.client.result(id)).rejects.toThrow(/format version 7/);
  await expect(tenant.client.remove(id)).rejects.toThrow(/format version 7/);
  expect(await tenant.client.jobs()).toMatchObject([{ id, state: "failed" }]);
});
