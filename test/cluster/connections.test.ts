import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { Redis } from "ioredis";
import { describe, expect, onTestFinished, test } from "vitest";
import { Greedi, greedi, startWorker } from "../support/greedi.ts";
import { answerOf, embeddedAnswer } from "../support/jobs.ts";
import { freePort } from "../support/redis.ts";
import { canRunRedis, lendPrivateRedis, TRAP_PLUGIN, Trap, useScene } from "../support/scene.ts";
import { until } from "../support/until.ts";

const scene = useScene();
const { folder, job, trappedJob } = scene;
const PASSWORD = "s3cret p@ss/#:%";
const ENCODED = encodeURIComponent(PASSWORD);

async function lendWorker(flags: string[], env: NodeJS.ProcessEnv) {
  const worker = await startWorker(["--concurrency", "1", "--lock-seconds", "1", ...flags], env);
  onTestFinished(async () => void (await worker.stop()));
  return worker;
}

async function expectJobToRun(env: NodeJS.ProcessEnv) {
  const worker = await lendWorker([], env);
  const { stdout, stderr } = await greedi(["select", ...job, "--json"], env);
  expect(answerOf(stdout)).toEqual(await embeddedAnswer(job));
  expect(await worker.stop("SIGTERM")).toBe(0);
  expect(worker.logged("could not do the upkeep")).toEqual([]);
  expect(stdout + stderr + worker.stderr).not.toContain("s3cret");
}

async function expectRefusal(args: string[], env: NodeJS.ProcessEnv, cause: RegExp) {
  const { code, stdout, stderr } = await greedi(args, env);
  expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
  expect(stderr.trim().split("\n")).toEqual([expect.stringMatching(cause)]);
  expect(stderr).not.toContain("s3cret");
}

test.each([["select", ...job], ["submit", ...job], ["jobs"], ["worker"], ["dashboard"]])(
  "%s gives up when Redis is down",
  async (...args) => {
    const address = `127.0.0.1:${await freePort()}`;
    const cause = new RegExp(`cannot reach Redis at redis://${address}: .*ECONNREFUSED`);
    await expectRefusal(args, { GREEDI_REDIS_URL: `redis://:${ENCODED}@${address}` }, cause);
  },
);

test("a server that never answers, and sentinels that are down, are given up on", async () => {
  const server = createServer((socket) => socket.resume()).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const silent = `redis://127.0.0.1:${(server.address() as AddressInfo).port}`;
  await Promise.all([
    expectRefusal(["jobs", "--redis", silent], {}, /cannot reach Redis.*not ready within 3 s/),
    expectRefusal(
      ["jobs", "--redis", `redis+sentinel://127.0.0.1:${await freePort()}/main`],
      {},
      /cannot reach/,
    ),
  ]);
});

describe.runIf(canRunRedis("the tests of passwords, ACL users, TLS and Sentinel"))(
  "on servers of their own",
  () => {
    test("a password: missing, wrong, and right", async () => {
      const { url, port } = await lendPrivateRedis(() => [`requirepass "${PASSWORD}"`]);
      await expectRefusal(["jobs", "--redis", url], {}, /needs a password/);
      const wrong = { GREEDI_REDIS_URL: `redis://:s3cret-not@127.0.0.1:${port}` };
      await expectRefusal(["submit", ...job], wrong, /refused the user name or password/);
      await expectRefusal(["worker"], wrong, /refused the user name or password/);
      expect((await greedi(["worker", "--help"], wrong)).stdout).not.toContain("s3cret");
      await expectJobToRun({ GREEDI_REDIS_URL: `${url}/3`, GREEDI_REDIS_PASSWORD: PASSWORD });
    });

    test("an ACL user confined to its prefix, with a password in its URL", async () => {
      const { port } = await lendPrivateRedis(() => [
        "user default off",
        `user team on ">${PASSWORD}" ~{team}:* ~team:* +@all -@dangerous +info`,
      ]);
      const env = { GREEDI_REDIS_URL: `redis://team:${ENCODED}@127.0.0.1:${port}` };
      await expectJobToRun({ ...env, GREEDI_PREFIX: "team" });
      await expectRefusal(["jobs", "--prefix", "other"], env, /NOPERM/);
    });

    test("TLS, with a certificate that must be trusted", async () => {
      const [key, certificate] = [join(folder, "key.pem"), join(folder, "certificate.pem")];
      const subject = ["-subj", "/CN=127.0.0.1", "-addext", "subjectAltName=IP:127.0.0.1"];
      const request = [
        "req",
        "-x509",
        "-newkey",
        "rsa:2048",
        "-nodes",
        "-keyout",
        key,
        "-out",
        certificate,
        ...subject,
      ];
      execFileSync("openssl", request, { stdio: "pipe" });
      const { port } = await lendPrivateRedis((tlsPort) => [
        "port 0",
        `tls-port ${tlsPort}`,
        `tls-key-file "${key}"`,
        `tls-cert-file "${certificate}"`,
        "tls-auth-clients no",
      ]);
      const env = { GREEDI_REDIS_URL: `rediss://127.0.0.1:${port}` };
      await expectRefusal(["jobs"], env, /self.signed certificate/);
      await expectJobToRun({ ...env, NODE_EXTRA_CA_CERTS: certificate });
    });

    test("Sentinel, with the master killed in the middle of a job", async () => {
      const auth = [
        `requirepass "${PASSWORD}"`,
        `masterauth "${PASSWORD}"`,
        "repl-diskless-sync-delay 0",
      ];
      const master = await lendPrivateRedis(() => auth);
      const replica = await lendPrivateRedis(() => [...auth, `replicaof 127.0.0.1 ${master.port}`]);
      const onReplica = new Redis(replica.url, { password: PASSWORD });
      onTestFinished(() => onReplica.disconnect());
      await until("replication", async () =>
        (await onReplica.info("replication")).includes("master_link_status:up"),
      );
      const watching = [
        "requirepass s3cret-too",
        `sentinel monitor main 127.0.0.1 ${master.port} 1`,
        `sentinel auth-pass main "${PASSWORD}"`,
        "sentinel down-after-milliseconds main 2000",
      ];
      const sentinel = await lendPrivateRedis(() => watching, ["--sentinel"]);
      await expectRefusal(
        ["worker", "--redis", replica.url],
        { GREEDI_REDIS_PASSWORD: PASSWORD },
        /is a replica/,
      );

      const sentinels = `127.0.0.1:${await freePort()},127.0.0.1:${sentinel.port}`;
      const env = {
        GREEDI_REDIS_URL: `redis+sentinel://:${ENCODED}@${sentinels}/main?sentinelPassword=s3cret-too`,
      };
      const trap = new Trap(folder, "hold", 0);
      const worker = await lendWorker(["--plugin", TRAP_PLUGIN, "--concurrency", "2"], {
        ...env,
        TRAP: trap.file,
      });
      const select = new Greedi(["select", ...trappedJob, "--json"], env);
      onTestFinished(async () => void (await select.stop()));
      const [id] = await select.says(/\b[0-9a-f]{12}\b/);
      await until(
        "three outcomes",
        async () => (await onReplica.hlen(`{greedi}:job:${id}:outcomes`)) === 3,
      );

      await master.kill();
      trap.release();
      expect(await select.exited).toBe(0);
      expect(answerOf(select.stdout)).toEqual(await embeddedAnswer(trappedJob));
      expect(select.stderr + worker.stderr).not.toContain("s3cret");
    });
  },
);
