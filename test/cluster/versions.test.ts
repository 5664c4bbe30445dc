import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { restore } from "../support/dump.ts";
import { answerOf } from "../support/jobs.ts";
import { useScene } from "../support/scene.ts";
import type { Tenant } from "../support/tenant.ts";

const scene = useScene();
const FIXTURES = new URL("fixtures/", import.meta.url);

test("the fixtures of version 1 are there", () => {
  expect(readdirSync(FIXTURES)).toEqual(
    expect.arrayContaining(["v1-finished.json", "v1-half-done.json"]),
  );
});

// These are users' stored jobs. If one fails, mend the code: a released fixture is never made again.
test.each(readdirSync(FIXTURES))("%s opens, and gives its answer", async (name) => {
  const { prefix, id, status, answer, keys } = JSON.parse(
    readFileSync(new URL(name, FIXTURES), "utf8"),
  );
  const tenant = await scene.tenant(prefix);
  await restore(tenant.redis, keys);
  expect(await tenant.client.jobs()).toMatchObject([status]);
  if (status.state !== "completed") await tenant.worker();
  // A bound that is yet to be computed may be a little tighter or looser than the release that stored the job had it.
  const bounds = status.state === "completed" ? [] : ["certified", "upperBound", "lossLowerBound"];
  for (const bound of bounds) answer[bound] = expect.closeTo(answer[bound], 3);
  expect(answerOf((await tenant.run("result", id, "--wait", "--json")).stdout)).toMatchObject(
    answer,
  );
  await tenant.client.remove(id);
  expect(await tenant.strayKeys()).toEqual([]);
});

/** Raises the version in every JSON field of the hashes that match. */
async function raiseVersion({ redis, prefix }: Tenant, pattern: string) {
  for (const key of await redis.keys(`{${prefix}}:${pattern}`)) {
    for (const [field, text] of Object.entries(await redis.hgetall(key))) {
      await redis.hset(key, field, text.replace('"formatVersion":1', '"formatVersion":7'));
    }
  }
}

test.each([
  ["spec", "job:????????????"],
  ["queue entry", "mappers:*_*"],
  ["batch", "job:*:blobs"],
])("a worker refuses a newer %s by its version", async (_, pattern) => {
  const tenant = await scene.tenant();
  const id = await tenant.submit(scene.job);
  await raiseVersion(tenant, pattern);
  await tenant.worker();
  expect(await tenant.failure(id)).toMatch(/has format version 7, .* reads up to version 1/);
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
