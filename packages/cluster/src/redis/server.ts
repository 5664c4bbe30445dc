// What greedi asks of the servers themselves, all of it through INFO.
import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import { type Connection, mastersOf } from "./connection.ts";

/** The oldest version that BullMQ recommends. */
const LEAST_VERSION = "6.2";
/** A replica reports its progress once a second. */
const REPLICA_WAIT_MS = 10_000;
const REPLICA_POLL_MS = 100;

export type Info = Record<string, string | undefined>;

/** Empty for a user who may not ask. */
export async function infoOf(server: Connection, ...section: [string?]): Promise<Info> {
  const text = await server.info(...(section as [])).catch((error: Error) => {
    if (error.message.startsWith("NOPERM")) return "";
    throw error;
  });
  const fields = text.matchAll(/^(\w+):(.*?)\r?$/gm);
  return Object.fromEntries(Array.from(fields, ([, name, value]) => [name, value]));
}

function unfitnessOf(info: Info): string | undefined {
  const { redis_version: version, maxmemory_policy: policy = "noeviction" } = info;
  if (version && version.localeCompare(LEAST_VERSION, "en", { numeric: true }) < 0)
    return `is version ${version}, and greedi needs ${LEAST_VERSION} or later`;
  if (policy !== "noeviction")
    return `may evict a job's data: its maxmemory-policy is ${policy}, and must be noeviction`;
  return undefined;
}

/** Why this Redis cannot be trusted with jobs, if it cannot. */
export async function findUnfitness(redis: Connection, label: string): Promise<string | undefined> {
  const infos = await Promise.all(mastersOf(redis).map((master) => infoOf(master)));
  const unfitness = infos.map(unfitnessOf).find(Boolean);
  return unfitness && `Redis at ${label} ${unfitness}`;
}

/** How far each of a master's replicas has got in the stream of its writes. */
function replicaOffsets(info: Info): number[] {
  return Object.entries(info).flatMap(([name, value]) => {
    const offset = /^slave\d+$/.test(name) && /state=online,offset=(\d+)/.exec(value ?? "");
    return offset ? [Number(offset[1])] : [];
  });
}

async function replicasCatchUp(master: Redis): Promise<boolean> {
  const deadline = performance.now() + REPLICA_WAIT_MS;
  const first = await infoOf(master, "replication");
  const hasAll = (offset: number): boolean => offset >= Number(first.master_repl_offset);
  for (let info = first; performance.now() < deadline; info = await infoOf(master, "replication")) {
    // Another server has become the master, so what is on that one is what counts.
    if (info.master_replid !== first.master_replid) return replicasCatchUp(master);
    // A replica that has left may be the next master, so it is not excused.
    if (replicaOffsets(info).filter(hasAll).length >= replicaOffsets(first).length) return true;
    await sleep(REPLICA_POLL_MS);
  }
  return false;
}

/**
 * Waits until every replica has all that its master has now. False if that takes too long. A
 * failover may have undone a write before this, so the caller looks again at what it wrote.
 * WAIT would not do: it knows only of its own connection's writes, and holds that connection up.
 */
export async function waitForReplicas(redis: Connection): Promise<boolean> {
  return (await Promise.all(mastersOf(redis).map(replicasCatchUp))).every(Boolean);
}
