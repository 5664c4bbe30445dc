import type { JobStatus } from "./types.ts";

/** What to tell the user when an active job lacks the workers that it needs. */
export function staffingNotice({ state, workers, declined }: JobStatus): string | undefined {
  if (state !== "queued" && state !== "running") return undefined;
  if (workers.total === 0)
    return "no worker is connected: the job waits until you start one with `greedi worker`";
  const missing = (workers.mappers === 0 && "mapper") || (workers.reducers === 0 && "reducer");
  if (missing)
    return `no ${missing} is connected: start one with \`greedi worker --role ${missing}\``;
  if (declined.length === 0) return undefined;
  return `${declined.length} of ${workers.total} workers declined the job: ${declined[0].cause}`;
}
