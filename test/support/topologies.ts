// Several redis-server processes that work together.
import { Redis } from "ioredis";
import { freePort, PrivateRedis } from "./redis.ts";
import { Relay } from "./relay.ts";
import { until } from "./until.ts";

const SLOTS = 16_384;
const LAG_MS = 200;
const QUICK_SYNC = "repl-diskless-sync-delay 0";

/** Sends one command on a connection of its own. It fails at once if the server is down. */
export async function ask(server: PrivateRedis, command: string, ...args: (string | number)[]) {
  const redis = new Redis(server.url, { retryStrategy: () => null }).on("error", () => {});
  return redis.call(command, ...args).finally(() => redis.disconnect());
}

/** Starts a replica of the server at `port`, and waits until it has its first copy. */
export async function startReplica(port: number): Promise<PrivateRedis> {
  const replica = await PrivateRedis.start(() => [QUICK_SYNC, `replicaof 127.0.0.1 ${port}`]);
  await until("replication", async () =>
    String(await ask(replica, "info", "replication")).includes("master_link_status:up"),
  );
  return replica;
}

export function startMaster(): Promise<PrivateRedis> {
  return PrivateRedis.start(() => [QUICK_SYNC]);
}

/** A master, a replica that lags behind it by 200 ms, and a Sentinel. */
export class SentinelRedis {
  master!: PrivateRedis;
  /** What the master's writes cross on their way to the replica. */
  link!: Relay;
  private replica!: PrivateRedis;
  private sentinel!: PrivateRedis;

  static async start(): Promise<SentinelRedis> {
    const set = new SentinelRedis();
    set.master = await startMaster();
    await set.startLaggingReplica();
    const watching = [`sentinel monitor main 127.0.0.1 ${set.master.port} 1`];
    set.sentinel = await PrivateRedis.start(() => watching, ["--sentinel"]);
    return set;
  }

  get url(): string {
    return `redis+sentinel://127.0.0.1:${this.sentinel.port}/main`;
  }

  /** Replaces the replica that a failover has promoted. */
  async startLaggingReplica(): Promise<void> {
    this.link = await Relay.start(this.master.port, { lagMs: LAG_MS });
    this.replica = await startReplica(this.link.port);
  }

  /** Kills the master, which loses the writes that were on their way, and promotes the replica. */
  async failOver(): Promise<void> {
    const { sentinel, replica } = this;
    const names = async (...question: string[]) =>
      JSON.stringify(await ask(sentinel, "sentinel", ...question)).includes(`"${replica.port}"`);
    await until("Sentinel to find the replica", () => names("replicas", "main"));
    this.link.stop();
    await this.master.stop();
    // Sentinel would get there by itself, but a time-out short enough for a test fires under load.
    await until("the failover", async () => {
      if (await names("get-master-addr-by-name", "main")) return true;
      await ask(sentinel, "sentinel", "failover", "main").catch(() => {});
    });
    this.master = replica;
  }

  async stop(): Promise<void> {
    this.link.stop();
    await Promise.all([this.sentinel.stop(), this.master.stop(), this.replica.stop()]);
  }
}

/** A node of a Redis Cluster, with the port on which the other nodes meet it. */
export type ClusterNode = PrivateRedis & { bus: number };

/** A node that has met `other`, if there is one, and has no slots yet. */
export async function startClusterNode(other?: ClusterNode): Promise<ClusterNode> {
  const bus = await freePort();
  const config = ["cluster-enabled yes", `cluster-port ${bus}`, QUICK_SYNC];
  const node = Object.assign(await PrivateRedis.start(() => config), { bus });
  if (other) await ask(node, "cluster", "meet", "127.0.0.1", other.port, other.bus);
  return node;
}

/** Three masters, with a third of the slots each. */
export async function startRedisCluster(): Promise<ClusterNode[]> {
  const first = await startClusterNode();
  const nodes = [first, await startClusterNode(first), await startClusterNode(first)];
  const edge = (place: number): number => Math.floor((place * SLOTS) / nodes.length);
  for (const [place, node] of nodes.entries())
    await ask(node, "cluster", "addslotsrange", edge(place), edge(place + 1) - 1);
  for (const node of nodes) {
    await until("the cluster to form", async () =>
      String(await ask(node, "cluster", "info")).includes("cluster_state:ok"),
    );
  }
  return nodes;
}
