import { type ClusterClient, type ClusterOptions, staffingNotice } from "@greedi/cluster";
import { UsageError } from "@greedi/core";
import type { JobInput, Result } from "@greedi/mapreduce";
import { type Command, Option } from "commander";
import { addJobFlags, readJob } from "../flags/job.ts";
import { addPrintFlags, type PrintFlags } from "../flags/output.ts";
import { attend, type Hooks } from "../terminal/attend.ts";
import { say } from "../terminal/exit.ts";
import { examples } from "../terminal/help.ts";
import { formatJson } from "../terminal/text.ts";
import { addClusterFlags, withCluster } from "./connect.ts";

const STORE_HELP = "keep the job's data in this shared folder or s3:// prefix, not in Redis";
/** How long Ctrl-C waits for Redis to take the cancellation. */
const CANCEL_MS = 3000;

function addUploadFlag(command: Command): Command {
  const help = "send a copy of the input, even if the workers can read it in place";
  return command.addOption(new Option("--upload", help).helpGroup("Cluster:"));
}

export function addSelectClusterFlags(command: Command): Command {
  const redis = "run on the cluster with this Redis, instead of in this process";
  return addUploadFlag(addClusterFlags(command, { redis, store: STORE_HELP })).hook(
    "preAction",
    () => {
      const stray = ["prefix", "store", "upload"].find(
        (name) => command.getOptionValueSource(name) === "cli",
      );
      if (stray && !command.opts().redis)
        throw new UsageError(`--${stray} is for a cluster: add --redis URL`);
    },
  );
}

/** Speaks even with `--quiet`, since the job outlives the command either way. */
async function cancelAloud(client: ClusterClient, id: string): Promise<void> {
  const giveUp = new Promise<never>((_, reject) => setTimeout(reject, CANCEL_MS).unref());
  const fate = await Promise.race([client.cancel(id), giveUp]).then(
    (wasActive) =>
      wasActive
        ? `was cancelled: \`greedi retry ${id}\` resumes it, ` +
          `and \`greedi remove ${id}\` frees its data`
        : `had ended already: see \`greedi status ${id}\``,
    () => `may still be running, since Redis did not answer: \`greedi cancel ${id}\` stops it`,
  );
  say(`job ${id} ${fate}`);
}

/** The cluster's counterpart of `runEmbedded`. */
export function runOnCluster(
  flags: ClusterOptions,
  input: JobInput,
  hooks: Hooks,
): Promise<Result> {
  return withCluster(flags, async (client) => {
    const id = await client.submit(input, hooks);
    hooks.onNotice?.(`submitted as job ${id}`);
    try {
      return await client.result(id, { ...hooks, wait: true });
    } catch (error) {
      if (hooks.signal.aborted) await cancelAloud(client, id);
      throw error;
    }
  });
}

async function submit(
  paths: string[],
  flags: ClusterOptions & PrintFlags,
  command: Command,
): Promise<void> {
  const job = await readJob(command, paths);
  await withCluster(flags, async (client) => {
    const id = await attend(flags, (hooks) => client.submit(job.input, hooks));
    process.stdout.write(flags.json ? formatJson({ formatVersion: 1, id }) : `${id}\n`);
    const notice = flags.quiet ? undefined : staffingNotice(await client.status(id));
    if (notice) say(notice);
  });
}

export function registerSubmit(program: Command): void {
  const command = program
    .command("submit")
    .description("upload a job to a cluster, print its id and exit");
  addUploadFlag(addClusterFlags(addPrintFlags(addJobFlags(command)), { store: STORE_HELP }))
    .addHelpText(
      "after",
      examples(
        "job=$(greedi submit embeddings.npy -k 1000 --shards 64)",
        'greedi result "$job" --wait',
        "greedi submit images.npy -k 100 --store /mnt/shared/greedi",
      ),
    )
    .action(submit);
}
