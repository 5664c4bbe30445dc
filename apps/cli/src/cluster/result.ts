import type { ClusterOptions } from "@greedi/cluster";
import { UsageError } from "@greedi/core";
import type { Command } from "commander";
import { checkFiles, deliver } from "../delivery/output.ts";
import { addJobFlags, readJob } from "../flags/job.ts";
import {
  addFileFlags,
  addPrintFlags,
  type FileFlags,
  type PrintFlags,
  wantsFiles,
} from "../flags/output.ts";
import { attend } from "../terminal/attend.ts";
import { say } from "../terminal/exit.ts";
import { examples } from "../terminal/help.ts";
import { addClusterFlags, withCluster } from "./connect.ts";
import { matchJob } from "./job-input.ts";

type Flags = ClusterOptions & PrintFlags & FileFlags & { wait?: boolean };

async function showResult(
  id: string,
  paths: string[],
  flags: Flags,
  command: Command,
): Promise<void> {
  if (wantsFiles(flags) !== paths.length > 0) {
    throw new UsageError(
      "--output, --assignments and --report go with the job's input: " +
        "greedi result JOB INPUT -o FILE",
    );
  }
  const job = wantsFiles(flags) ? await readJob(command, paths) : undefined;
  if (job) await checkFiles(flags, job);
  const result = await withCluster(flags, (client) =>
    attend(flags, (hooks) =>
      client.result(id, { ...hooks, wait: flags.wait }).catch((error: unknown) => {
        if (hooks.signal.aborted) say(`job ${id} goes on: \`greedi cancel ${id}\` stops it`);
        throw error;
      }),
    ),
  );
  await deliver(result, flags, job && (await matchJob(job, result)));
}

export function registerResult(program: Command): void {
  const command = program
    .command("result")
    .description("print a job's result")
    .argument("<job>", "the job's id");
  for (const flag of addJobFlags(command).options) flag.hideHelp();
  command.registeredArguments[1].argOptional().description =
    "for writing files: the job's input again, with the flags that submit had for reading it";
  addClusterFlags(addFileFlags(addPrintFlags(command)))
    .option("--wait", "wait for the job to end")
    .addHelpText(
      "after",
      examples(
        "greedi result 3f9a1c07be52 --wait --json",
        "greedi result 3f9a1c07be52 sites.csv --output picks.csv",
      ),
    )
    .action(showResult);
}
