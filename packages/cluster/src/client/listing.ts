import { UsageError } from "@greedi/core";
import { JOB_STATES, type JobFilter, type JobStatus } from "../common/types.ts";
import type { Cluster } from "../jobs/cluster.ts";

/** Records are read this many at a time, so that a long list never holds up other clients. */
const READS_AT_ONCE = 500;

function check({ states = [], olderThanSeconds, offset, limit }: JobFilter): void {
  const unknown = states.find((state) => !JOB_STATES.includes(state));
  if (unknown !== undefined) {
    const known = JOB_STATES.join(", ");
    throw new UsageError(`a job's state is one of ${known}, not ${JSON.stringify(unknown)}`);
  }
  for (const [name, value = 0] of Object.entries({ offset, limit })) {
    if (!Number.isInteger(value) || value < 0)
      throw new UsageError(`${name} must be a whole number, 0 or more`);
  }
  if (!((olderThanSeconds ?? 0) >= 0)) throw new UsageError("olderThanSeconds must be 0 or more");
}

/** Lists a cluster's jobs. It remembers when each was made, so a page costs only its own reads. */
export class Listing {
  private readonly cluster: Cluster;
  private createdAt = new Map<string, number>();

  constructor(cluster: Cluster) {
    this.cluster = cluster;
  }

  async jobs(filter: JobFilter = {}): Promise<JobStatus[]> {
    check(filter);
    const { newestFirst, offset = 0, limit = Infinity } = filter;
    const { records, presence } = this.cluster;
    const [ids, workers, matches] = await Promise.all([
      this.idsByAge(),
      presence.count(),
      this.matcher(filter),
    ]);
    if (newestFirst) ids.reverse();
    const found: JobStatus[] = [];
    const end = offset + limit;
    while (ids.length > 0 && found.length < end) {
      const group = ids.splice(0, Math.min(READS_AT_ONCE, end));
      const read = await Promise.all(group.map((id) => records.read(id)));
      found.push(...read.flatMap((job) => (job ? { ...job.status, workers } : [])).filter(matches));
    }
    return found.slice(offset, end);
  }

  /** Oldest first. Jobs of the same millisecond go by id, so that pages never overlap. */
  private async idsByAge(): Promise<string[]> {
    const { records, redis, keys } = this.cluster;
    const ids = await records.ids();
    const times = new Map<string, number>();
    while (ids.length > 0) {
      const reads = ids.splice(0, READS_AT_ONCE).map(async (id) => {
        const time = this.createdAt.get(id) ?? (await redis.hget(keys.record(id), "createdAt"));
        if (time !== null) times.set(id, Number(time));
      });
      await Promise.all(reads);
    }
    this.createdAt = times;
    return [...times].sort(([a, at], [b, bt]) => at - bt || (a < b ? -1 : 1)).map(([id]) => id);
  }

  private async matcher(filter: JobFilter): Promise<(job: JobStatus) => boolean> {
    const { states, input, olderThanSeconds } = filter;
    const endedBy =
      olderThanSeconds === undefined ? undefined : (await this.now()) - olderThanSeconds * 1000;
    return (job) =>
      (states === undefined || states.includes(job.state)) &&
      (input === undefined || job.input.includes(input)) &&
      (endedBy === undefined || (job.finishedAt !== undefined && job.finishedAt <= endedBy));
  }

  /** By Redis' clock, which also gave the jobs their times. */
  private async now(): Promise<number> {
    const [seconds, microseconds] = await this.cluster.redis.time();
    return Number(seconds) * 1000 + Number(microseconds) / 1000;
  }
}
