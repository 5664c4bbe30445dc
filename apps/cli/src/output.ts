import type { Result, SelectedElement } from "@greedi/mapreduce";
import type { Command } from "commander";
import type { Job } from "./flags/job.ts";
import { type Fact, pickTable, resultFacts } from "./summary.ts";
import { say } from "./terminal/exit.ts";
import { formatJson, formatTable } from "./terminal/text.ts";

export interface PrintFlags {
  json?: boolean;
  quiet?: boolean;
}

export interface FileFlags {
  output?: string;
  assignments?: string;
  report?: string;
}

export function addPrintFlags(command: Command): Command {
  return command
    .optionsGroup("Output:")
    .option("--json", "print one JSON document instead of a table")
    .option("-q, --quiet", "no progress and no notices")
    .optionsGroup("Options:");
}

export function addFileFlags(command: Command): Command {
  return command
    .optionsGroup("Output:")
    .option("-o, --output <file>", "write the chosen rows: .csv, .jsonl, .json or .npy")
    .option("--assignments <file>", "write every row's nearest pick, for the clustering objectives")
    .option("--report <file.html>", "write a page that shows how good the selection is")
    .optionsGroup("Options:");
}

/** Prints the document with `--json`, and otherwise the picks above the facts. */
export function print(
  { json }: PrintFlags,
  document: object,
  facts: Fact[],
  picks: SelectedElement[] = [],
): void {
  if (json) {
    process.stdout.write(formatJson(document));
    return;
  }
  const { rows, align } = pickTable(picks);
  process.stdout.write(
    (picks.length > 0 ? `${formatTable(rows, align)}\n` : "") + formatTable(facts, "ll"),
  );
}

/** Refuses, before the job runs, the files that could not be written after it. */
export async function checkFiles(flags: FileFlags, job: Job): Promise<void> {
  if (wantsFiles(flags)) await (await import("./files.ts")).check(flags, job);
}

/** Prints a result, and only then writes its files, so that their failure cannot lose it. They need the `job`. */
export async function deliver(
  result: Result,
  flags: PrintFlags & FileFlags,
  job?: Job,
): Promise<void> {
  print(flags, result, resultFacts(result), result.selected);
  if (!flags.quiet) result.notices.forEach(say);
  if (job && wantsFiles(flags)) await (await import("./files.ts")).write(result, flags, job);
}

export function wantsFiles({ output, assignments, report }: FileFlags): boolean {
  return (output ?? assignments ?? report) !== undefined;
}
