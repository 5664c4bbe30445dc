import { isIP } from "node:net";
import { UsageError } from "@greedi/core";
import type { RedisOptions } from "ioredis";

/** A Redis URL, taken apart. */
export interface Address {
  /** The URL without its credentials, for messages. */
  label: string;
  /** The nodes of a Redis Cluster, if the URL lists them. */
  nodes?: { host: string; port: number }[];
  options: Pick<
    RedisOptions,
    | "host"
    | "port"
    | "db"
    | "username"
    | "password"
    | "tls"
    | "sentinels"
    | "name"
    | "sentinelUsername"
    | "sentinelPassword"
    | "sentinelTLS"
    | "enableTLSForSentinelMode"
  >;
}

// `URL` cannot hold a list of hosts. The credentials run to the last "@", so most passwords need
// no escaping.
const URL_PARTS =
  /^(rediss?)(\+sentinel|\+cluster)?:\/\/(?:([^:]*)(?::(.*))?@)?([^/?@]+)([^?@]*)(?:\?([^@]*))?$/i;
const HOST_PARTS = /^(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::(\d{1,5}))?$/i;

/** Never quotes the URL: a malformed one may have its password anywhere. */
function invalid(cause: string): UsageError {
  return new UsageError(`the Redis URL is not valid: ${cause}`);
}

function decode(text: string | undefined): string | undefined {
  try {
    return text ? decodeURIComponent(text) : undefined;
  } catch {
    throw invalid('write a "%" in it as %25');
  }
}

function parseHost(text: string, defaultPort: number): { host: string; port: number } {
  const parts = HOST_PARTS.exec(text);
  const port = Number(parts?.[3] ?? defaultPort);
  if (!parts || port < 1 || port > 65535)
    throw invalid("expected HOST or HOST:PORT, with a port from 1 to 65535");
  return { host: parts[1] ?? parts[2], port };
}

function parseDatabase(path: string[]): number {
  if (!/^\d*$/.test(path.join("/"))) throw invalid("the database, at its end, must be a number");
  return Number(path[0] ?? 0);
}

export function parseAddress(url = "redis://127.0.0.1:6379", fallbackPassword?: string): Address {
  const parts = URL_PARTS.exec(url.trim());
  if (!parts)
    throw invalid(
      "expected redis://[USER:PASSWORD@]HOST[:PORT][/DB], " +
        "or rediss://, redis+sentinel:// or redis+cluster://",
    );
  const [, scheme, kind = "", user, password, hosts, pathText, queryText] = parts;
  const secure = scheme.toLowerCase() === "rediss";
  const path = pathText.split("/").filter(Boolean);
  const query = Object.fromEntries(new URLSearchParams(queryText));
  const credentials = {
    username: decode(user),
    password: decode(password) ?? (fallbackPassword || undefined),
  };
  const label = `${scheme}${kind}://${hosts}${pathText}`;

  if (kind.toLowerCase() !== "+sentinel") {
    if (queryText) throw invalid('it takes nothing after a "?"');
    const nodes = kind ? hosts.split(",").map((host) => parseHost(host, 6379)) : undefined;
    const { host, port } = nodes?.[0] ?? parseHost(hosts, 6379);
    const tls = secure ? { servername: isIP(host) ? undefined : host } : undefined;
    return { label, nodes, options: { host, port, db: parseDatabase(path), tls, ...credentials } };
  }

  const { sentinelUsername, sentinelPassword, ...unknown } = query;
  if (Object.keys(unknown).length > 0)
    throw invalid('only sentinelUsername and sentinelPassword may follow the "?"');
  if (path.length === 0)
    throw invalid("name the master, as in redis+sentinel://HOST:PORT,HOST:PORT/MASTER");
  return {
    label,
    options: {
      sentinels: hosts.split(",").map((host) => parseHost(host, 26379)),
      name: decode(path[0]),
      db: parseDatabase(path.slice(1)),
      sentinelUsername,
      sentinelPassword,
      ...credentials,
      ...(secure && { tls: {}, sentinelTLS: {}, enableTLSForSentinelMode: true }),
    },
  };
}
