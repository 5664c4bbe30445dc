// The files that a job leaves: --output, --assignments and --report.

import { resolve } from "node:path";
import { GreediError, messageOf, OBJECTIVES, UsageError } from "@greedi/core";
import {
  checkAssignmentsPath,
  checkOutputPath,
  checkSelectionPath,
  writeAssignments,
  writeAtomically,
  writeSelection,
} from "@greedi/formats";
import {
  assignRows,
  cannotAssign,
  type EmbeddedHooks,
  planJob,
  type Result,
} from "@greedi/mapreduce";
import type { Job } from "../flags/job.ts";
import type { FileFlags, PrintFlags } from "../flags/output.ts";
import { attend } from "../terminal/attend.ts";

interface FileKind {
  check(path: string, job: Job, hooks: EmbeddedHooks): Promise<void>;
  write(path: string, job: Job, result: Result, hooks: EmbeddedHooks): Promise<void>;
}

const KINDS: Record<keyof FileFlags, FileKind> = {
  output: {
    check: (path, { input, sources }) =>
      checkSelectionPath(path, input.dataset, sources, input.options.metric),
    write: (path, { input }, { selected }, { onNotice }) =>
      writeSelection(path, input.dataset, selected, onNotice),
  },
  assignments: {
    async check(path, { input, sources }, hooks) {
      await checkAssignmentsPath(path, sources);
      const { options } = input;
      // The default objective depends on what the input holds.
      const name =
        options.objective ??
        (await planJob({ ...input, options: { k: 1, ...options } }, hooks)).objective;
      const clustering = OBJECTIVES.filter(({ clusters, assigns }) => clusters || assigns).map(
        (objective) => objective.name,
      );
      if (!clustering.includes(name) || options.metric === "precomputed") {
        throw cannotAssign();
      }
    },
    write(path, { input }, { selected, initial = [], initialIds }, hooks) {
      const centres = [...initial.map((index, i) => ({ index, id: initialIds?.[i] })), ...selected];
      const picks = selected.map(({ index }) => index);
      return writeAssignments(path, assignRows(input, picks, hooks), centres);
    },
  },
  report: {
    async check(path, { sources }) {
      if (!/\.html?$/i.test(path))
        throw new UsageError(`${path}: the name of a report must end in .html`);
      await checkOutputPath(path, sources);
    },
    async write(path, { input }, result, hooks) {
      const { renderReport } = await import("../report/report.ts");
      await writeAtomically(path, [await renderReport(input, result, hooks)]);
    },
  },
};

function wanted(flags: FileFlags): [flag: string, path: string, kind: FileKind][] {
  return Object.entries(KINDS).flatMap(([flag, kind]) => {
    const path = flags[flag as keyof FileFlags];
    return path === undefined ? [] : [[`--${flag}`, path, kind] as const];
  });
}

export function check(flags: FileFlags, job: Job): Promise<void> {
  return attend({ quiet: true }, async (hooks) => {
    const claimed = new Map<string, string>();
    for (const [flag, path, kind] of wanted(flags)) {
      const rival = claimed.get(resolve(path));
      if (rival) throw new UsageError(`${rival} and ${flag} both name ${path}`);
      claimed.set(resolve(path), flag);
      await kind.check(path, job, hooks);
    }
  });
}

/** One file's failure does not stop the others. */
export function write(result: Result, flags: FileFlags & PrintFlags, given: Job): Promise<void> {
  // The result has the initial elements, so their lists need not be looked up again.
  const options = { ...given.input.options, initial: result.initial };
  const job = { ...given, input: { ...given.input, initialLists: [], options } };
  return attend(flags, async ({ signal, onNotice, onProgress }) => {
    const failures: string[] = [];
    for (const [flag, path, kind] of wanted(flags)) {
      signal.throwIfAborted();
      try {
        // The others read the input as a job does, and would repeat the notices of this one.
        await kind.write(path, job, result, {
          signal,
          threads: job.threads,
          onNotice: flag === "--output" ? onNotice : undefined,
          onProgress: (progress) => onProgress?.({ ...progress, stage: flag.slice("--".length) }),
        });
        onNotice?.(`wrote ${path}`);
      } catch (error) {
        failures.push(`${flag} failed: ${messageOf(error)}`);
      }
    }
    if (failures.length > 0)
      throw new GreediError(`the result is printed, but ${failures.join("; ")}`);
  });
}
