import type { Redis } from "ioredis";

/**
 * Keys and values in a form that does not depend on the version of Redis. Strings are in base64,
 * and so are the values of a `binary hash`.
 */
export type Dump = Record<string, { type: string; values: string[] }>;

/** BullMQ's event streams, and what expires within seconds. */
const TRANSIENT = /:(events|workers|sweep|stalled|stalled-check)$/;

export async function dump(redis: Redis): Promise<Dump> {
  const readers: Record<string, (key: string) => Promise<string[]>> = {
    string: async (key) => [((await redis.getBuffer(key)) as Buffer).toString("base64")],
    hash: async (key) => Object.entries(await redis.hgetall(key)).flat(),
    "binary hash": async (key) =>
      Object.entries(await redis.hgetallBuffer(key)).flatMap(([field, value]) => [
        field,
        value.toString("base64"),
      ]),
    list: (key) => redis.lrange(key, 0, -1),
    set: (key) => redis.smembers(key),
    zset: async (key) => {
      const members = await redis.zrange(key, "0", "-1");
      return (
        await Promise.all(
          members.map(async (name) => [String(await redis.zscore(key, name)), name]),
        )
      ).flat();
    },
  };
  const result: Dump = {};
  for (const key of (await redis.keys("*")).filter((name) => !TRANSIENT.test(name)).sort()) {
    const type = key.endsWith(":index") ? "binary hash" : await redis.type(key);
    result[key] = { type, values: await readers[type](key) };
  }
  return result;
}

export async function restore(redis: Redis, keys: Dump): Promise<void> {
  const writers: Record<string, string> = {
    hash: "hset",
    list: "rpush",
    set: "sadd",
    zset: "zadd",
  };
  for (const [key, { type, values }] of Object.entries(keys)) {
    const decoded = (text: string) => Buffer.from(text, "base64");
    if (type === "string") await redis.set(key, decoded(values[0]));
    else if (type === "binary hash")
      await redis.hset(key, ...values.map((text, place) => (place % 2 ? decoded(text) : text)));
    else await redis.call(writers[type], key, ...values);
  }
}
