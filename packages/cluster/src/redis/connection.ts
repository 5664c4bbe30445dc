import { isIP } from "node:net";
import { UsageError } from "@greedi/core";
import { Redis, Cluster as RedisCluster } from "ioredis";
import { ClusterError } from "../common/errors.ts";
import type { Address } from "./address.ts";
import { explain } from "./faults.ts";
import { MasterConnector } from "./master-connector.ts";

/** To one server, or to all the nodes of a Redis Cluster. */
export type Connection = Redis | RedisCluster;

const CONNECT_MS = 3000;
/** A connection that owes a reply for this long is taken for dead, and made anew. */
const SILENCE_MS = 30_000;
/** How soon a command is sent again while a Redis Cluster fails over. */
const RESEND_MS = 200;

type RetryStrategy = (attempt: number) => number | null;

function socketOptions(patienceMs?: number) {
  return {
    connectTimeout: CONNECT_MS,
    socketTimeout: SILENCE_MS,
    commandTimeout: patienceMs,
    keepAlive: SILENCE_MS,
    disconnectTimeout: 100,
    maxRetriesPerRequest: null,
  };
}

function toServer({ options }: Address, retryStrategy: RetryStrategy, patienceMs?: number): Redis {
  const RECONNECT_AND_RESEND = 2;
  return new Redis({
    ...options,
    ...socketOptions(patienceMs),
    ...(!options.sentinels && { Connector: MasterConnector }),
    lazyConnect: true,
    retryStrategy,
    sentinelRetryStrategy: retryStrategy,
    sentinelCommandTimeout: CONNECT_MS / 3,
    failoverDetector: true,
    // A master that was demoted answers READONLY.
    reconnectOnError: ({ message }) => message.includes("READONLY") && RECONNECT_AND_RESEND,
  });
}

function toCluster(address: Address, retry: RetryStrategy, patienceMs?: number): RedisCluster {
  const { db, username, password, tls } = address.options;
  if (db) throw new UsageError("a Redis Cluster has no numbered databases: use --prefix instead");
  return new RedisCluster(address.nodes ?? [], {
    lazyConnect: true,
    clusterRetryStrategy: retry,
    maxRedirections: (patienceMs ?? Infinity) / RESEND_MS,
    retryDelayOnFailover: RESEND_MS,
    retryDelayOnClusterDown: RESEND_MS,
    commandTimeoutIncludesOfflineQueue: true,
    slotsRefreshTimeout: CONNECT_MS,
    // Certificates are for names, so the names are not replaced with addresses.
    dnsLookup: (name, done) => done(null, name, isIP(name) || undefined),
    redisOptions: { username, password, tls, ...socketOptions(patienceMs) },
  });
}

/**
 * Connects, or fails within seconds. From then on the connection mends itself, and commands wait
 * for it: for `patienceMs` if that is given, otherwise for ever.
 */
export async function openRedis(address: Address, patienceMs?: number): Promise<Connection> {
  let isEstablished = false;
  const retry: RetryStrategy = (attempt) => (isEstablished ? Math.min(attempt * 100, 1000) : null);
  const redis = (address.nodes ? toCluster : toServer)(address, retry, patienceMs);
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      // This listener stays, so that later errors are handled. Commands report those that matter.
      redis.on("error", (error: Error & { lastNodeError?: Error }) =>
        reject(error.lastNodeError ?? error),
      );
      const late = new Error(`not ready within ${CONNECT_MS / 1000} s`);
      timer = setTimeout(() => reject(late), CONNECT_MS);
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
  isEstablished = true;
  return redis;
}

/** The servers that take this connection's writes. */
export function mastersOf(redis: Connection): Redis[] {
  return redis instanceof RedisCluster ? redis.nodes("master") : [redis];
}
