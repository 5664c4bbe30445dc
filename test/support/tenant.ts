import { randomBytes } from "node:crypto";
import { type ClusterClient, connectCluster, type JobStatus } from "@greedi/cluster";
import { Redis } from "ioredis";
import { parseAddress } from "../../packages/cluster/src/redis/address.ts";
import { Greedi, greedi } from "./greedi.ts";
import { answerOf } from "./jobs.ts";
import { until } from "./until.ts";

/** What belongs to the queues and the tenant as a whole, rather than to any job. */
const STANDING_KEY =
  /}:(jobs|workers|sweep|(mappers|reducers|readers):(meta|id|events|marker|stalled|stalled-check))$/;

/** One prefix on one Redis, with the commands and workers that a test runs against it. */
export class Tenant {
  readonly prefix: string;
  readonly redis: Redis;
  readonly client: ClusterClient;
  private readonly env: NodeJS.ProcessEnv;
  private readonly processes: Greedi[] = [];

  static async open(
    url: string,
    prefix = `test-${randomBytes(4).toString("hex")}`,
  ): Promise<Tenant> {
    return new Tenant(url, prefix, await connectCluster({ redis: url, prefix }));
  }

  private constructor(url: string, prefix: string, client: ClusterClient) {
    this.prefix = prefix;
    this.client = client;
    this.env = { GREEDI_REDIS_URL: url, GREEDI_PREFIX: prefix };
    this.redis = new Redis({ ...parseAddress(url).options, maxRetriesPerRequest: null }).on(
      "error",
      () => {},
    );
  }

  run(...args: string[]) {
    return greedi(args, this.env);
  }

  start(args: string[], env?: NodeJS.ProcessEnv): Greedi {
    const command = new Greedi(args, { ...this.env, ...env });
    this.processes.push(command);
    return command;
  }

  /** One thread and a short lock, unless the flags say otherwise. */
  async worker(flags: string[] = [], env?: NodeJS.ProcessEnv): Promise<Greedi> {
    const worker = this.start(
      ["worker", "--concurrency", "1", "--lock-seconds", "1", ...flags],
      env,
    );
    await worker.says(/worker ready/);
    return worker;
  }

  async submit(args: string[]): Promise<string> {
    const { code, stdout, stderr } = await this.run("submit", ...args);
    if (code !== 0) throw new Error(`submit failed: ${stderr}`);
    return stdout.trim();
  }

  async answer(id: string, signal?: AbortSignal) {
    return answerOf(JSON.stringify(await this.client.result(id, { wait: true, signal })));
  }

  reaches(id: string, condition: (status: JobStatus) => boolean): Promise<JobStatus> {
    return until(`job ${id} to reach ${condition}`, async () => {
      const status = await this.client.status(id);
      return condition(status) ? status : undefined;
    });
  }

  /** Why the job failed, once it has ended. */
  async failure(id: string): Promise<string | undefined> {
    return (await this.reaches(id, ({ finishedAt }) => finishedAt !== undefined)).error;
  }

  chunkKeys(): Promise<string[]> {
    return this.redis.keys(`${this.prefix}:blob:*`);
  }

  /** The keys of jobs, other than these jobs' records, that the workers do not clean up. */
  strayKeys(...ids: string[]): Promise<string[]> {
    return this.leftOver(ids, async () => false);
  }

  /** The same, less the chunks that expire, as those do whose worker or report was lost. */
  lastingKeys(...ids: string[]): Promise<string[]> {
    return this.leftOver(
      ids,
      async (key) => key.includes(":blob:") && (await this.redis.ttl(key)) > 0,
    );
  }

  private async leftOver(ids: string[], isExcused: (key: string) => Promise<boolean>) {
    const records = new Set(ids.map((id) => `{${this.prefix}}:job:${id}`));
    const find = async () => {
      const strays: string[] = [];
      for (const key of await this.redis.keys(`*${this.prefix}*`))
        if (!records.has(key) && !STANDING_KEY.test(key) && !(await isExcused(key)))
          strays.push(key);
      return strays;
    };
    await until("the clean-up", async () => (await find()).length === 0, 30_000).catch(() => {});
    return find();
  }

  async close(): Promise<void> {
    await Promise.all(this.processes.map((command) => command.stop()));
    await this.client.close();
    this.redis.disconnect();
  }
}
