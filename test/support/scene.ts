import { mkdtempSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { announce, dockerAnswers } from "./docker.ts";
import type { Greedi } from "./greedi.ts";
import { embeddedAnswer, writePoints } from "./jobs.ts";
import { PrivateRedis, startRedis, type TestRedis } from "./redis.ts";
import { findRedisBinary, HOW_TO_INSTALL } from "./redis-binary.ts";
import { Relay } from "./relay.ts";
import { Tenant } from "./tenant.ts";
import { until } from "./until.ts";

export const TRAP_PLUGIN = fileURLToPath(new URL("trap-plugin.js", import.meta.url));

type TrapAction = "hold" | "dawdle" | "throw" | "exhaust" | "overdraw" | "die";

/** Makes the tasks of chosen workers misbehave: see trap-plugin.js. */
export class Trap {
  readonly file: string;

  constructor(folder: string, action: TrapAction, element?: number) {
    this.file = join(mkdtempSync(join(folder, "trap-")), "trap");
    writeFileSync(`${this.file}.new`, JSON.stringify({ action, element }));
    renameSync(`${this.file}.new`, this.file);
  }

  worker(tenant: Tenant, flags: string[] = []): Promise<Greedi> {
    return tenant.worker(["--plugin", TRAP_PLUGIN, ...flags], { TRAP: this.file });
  }

  /** Grows for as long as one of the worker's threads is held. */
  pulse(worker: Greedi): number {
    return statSync(`${this.file}.${worker.pid}`, { throwIfNoEntry: false })?.size ?? 0;
  }

  async holds(worker: Greedi): Promise<void> {
    await until("a task to be held", () => this.pulse(worker));
  }

  release(): void {
    rmSync(this.file);
  }
}

export async function lendTenant(url: string, prefix?: string): Promise<Tenant> {
  const tenant = await Tenant.open(url, prefix);
  onTestFinished(() => tenant.close());
  return tenant;
}

export async function lendPrivateRedis(
  ...args: Parameters<typeof PrivateRedis.start>
): Promise<PrivateRedis> {
  const redis = await PrivateRedis.start(...args);
  onTestFinished(() => redis.stop());
  return redis;
}

export async function lendRelay(...args: Parameters<typeof Relay.start>): Promise<Relay> {
  const relay = await Relay.start(...args);
  onTestFinished(() => relay.stop());
  return relay;
}

/** The job ends as if nothing had happened to it, and leaves no key behind. */
export async function expectUndisturbed(tenant: Tenant, id: string, job: string[]): Promise<void> {
  expect(await tenant.answer(id)).toEqual(await embeddedAnswer(job));
  expect(await tenant.strayKeys(id)).toEqual([]);
}

/** For tests that need the program itself. They are left out, aloud, if only Docker has Redis. */
export function canRunRedis(tests: string): boolean {
  return announce(findRedisBinary() !== undefined || !dockerAnswers(), tests, HOW_TO_INSTALL);
}

/** A Redis, a folder and a small job, shared by the tests of one file. */
export function useScene() {
  const folder = mkdtempSync(join(tmpdir(), "greedi-test-"));
  const job = [writePoints(folder, 800, 6), "-k", "8", "--shards", "4"];
  let redis: TestRedis;
  beforeAll(async () => {
    redis = await startRedis();
  });
  afterAll(async () => {
    rmSync(folder, { recursive: true, force: true });
    await redis?.stop();
  });
  return {
    folder,
    job,
    trappedJob: [...job, "--plugin", TRAP_PLUGIN],
    url: () => redis.url,
    tenant: (prefix?: string) => lendTenant(redis.url, prefix),
  };
}
