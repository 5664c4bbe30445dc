import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dockerAnswers } from "./docker.ts";
import { findRedisBinary, HOW_TO_INSTALL } from "./redis-binary.ts";
import { until } from "./until.ts";

export interface TestRedis {
  url: string;
  stop(): Promise<void>;
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** A redis-server process on a free port of the loopback, which a test may kill and start again. */
export class PrivateRedis implements TestRedis {
  readonly port: number;
  readonly url: string;
  private readonly folder = mkdtempSync(join(tmpdir(), "greedi-redis-"));
  private readonly flags: string[];
  private process?: ChildProcess;

  /** `config` gives lines of redis.conf, which override the defaults. */
  static async start(
    config = (_port: number): string[] => [],
    flags: string[] = [],
  ): Promise<PrivateRedis> {
    const port = await freePort();
    const redis = new PrivateRedis(port, config(port), flags);
    await redis.restart();
    return redis;
  }

  private constructor(port: number, config: string[], flags: string[]) {
    this.port = port;
    this.url = `redis://127.0.0.1:${port}`;
    this.flags = flags;
    writeFileSync(
      join(this.folder, "redis.conf"),
      [`port ${port}`, "bind 127.0.0.1", 'save ""', ...config].join("\n"),
    );
  }

  async restart(): Promise<void> {
    const binary = findRedisBinary();
    if (!binary) throw new Error(`${HOW_TO_INSTALL}, or start Docker`);
    const args = [join(this.folder, "redis.conf"), ...this.flags];
    const child = spawn(binary.command, args, { cwd: this.folder, env: binary.env });
    this.process = child;
    let log = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (log += text));
    await until("Redis to start", () => {
      if (child.exitCode !== null) throw new Error(`Redis did not start:\n${log}`);
      return /Ready to accept connections|\+monitor master/.test(log);
    });
  }

  signal(signal: NodeJS.Signals): void {
    this.process?.kill(signal);
  }

  /** SIGKILL: Redis gets no chance to save anything. */
  async kill(): Promise<void> {
    if (this.process?.kill("SIGKILL")) await once(this.process, "exit");
  }

  async stop(): Promise<void> {
    await this.kill();
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** A real, empty Redis of the caller's own: a container where Docker answers, else a process. */
export async function startRedis(): Promise<TestRedis> {
  if (!dockerAnswers()) return PrivateRedis.start();
  const { RedisContainer } = await import("@testcontainers/redis");
  try {
    const container = await new RedisContainer("redis:7-bookworm").start();
    return { url: container.getConnectionUrl(), stop: async () => void (await container.stop()) };
  } catch (error) {
    if (process.env.GREEDI_TEST_DOCKER === "required") throw error;
    process.stderr.write(
      `Docker could not start Redis (${(error as Error).message}); using a private process.\n`,
    );
    return PrivateRedis.start();
  }
}
