import { openSelection } from "@greedi/formats";
import { evaluateJob, isSavedResult, validateSelection } from "@greedi/library/internal";
import type { Command } from "commander";
import { print } from "../delivery/output.ts";
import { addJobFlags, readJob } from "../flags/job.ts";
import { addPrintFlags, type PrintFlags } from "../flags/output.ts";
import { indicesOrPath } from "../flags/values.ts";
import { lossesAfterPicks } from "../summary/certificate.ts";
import { evaluationFacts, facts } from "../summary/facts.ts";
import { attend } from "../terminal/attend.ts";
import { warn } from "../terminal/exit.ts";
import { examples } from "../terminal/help.ts";

interface EvaluateFlags extends PrintFlags {
  selection: number[] | string;
}

async function evaluate(paths: string[], flags: EvaluateFlags, command: Command): Promise<void> {
  const { input, threads } = await readJob(command, paths);
  const { picks, document } = Array.isArray(flags.selection)
    ? { picks: validateSelection(flags.selection, "--selection"), document: undefined }
    : await openSelection(flags.selection, command.getOptionValue("encoding"));
  const saved = isSavedResult(document) ? document : undefined;
  const score = await attend(flags, (hooks) =>
    evaluateJob(input, picks, { ...hooks, threads }, saved),
  );
  const lines = [
    ...facts({ Objective: score.objective }),
    ...evaluationFacts(score, score.n, score.metric),
    ...facts({ Constraints: !score.feasible && "broken by this selection" }),
  ];
  print(flags, score, lines, score.selected, lossesAfterPicks(score, score.metric));
  score.warnings.forEach(warn);
}

export function registerEvaluate(program: Command): void {
  const command = program
    .command("evaluate")
    .description("compute the value of any selection")
    .requiredOption(
      "--selection <file|i,j,...>",
      "a result, an --output file, or a list of ids or indices",
      indicesOrPath,
    );
  addPrintFlags(addJobFlags(command, ["Constraints", "Objective", "Input", "Running"]))
    .addHelpText(
      "after",
      examples(
        "greedi evaluate embeddings.npy --metric cosine --selection picks.csv",
        "greedi evaluate baskets.dat --selection 0,17,204 --json",
      ),
    )
    .action(evaluate);
}
