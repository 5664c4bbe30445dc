import { resolve } from "node:path";
import { messageOf, TaskError } from "@greedi/core";
import { nextStep } from "@greedi/mapreduce";
import type { Redis } from "ioredis";
import { Storage } from "../blobs/storage.ts";
import { ClusterError } from "../common/errors.ts";
import type { ClusterOptions } from "../common/types.ts";
import { type Address, parseAddress } from "../redis/address.ts";
import { explain, findUnfitness, openRedis } from "../redis/connection.ts";
import { Keys } from "../state/keys.ts";
import { Presence } from "../state/presence.ts";
import { Queues } from "../state/queues.ts";
import { Records, type RoundRef } from "../state/records.ts";

/** One tenant's records, queues and blobs, with the steps that clients and workers both take on them. */
export class Cluster {
  readonly address: Address;
  readonly keys: Keys;
  readonly redis: Redis;
  readonly records: Records;
  readonly queues: Queues;
  readonly storage: Storage;
  readonly presence: Presence;
  /** Blobs have a link of their own, so that they never hold up the renewal of a lock. */
  private readonly bulk: Redis;

  /** See `openRedis` for `patienceMs`. */
  static async open(options: ClusterOptions, patienceMs?: number): Promise<Cluster> {
    const address = parseAddress(options.redis, process.env.GREEDI_REDIS_PASSWORD);
    const keys = new Keys(options.prefix);
    const redis = await openRedis(address, patienceMs);
    const bulk = await openRedis(address, patienceMs).catch((error: unknown) => {
      redis.disconnect();
      throw error;
    });
    return new Cluster(
      address,
      keys,
      redis,
      bulk,
      options.store ? resolve(options.store) : undefined,
    );
  }

  private constructor(address: Address, keys: Keys, redis: Redis, bulk: Redis, folder?: string) {
    this.address = address;
    this.keys = keys;
    this.redis = redis;
    this.bulk = bulk;
    this.records = new Records(redis, keys);
    this.queues = new Queues(redis, keys);
    this.storage = new Storage(bulk, keys, folder);
    this.presence = new Presence(redis, keys);
  }

  async requireFitServer(): Promise<void> {
    const unfitness = await findUnfitness(this.redis, this.address);
    if (unfitness) throw new ClusterError(unfitness);
  }

  /** One line on what went wrong, with no secret in it. */
  describe(error: unknown): string {
    return messageOf(explain(error, this.address));
  }

  /** Enqueues whatever the round still lacks, working that out from the records alone. */
  async redispatch(ref: RoundRef): Promise<void> {
    const [spec, history, reported] = await Promise.all([
      this.records.spec(ref.id),
      this.records.history(ref),
      this.records.reported(ref.id),
    ]);
    const step = spec && history.length === ref.round - 1 ? nextStep(spec, history) : undefined;
    if (!step || !("round" in step))
      throw new TaskError(`the stored plan of job ${ref.id} is incomplete`);
    await this.queues.dispatch(ref, step.round.tasks, reported);
  }

  /** Starts an active job of an earlier version again, under today's plan. */
  async restart(id: string): Promise<void> {
    const spec = await this.records.spec(id);
    const step = spec && nextStep(spec, []);
    if (!step || !("round" in step) || !(await this.records.restart(id, spec, step.round))) return;
    const record = await this.records.read(id);
    if (record) await this.redispatch(record);
  }

  /** False if the job was not active, or not in the given run. */
  async stop(
    id: string,
    ending: "failed" | "cancelled",
    cause?: string,
    run?: number,
  ): Promise<boolean> {
    const stopped = await this.records.stop(id, ending, cause, run);
    if (stopped) await this.queues.withdraw(stopped);
    return stopped !== undefined;
  }

  async remove(id: string): Promise<void> {
    await this.stop(id, "cancelled");
    await this.records.erase(id);
    await this.storage.free(id);
  }

  close(): void {
    this.redis.disconnect();
    this.bulk.disconnect();
  }
}
