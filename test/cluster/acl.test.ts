// The manual's ACL user, on a real Redis: it can do all that greedi does, and no more than is said.
import { readFileSync } from "node:fs";
import { Redis } from "ioredis";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { submitInProcess } from "../support/in-process.ts";
import { PrivateRedis } from "../support/redis.ts";
import { canRunRedis, lendTenant, useScene } from "../support/scene.ts";

const MANUAL = readFileSync(new URL("../../docs/operating.md", import.meta.url), "utf8");
const [RULE] = /^user team .*$/m.exec(MANUAL);
/** The commands that the manual says the user has, besides those that name keys. */
const KEYLESS = /^Besides commands on those keys.*?\./ms
  .exec(MANUAL)[0]
  .match(/(?<=`)[A-Z][A-Z ]+(?=`)/g);

const { job } = useScene();

describe.runIf(canRunRedis("the tests of the ACL user"))("the manual's ACL user", () => {
  let server: PrivateRedis;
  let admin: Redis;
  beforeAll(async () => {
    server = await PrivateRedis.start(() => [RULE]);
    admin = new Redis(server.url);
  });
  afterAll(() => {
    admin?.disconnect();
    return server?.stop();
  });

  test("takes a job through its whole life", async () => {
    const address = `redis://team:PASSWORD@127.0.0.1:${server.port}/1`;
    const tenant = await lendTenant(address, "team");
    const dashboard = tenant.start(["dashboard", "--port", "0"]);
    const id = await submitInProcess(address, "team", job);
    const [url] = await dashboard.says(/http:\/\/127\.0\.0\.1:\d+/);
    for (const path of ["/", "/metrics", "/api/queues?activeQueue=mappers"])
      expect((await fetch(url + path)).status, path).toBe(200);
    await tenant.client.cancel(id);
    await tenant.client.retry(id);
    const worker = await tenant.worker();
    expect((await tenant.answer(id)).selected).toHaveLength(8);
    expect(await tenant.client.jobs({ olderThanSeconds: 0 })).toHaveLength(1);
    await tenant.client.remove(id);
    expect(await worker.stop("SIGTERM")).toBe(0);
    const denied = (await admin.acl("LOG")).map((entry) => entry[entry.indexOf("object") + 1]);
    // bull-board tries this, which would show other users' connections.
    expect(denied.filter((name) => name !== "client|list")).toEqual([]);
  });

  test("has no command but those that name keys, and those that the manual lists", async () => {
    const keyless = [];
    for (const name of await admin.command("LIST")) {
      const [[, arity, , , , , , , keySpecs, subcommands]] = await admin.command("INFO", name);
      if (keySpecs.length > 0 || subcommands.length > 0) continue;
      const words = name.toUpperCase().split("|");
      const padding = Array(Math.abs(arity) - words.length).fill("0");
      if ((await admin.acl("DRYRUN", "team", ...words, ...padding)) === "OK")
        keyless.push(words.join(" "));
    }
    // These show no data, and Redis lets every connection have the last four.
    const harmless = ["XGROUP HELP", "XINFO HELP", "AUTH", "HELLO", "QUIT", "RESET"];
    expect(keyless.filter((name) => !harmless.includes(name)).sort()).toEqual(KEYLESS.toSorted());
  });

  test.each([
    "{other}:jobs",
    "{team:b}:jobs",
    "team:b:blob:0123456789ab:pack:0",
    "team:blob:blob:0123456789ab:pack:0",
    "team:cache",
  ])("cannot read %s, even from a script", async (key) => {
    const user = new Redis(`redis://team:PASSWORD@127.0.0.1:${server.port}`);
    try {
      await expect(user.get(key)).rejects.toThrow("NOPERM");
      await expect(user.eval("return redis.call('GET', ARGV[1])", 0, key)).rejects.toThrow(
        /access|permission/,
      );
    } finally {
      user.disconnect();
    }
  });
});
