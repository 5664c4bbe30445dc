import { messageOf } from "@greedi/core";
import { nextStep } from "@greedi/mapreduce";
import { resolveLocation } from "../blobs/locations.ts";
import { Storage } from "../blobs/storage.ts";
import { ClusterError } from "../common/errors.ts";
import type { Backlog, ClusterOptions } from "../common/types.ts";
import { type Address, parseAddress } from "../redis/address.ts";
import { type Connection, openRedis } from "../redis/connection.ts";
import { explain } from "../redis/faults.ts";
import { findUnfitness, infoOf, waitForReplicas } from "../redis/server.ts";
import { Keys } from "../state/keys.ts";
import { Presence } from "../state/presence.ts";
import { Queues } from "../state/queues.ts";
import { isActive, Records } from "../state/records.ts";
import { Rounds } from "./rounds.ts";

interface Connections {
  address: Address;
  redis: Connection;
  /** Blobs have a connection of their own, so that they never hold up the renewal of a lock. */
  bulk: Connection;
  /** The replica's master, if the address led to a replica from the start. */
  master?: string;
}

async function connect(address: Address, patienceMs?: number): Promise<Connections> {
  const redis = await openRedis(address, patienceMs);
  try {
    const info = await infoOf(redis);
    const { host, port } = address.options;
    if (info.cluster_enabled === "1" && !address.nodes && host && port) {
      redis.disconnect();
      return await connect({ ...address, nodes: [{ host, port }] }, patienceMs);
    }
    const isReplica = info.role === "slave" && !address.nodes && !address.options.sentinels;
    const master = isReplica ? `${info.master_host}:${info.master_port}` : undefined;
    return { address, redis, bulk: await openRedis(address, patienceMs), master };
  } catch (error) {
    redis.disconnect();
    throw explain(error, address);
  }
}

/** One tenant's records, queues and blobs, with the steps that clients and workers both take. */
export class Cluster {
  readonly address: Address;
  readonly keys: Keys;
  readonly redis: Connection;
  readonly records: Records;
  readonly queues: Queues;
  readonly presence: Presence;
  readonly rounds: Rounds;
  readonly storage: Storage;
  private readonly connections: Connections;

  /** See `openRedis` for `patienceMs`. */
  static async open(options: ClusterOptions, patienceMs?: number): Promise<Cluster> {
    const address = parseAddress(options.redis, process.env.GREEDI_REDIS_PASSWORD);
    const keys = new Keys(options.prefix);
    const location = options.store ? resolveLocation(options.store) : undefined;
    return new Cluster(await connect(address, patienceMs), keys, location);
  }

  private constructor(connections: Connections, keys: Keys, location?: string) {
    const { address, redis, bulk } = connections;
    this.connections = connections;
    this.address = address;
    this.keys = keys;
    this.redis = redis;
    this.records = new Records(redis, keys);
    this.queues = new Queues(redis, keys);
    this.presence = new Presence(redis, keys);
    this.rounds = new Rounds(this.records, this.queues, this.presence);
    this.storage = new Storage(bulk, keys, location);
  }

  async requireFitServer(): Promise<void> {
    const { label } = this.address;
    const unfitness = await findUnfitness(this.redis, label);
    if (unfitness) throw new ClusterError(unfitness);
    const { master } = this.connections;
    if (master)
      throw new ClusterError(`Redis at ${label} is a replica: connect to its master, ${master}`);
  }

  /** One line on what went wrong, with no secret in it. */
  describe(error: unknown): string {
    return messageOf(explain(error, this.address));
  }

  /** An entry holds many tasks, so the records count them. Each active entry is running one. */
  async backlog(): Promise<Backlog> {
    const ids = await this.storage.holders();
    const records = await Promise.all(ids.map((id) => this.records.read(id)));
    const [mapper, reducer] = await Promise.all(
      (["mapper", "reducer"] as const).map(async (role) => {
        let unfinished = 0;
        for (const record of records) {
          if (record?.role === role && isActive(record.status.state))
            unfinished += record.status.tasksTotal - record.status.tasksDone;
        }
        const active = Math.min(unfinished, await this.queues.of[role].getActiveCount());
        return { waiting: unfinished - active, active };
      }),
    );
    return { mapper, reducer };
  }

  /** Starts an active job of an earlier version again from its input, under today's plan. */
  async restart(id: string): Promise<void> {
    const spec = await this.records.spec(id);
    const step = spec && nextStep(spec, []);
    if (!step || !("round" in step)) return;
    const index = await this.storage.manifest(id).indexOfVersion1();
    if (!(await this.records.restart(id, spec, step.round, index))) return;
    await this.queues.withdraw(id);
    const record = await this.records.read(id);
    if (record) await this.rounds.enqueue(record, record.role, record.status.tasksTotal);
  }

  /** False if the job was not active, or not in the given run. */
  async stop(
    id: string,
    ending: "failed" | "cancelled",
    cause?: string,
    run?: number,
  ): Promise<boolean> {
    const wasActive = await this.records.stop(id, ending, cause, run);
    if (wasActive) await this.queues.withdraw(id);
    return wasActive;
  }

  /** Returns what `free` does. */
  async remove(id: string): Promise<string | undefined> {
    await this.records.erase(id);
    await this.queues.withdraw(id);
    return this.free(id);
  }

  /**
   * Deletes the blobs of a job that is completed or erased, once no failover can bring the job
   * back. Returns the location of a store in which it has left them to the workers' sweep.
   */
  async free(id: string): Promise<string | undefined> {
    const isReplicated = await waitForReplicas(this.redis);
    const state = (await this.records.read(id))?.status.state ?? "completed";
    if (isReplicated && state === "completed") return this.storage.free(id);
    return (await this.storage.locationOf(id)) || undefined;
  }

  close(): void {
    this.redis.disconnect();
    this.connections.bulk.disconnect();
  }
}
