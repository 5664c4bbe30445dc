import { execFile, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { DockerComposeEnvironment, Wait } from "testcontainers";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { announce, dockerAnswers } from "../support/docker.ts";
import { cleanEnvironment, greedi } from "../support/greedi.ts";
import { answerOf, embeddedAnswer, writePoints } from "../support/jobs.ts";
import { readmeCommand } from "../support/manual.ts";
import { freePort } from "../support/redis.ts";
import { Tenant } from "../support/tenant.ts";
import { until } from "../support/until.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const PASSWORD = "s3cret p@ss/#";
const wordsOf = (command: string) => command.split(/ +/);
const canRun = announce(
  dockerAnswers(),
  "the Compose tests in test/cluster/compose.test.ts",
  "no Docker engine answers",
);

describe.runIf(canRun)("the Compose cluster", () => {
  const project = `greedi-test-${randomBytes(4).toString("hex")}`;
  let settings: Record<string, string>;
  let standalone: boolean;
  let folder: string;
  let tenant: Tenant;

  async function run(command: string, args: string[]) {
    return (
      await promisify(execFile)(command, args, {
        cwd: ROOT,
        env: { ...cleanEnvironment(), ...settings },
      })
    ).stdout;
  }
  const docker = (...args: string[]) => run("docker", args);
  const compose = (...args: string[]) =>
    standalone
      ? run("docker-compose", ["-p", project, ...args])
      : docker("compose", "-p", project, ...args);
  const containers = async (service: string) =>
    (await compose("ps", "-q", service)).trim().split("\n");
  const inspect = async (id: string) => JSON.parse(await docker("inspect", id))[0];

  beforeAll(async () => {
    standalone = spawnSync("docker", ["compose", "version"]).status !== 0;
    folder = mkdtempSync(join(tmpdir(), "greedi-compose-"));
    chmodSync(folder, 0o755);
    settings = {
      GREEDI_REDIS_PASSWORD: PASSWORD,
      GREEDI_REDIS_PORT: String(await freePort()),
      GREEDI_PREFIX: "compose",
      GREEDI_LOCK_SECONDS: "3",
      GREEDI_DATA: folder,
    };
    // testcontainers always detaches, and the flag may not be given twice.
    const upFlags = wordsOf(readmeCommand("docker compose up"))
      .slice(3)
      .filter((flag) => flag !== "--detach");
    await new DockerComposeEnvironment(ROOT, "docker-compose.yml")
      .withClientOptions({
        ...(standalone && { executable: { executablePath: "docker-compose", standalone: true } }),
        commandOptions: upFlags,
      })
      .withProjectName(project)
      .withEnvironment(settings)
      .withDefaultWaitStrategy(Wait.forHealthCheck())
      .withStartupTimeout(180_000)
      .up();
    const url = `redis://:${encodeURIComponent(PASSWORD)}@127.0.0.1:${settings.GREEDI_REDIS_PORT}`;
    tenant = await Tenant.open(url, "compose");
  }, 900_000);

  afterAll(async () => {
    await tenant?.close();
    await compose("--profile", "cli", "down", "--volumes", "--rmi", "local");
    rmSync(folder, { recursive: true });
  });

  test("Redis is durable, guarded and on the loopback, and the workers are healthy and not root", async () => {
    for (const [name, value] of Object.entries({
      appendonly: "yes",
      "maxmemory-policy": "noeviction",
    })) {
      expect(await tenant.redis.config("GET", name)).toEqual([name, value]);
    }
    const redis = await inspect((await containers("redis"))[0]);
    expect(redis.HostConfig.PortBindings["6379/tcp"]).toMatchObject([{ HostIp: "127.0.0.1" }]);
    expect(redis.Mounts).toContainEqual(
      expect.objectContaining({ Type: "volume", Destination: "/data" }),
    );
    const stranger = await greedi([
      "jobs",
      "--redis",
      `redis://127.0.0.1:${settings.GREEDI_REDIS_PORT}`,
    ]);
    expect(stranger.stderr).toContain("needs a password");

    const workers = [...(await containers("mapper")), ...(await containers("reducer"))];
    expect(workers).toHaveLength(4);
    for (const id of workers) {
      expect(await inspect(id)).toMatchObject({
        State: { Health: { Status: "healthy" } },
        HostConfig: { RestartPolicy: { Name: "unless-stopped" } },
      });
    }
    expect((await docker("exec", workers[0], "id", "-u")).trim()).toBe("1000");
  });

  test("a job submitted from a container gives the embedded runner's picks, on three mappers", async () => {
    const [file, ...flags] = [writePoints(folder, 6000, 16), "-k", "20", "--shards", "12"];
    const output = await compose(
      "run",
      "--rm",
      "-T",
      "cli",
      "select",
      basename(file),
      ...flags,
      "--json",
    );
    expect(answerOf(output.slice(output.search(/^{/m)))).toEqual(
      await embeddedAnswer([file, ...flags]),
    );
    expect(await tenant.client.jobs()).toMatchObject([{ workers: { mappers: 3, reducers: 1 } }]);
    expect(await compose("logs")).not.toContain("s3cret");
  }, 600_000);

  test("the README's job runs from a container", async () => {
    const generate = wordsOf(readmeCommand("greedi generate")).slice(1);
    await greedi(generate.map((word) => (word.endsWith(".npy") ? join(folder, word) : word)));
    const flags = wordsOf(readmeCommand("docker compose run")).slice(3);
    expect(await compose("run", "-T", ...flags)).toMatch(/^Picks +100\b/m);
  }, 600_000);

  test("a mapper container killed in the middle of a task, and Redis restarted, change nothing", async () => {
    // One task for each mapper, and each takes seconds.
    const job = [
      writePoints(folder, 60_000, 16),
      "-k",
      "20",
      "--shards",
      "3",
      "--reducer-sample",
      "1000",
    ];
    const [victim] = await containers("mapper");
    const id = await tenant.submit(job);
    const lastLogged = async () =>
      JSON.parse((await promisify(execFile)("docker", ["logs", "--tail", "1", victim])).stderr);
    await until("the victim to start its task", async () => (await lastLogged()).job === id);
    await docker("kill", victim);
    expect(await lastLogged()).toMatchObject({ job: id, round: 1, msg: "task started" });
    await compose("restart", "redis");
    expect(await tenant.answer(id)).toEqual(await embeddedAnswer(job));
    const ids = (await tenant.client.jobs()).map((status) => status.id);
    expect(await tenant.strayKeys(...ids)).toEqual([]);
  }, 600_000);
});
