import type { ClusterOptions } from "@greedi/cluster";
import { planJob, runEmbedded } from "@greedi/mapreduce";
import type { Command } from "commander";
import { addSelectClusterFlags, runOnCluster } from "../cluster/submit.ts";
import { checkFiles, deliver, print } from "../delivery/output.ts";
import { addJobFlags, readJob } from "../flags/job.ts";
import { addFileFlags, addPrintFlags, type FileFlags, type PrintFlags } from "../flags/output.ts";
import { planFacts } from "../summary/facts.ts";
import { attend } from "../terminal/attend.ts";
import { examples } from "../terminal/help.ts";

interface SelectFlags extends PrintFlags, FileFlags, ClusterOptions {
  dryRun?: boolean;
}

async function select(paths: string[], flags: SelectFlags, command: Command): Promise<void> {
  const job = await readJob(command, paths);
  await checkFiles(flags, job);
  if (flags.dryRun) {
    const plan = await attend(flags, (hooks) => planJob(job.input, hooks));
    print(flags, { formatVersion: 1, ...plan }, planFacts(plan));
    return;
  }
  const result = await attend(flags, (hooks) =>
    flags.redis
      ? runOnCluster(flags, job.input, hooks)
      : runEmbedded(job.input, { ...hooks, threads: job.threads }),
  );
  await deliver(result, flags, job);
}

export function registerSelect(program: Command): void {
  const command = program.command("select").description("pick the best elements of an input");
  addSelectClusterFlags(addFileFlags(addPrintFlags(addJobFlags(command))))
    .option("--dry-run", "print the plan and its estimates, and run nothing")
    .addHelpText(
      "after",
      examples(
        "greedi select embeddings.npy -k 1000 --metric cosine --output picks.csv",
        "greedi select baskets.dat --target 0.9 --json",
        "greedi select sites.csv --columns latitude,longitude --metric haversine \\",
        "  -k 50 --quota state=2 --report depots.html",
      ),
    )
    .action(select);
}
