import { GreediError } from "@greedi/core";
import { Redis } from "ioredis";
import { ClusterError } from "../common/errors.ts";
import type { Address } from "./address.ts";

const CONNECT_MS = 3000;
/** A link that owes a reply for this long is taken for dead, and made anew. */
const SILENCE_MS = 30_000;

export function isOutOfMemory(error: unknown): boolean {
  const { message, previousErrors = [] } = error as Error & { previousErrors?: Error[] };
  return /\bOOM command not allowed/.test(message) || previousErrors.some(isOutOfMemory);
}

function describe(error: Error, label: string): string | undefined {
  const { message } = error;
  if (isOutOfMemory(error)) {
    return `Redis at ${label} is out of memory: raise its maxmemory, remove old jobs, or submit with --store DIR`;
  }
  if (/WRONGPASS|invalid password/.test(message))
    return `Redis at ${label} refused the user name or password`;
  if (/NOAUTH/.test(message)) {
    return `Redis at ${label} needs a password: put it in the URL or in GREEDI_REDIS_PASSWORD`;
  }
  if (/^(Command timed out|Connection is closed|Command aborted)/.test(message)) {
    return `lost the connection to Redis at ${label}`;
  }
  return error.name === "ReplyError"
    ? `Redis at ${label} refused a command: ${message}`
    : undefined;
}

/** Turns Redis' errors into ours. They keep no `cause`, since a Redis error holds its command's arguments. */
export function explain(error: unknown, address: Address): unknown {
  const message =
    error instanceof Error && !(error instanceof GreediError) && describe(error, address.label);
  return message ? new ClusterError(message) : error;
}

/**
 * Connects, or fails within seconds. From then on the link mends itself, and commands wait for it:
 * for `patienceMs` if that is given, otherwise for ever.
 */
export async function openRedis(address: Address, patienceMs?: number): Promise<Redis> {
  let established = false;
  const retryStrategy = (attempt: number): number | null =>
    established ? Math.min(attempt * 100, 1000) : null;
  const redis = new Redis({
    ...address.options,
    lazyConnect: true,
    connectTimeout: CONNECT_MS,
    socketTimeout: SILENCE_MS,
    commandTimeout: patienceMs,
    keepAlive: SILENCE_MS,
    disconnectTimeout: 100,
    maxRetriesPerRequest: null,
    retryStrategy,
    sentinelRetryStrategy: retryStrategy,
    sentinelCommandTimeout: CONNECT_MS / 3,
    failoverDetector: true,
    // A master that was demoted answers READONLY: find the new one, and send the command again.
    reconnectOnError: (error) =>
      address.options.sentinels && error.message.includes("READONLY") ? 2 : false,
  });
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      // This listener stays, so that later errors are not unhandled. Commands report those that matter.
      redis.on("error", reject);
      timer = setTimeout(
        () => reject(new Error(`not ready within ${CONNECT_MS / 1000} s`)),
        CONNECT_MS,
      );
      redis.connect().then(resolve, reject);
    });
  } catch (error) {
    redis.disconnect();
    const { name, message, code } = error as NodeJS.ErrnoException;
    if (name === "ReplyError" || /WRONGPASS|NOAUTH/.test(message)) throw explain(error, address);
    throw new ClusterError(
      `cannot reach Redis at ${address.label}: ${message.split("\n")[0] || code}`,
    );
  } finally {
    clearTimeout(timer);
  }
  established = true;
  return redis;
}

/** Why this server cannot be trusted with jobs, if it cannot. */
export async function findUnfitness(
  redis: Redis,
  { label, options }: Address,
): Promise<string | undefined> {
  const info = await redis.info().catch((error: Error) => {
    if (error.message.startsWith("NOPERM")) return "";
    throw error;
  });
  const policy = /^maxmemory_policy:(\S+)/m.exec(info)?.[1] ?? "noeviction";
  if (policy !== "noeviction") {
    return `Redis at ${label} may evict a job's data: its maxmemory-policy is ${policy}, and must be noeviction`;
  }
  if (/^cluster_enabled:1/m.test(info))
    return `Redis at ${label} is a Redis Cluster node, which is not supported`;
  if (/^role:slave/m.test(info) && !options.sentinels)
    return `Redis at ${label} is a replica: connect to its master`;
  return undefined;
}
