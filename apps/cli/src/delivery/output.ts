import type { Result, SelectedElement } from "@greedi/mapreduce";
import { refuseIfStrict } from "@greedi/mapreduce";
import type { Job } from "../flags/job.ts";
import { type FileFlags, type PrintFlags, wantsFiles } from "../flags/output.ts";
import { lossesAfterPicks } from "../summary/certificate.ts";
import { type Fact, pickTable, resultFacts } from "../summary/facts.ts";
import { say, warn } from "../terminal/exit.ts";
import { formatJson, formatTable } from "../terminal/text.ts";

/** Prints the document with `--json`, and otherwise the picks above the facts. */
export function print(
  { json }: PrintFlags,
  document: object,
  facts: Fact[],
  picks: SelectedElement[] = [],
  losses?: number[],
): void {
  if (json) {
    process.stdout.write(formatJson(document));
    return;
  }
  const { rows, align } = pickTable(picks, losses);
  process.stdout.write(
    (picks.length > 0 ? `${formatTable(rows, align)}\n` : "") + formatTable(facts, "ll"),
  );
}

/** Refuses, before the job runs, the files that could not be written after it. */
export async function checkFiles(flags: FileFlags, job: Job): Promise<void> {
  if (wantsFiles(flags)) await (await import("./files.ts")).check(flags, job);
}

/**
 * Prints a result, and only then writes its files, so that their failure cannot lose it. They need
 * the `job`.
 */
export async function deliver(
  result: Result,
  flags: PrintFlags & FileFlags & { strict?: boolean },
  job?: Job,
): Promise<void> {
  refuseIfStrict(flags.strict, result.warnings);
  print(
    flags,
    result,
    resultFacts(result),
    result.selected,
    lossesAfterPicks(result, result.metric),
  );
  if (!flags.quiet) result.notices.forEach(say);
  result.warnings.forEach(warn);
  if (job && wantsFiles(flags)) await (await import("./files.ts")).write(result, flags, job);
}
