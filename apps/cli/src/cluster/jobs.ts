import {
  type ClusterOptions,
  type JobFilter,
  type JobState,
  type JobStatus,
  staffingNotice,
} from "@greedi/cluster";
import type { Command } from "commander";
import { addPrintFlags, type PrintFlags } from "../flags/output.ts";
import { say } from "../terminal/exit.ts";
import { examples } from "../terminal/help.ts";
import { formatJson, formatTable } from "../terminal/text.ts";
import { addClusterFlags, withCluster } from "./connect.ts";
import { progressOf, timestamp } from "./status.ts";
import { age, states, wholeNumber } from "./values.ts";

const DEFAULT_PAGE_SIZE = 50;
const positive = wholeNumber(1, 1_000_000);

export interface FilterFlags {
  state?: JobState[];
  input?: string;
  olderThan?: number;
}

interface Flags extends ClusterOptions, PrintFlags, FilterFlags {
  newestFirst?: boolean;
  limit?: number;
  page?: number;
}

/** `jobs` and `remove` share these, so that the one shows what the other would delete. */
export function addFilterFlags(command: Command): Command {
  return command
    .option("--older-than <age>", "the jobs that ended at least this long ago: 12h, 7d", age)
    .option("--state <states>", "only the jobs in these states: failed,cancelled", states)
    .option("--input <text>", "only the jobs whose input's name contains this");
}

export function filterOf({ state, input, olderThan }: FilterFlags): JobFilter {
  return { states: state, input, olderThanSeconds: olderThan };
}

function tableOf(jobs: JobStatus[]): string {
  const rows = jobs.map((job) => [
    job.id,
    job.state,
    timestamp(job.createdAt),
    job.state === "completed" ? "" : progressOf(job),
    job.input,
  ]);
  return formatTable([["job", "state", "submitted", "stage", "input"], ...rows], "lllll");
}

async function list(flags: Flags): Promise<void> {
  const { newestFirst, page = 1 } = flags;
  const size = flags.limit ?? (flags.page && DEFAULT_PAGE_SIZE);
  const filter = filterOf(flags);
  // One job more than the page holds tells whether there is another page.
  const range = size && { offset: (page - 1) * size, limit: size + 1 };
  const found = await withCluster(flags, (client) =>
    client.jobs({ ...filter, newestFirst, ...range }),
  );
  const jobs = found.slice(0, size);
  const nextPage = found.length > jobs.length ? page + 1 : undefined;

  if (flags.json) process.stdout.write(formatJson({ formatVersion: 1, jobs, nextPage }));
  else if (jobs.length > 0) process.stdout.write(tableOf(jobs));
  if (flags.quiet) return;
  const isNarrowed = page > 1 || Object.values(filter).some((value) => value !== undefined);
  if (jobs.length === 0) say(isNarrowed ? "there are no such jobs" : "there are no jobs");
  if (nextPage) say(`there are more jobs: --page ${nextPage} lists the next ones`);
  const notice = jobs.map(staffingNotice).find(Boolean);
  if (notice) say(notice);
}

export function registerJobs(program: Command): void {
  const command = program.command("jobs").description("list the cluster's jobs, oldest first");
  addFilterFlags(command)
    .option("--newest-first", "list them in the other order")
    .option(
      "--limit <n>",
      `jobs on a page (default: all, or ${DEFAULT_PAGE_SIZE} with --page)`,
      positive,
    )
    .option("--page <n>", "the page to list, from 1", positive);
  addClusterFlags(addPrintFlags(command))
    .addHelpText(
      "after",
      examples(
        "greedi jobs --state queued,running",
        "greedi jobs --newest-first --limit 20 --page 2",
      ),
    )
    .action(list);
}
