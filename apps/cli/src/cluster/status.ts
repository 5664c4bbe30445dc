import { setTimeout as sleep } from "node:timers/promises";
import { type ClusterOptions, type JobStatus, staffingNotice } from "@greedi/cluster";
import { counted } from "@greedi/core";
import type { Command } from "commander";
import { print } from "../delivery/output.ts";
import { addPrintFlags, type PrintFlags } from "../flags/output.ts";
import { type Fact, facts } from "../summary/facts.ts";
import { say } from "../terminal/exit.ts";
import { examples } from "../terminal/help.ts";
import { formatSeconds, printable } from "../terminal/text.ts";
import { addClusterFlags, withCluster } from "./connect.ts";

const WATCH_MS = 500;
const MOST_TASKS_SHOWN = 3;

type Flags = ClusterOptions & PrintFlags & { watch?: boolean };

export function timestamp(milliseconds: number): string {
  return `${new Date(milliseconds).toISOString().slice(0, 19)}Z`;
}

export function progressOf({ stage, round, tasksDone, tasksTotal }: JobStatus): string {
  return round === 0
    ? stage
    : `${stage} (round ${round}), ${tasksDone} of ${counted(tasksTotal, "task")} done`;
}

/** The oldest tasks come first, and so any that hangs. */
function describeRunning({ running }: JobStatus): string {
  const shown = running
    .slice(0, MOST_TASKS_SHOWN)
    .map(({ task, worker, since }) => `${task} on ${worker} since ${timestamp(since)}`);
  const others = running.length - shown.length;
  return shown.join(", ") + (others > 0 ? `, and ${others} more` : "");
}

function statusFacts(job: JobStatus): Fact[] {
  const { n, shards, createdAt, finishedAt, workers } = job;
  const { total, mappers, reducers } = workers;
  return facts({
    Job: job.id,
    State: job.state,
    Cause: job.error,
    Input: n === undefined ? job.input : `${job.input}, ${counted(n, "element")}`,
    Objective: job.objective,
    Algorithm: shards !== undefined && `${job.algorithm}, ${counted(shards, "shard")}`,
    Stage: progressOf(job),
    Running: describeRunning(job),
    Declined: job.declined.map(({ worker, cause }) => `${worker}: ${cause}`).join("; "),
    Submitted: timestamp(createdAt),
    Ended:
      finishedAt !== undefined &&
      `${timestamp(finishedAt)}, after ${formatSeconds((finishedAt - createdAt) / 1000)}`,
    Workers: `${total} connected: ${mappers} can map, ${reducers} can reduce`,
  });
}

/** Passes a text on only when it differs from the one before. */
function onChange(tell: (text: string) => void): (text?: string) => void {
  let last: string | undefined;
  return (text) => {
    if (text && text !== last) tell(text);
    last = text;
  };
}

function status(id: string, flags: Flags): Promise<void> {
  const notify = onChange((notice) => flags.quiet || say(notice));
  // With --json, stdout is kept for the one document.
  const show = onChange((line) =>
    flags.json ? flags.quiet || say(line) : process.stdout.write(`${printable(line)}\n`),
  );
  return withCluster(flags, async (client) => {
    let job = await client.status(id);
    while (flags.watch && job.finishedAt === undefined) {
      show(`${job.state}: ${progressOf(job)}, ${counted(job.workers.total, "worker")}`);
      notify(staffingNotice(job));
      await sleep(WATCH_MS);
      job = await client.status(id);
    }
    print(flags, { formatVersion: 1, ...job }, statusFacts(job));
    notify(staffingNotice(job));
  });
}

export function registerStatus(program: Command): void {
  const command = program
    .command("status")
    .description("show where a job stands")
    .argument("<job>", "the job's id");
  addClusterFlags(addPrintFlags(command))
    .option("--watch", "print a line at each change, until the job ends")
    .addHelpText("after", examples("greedi status 3f9a1c07be52 --watch"))
    .action(status);
}
