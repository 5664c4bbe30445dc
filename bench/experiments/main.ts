import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { GreediError } from "@greedi/core";
import { clusterInstance, heavyTailedInstance } from "@greedi/instances";
import { Command, InvalidArgumentError, Option } from "commander";
import { EXPERIMENTS, type Setup } from "./experiments.ts";
import { drawFigure } from "./figure.ts";
import { datasetOf, labelledFile } from "./inputs.ts";
import { withResults } from "./page.ts";

const DOCS = fileURLToPath(new URL("../../docs", import.meta.url));

interface Flags extends Pick<Setup, "seeds" | "optimumSeconds"> {
  images?: string;
  sets?: string[];
  only?: string[];
  out: string;
}

function count(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number of 1 or more.");
}

function setupOf({ images, sets, seeds, optimumSeconds }: Flags): Setup {
  const vectors = clusterInstance({
    rows: 4000,
    dimensions: 3072,
    clusters: 200,
    spread: 1,
    type: "u8",
    seed: 0,
  });
  const clicks = heavyTailedInstance({
    rows: 40_000,
    items: 20_000,
    draws: 9,
    spread: 1.2,
    seed: 0,
  });
  const records = heavyTailedInstance({
    rows: 10_000,
    items: 1000,
    draws: 45,
    spread: 0.1,
    seed: 0,
  });
  return {
    seeds,
    optimumSeconds,
    images: images ? labelledFile(images) : datasetOf(vectors, "Generated stand-in for images"),
    sets: sets?.map(labelledFile) ?? [
      datasetOf(clicks, "Generated stand-in for kosarak"),
      datasetOf(records, "Generated stand-in for accidents"),
    ],
  };
}

async function main(flags: Flags): Promise<void> {
  const setup = setupOf(flags);
  // A wrong path should fail now, and not some minutes in.
  for (const dataset of [setup.images, ...setup.sets])
    for await (const _ of dataset.read({ columns: [] })) break;
  await mkdir(join(flags.out, "figures"), { recursive: true });
  let page = await readFile(join(DOCS, "experiments.md"), "utf8");
  for (const name of flags.only ?? Object.keys(EXPERIMENTS)) {
    const outcome = await EXPERIMENTS[name](setup);
    page = withResults(page, name, outcome);
    await writeFile(join(flags.out, "figures", `${name}.svg`), drawFigure(outcome.panels));
    await writeFile(join(flags.out, "experiments.md"), page);
  }
}

const program = new Command("npm run experiments --")
  .description(
    "Reruns the paper's experiments, and redraws the figures and tables of docs/experiments.md.",
  )
  .option(
    "--images <[label=]file>",
    "vectors for exemplar clustering (default: a generated stand-in)",
  )
  .option("--sets <[label=]file...>", "sets for maximum coverage (default: generated stand-ins)")
  .option("--seeds <n>", "runs of each randomized algorithm", count, 3)
  .option("--optimum-seconds <n>", "HiGHS's time for each stage of one optimum", count, 5)
  .addOption(
    new Option("--only <name...>", "the experiments to run").choices(Object.keys(EXPERIMENTS)),
  )
  .option("--out <folder>", "where to write the page and its figures", DOCS)
  .action(main);

await program.parseAsync().catch((error: unknown) => {
  if (!(error instanceof GreediError)) throw error;
  program.error(`error: ${error.message}`, { exitCode: 2 });
});
