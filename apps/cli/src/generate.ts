import { parseNumber } from "@greedi/core";
import type * as Instances from "@greedi/instances";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Destination, Generated } from "./generate-files.ts";
import { examples } from "./terminal/help.ts";

/** Indices and item numbers are 32 bits wide. */
const MOST = 2 ** 32 - 2;
const MOST_DIMENSIONS = 2 ** 20;

function numberFlag(
  flags: string,
  description: string,
  fallback: number,
  least: number,
  most: number,
): Option {
  const isWhole = flags.endsWith("<n>");
  return new Option(flags, description).default(fallback).argParser((text) => {
    const value = parseNumber(text);
    if (
      typeof value === "number" &&
      value >= least &&
      value <= most &&
      (!isWhole || value % 1 === 0)
    )
      return value;
    throw new InvalidArgumentError(
      `It must be a ${isWhole ? "whole " : ""}number from ${least} to ${most}.`,
    );
  });
}

const count = (flag: string, description: string, fallback: number, most = MOST): Option =>
  numberFlag(`${flag} <n>`, description, fallback, 1, most);

const seed = (): Option =>
  numberFlag("--seed <n>", "the same seed gives the same bytes", 0, 0, Number.MAX_SAFE_INTEGER);

const attributes = (what: string): Option =>
  new Option(
    "--attributes <file>",
    `where to write each set's ${what} (default: NAME.attributes.csv by the output)`,
  );

interface Kind<Flags> {
  name: string;
  description: string;
  options: Option[];
  make(instances: typeof Instances, flags: Flags): Generated;
}

function addKind<Flags>(parent: Command, { name, description, options, make }: Kind<Flags>): void {
  const command = parent.command(name).description(description);
  for (const option of options) command.addOption(option);
  command
    .option(
      "-o, --output <file>",
      "sets: .dat; vectors: .npy or .csv; either with .gz (default: text on stdout)",
    )
    .option("-q, --quiet", "no progress and no notices")
    .action(async (flags: Flags & Destination) => {
      const [instances, files] = await Promise.all([
        import("@greedi/instances"),
        import("./generate-files.ts"),
      ]);
      await files.writeGenerated(make(instances, flags), flags);
    });
}

export function registerGenerate(program: Command): void {
  const generate = program
    .command("generate")
    .description("write a synthetic input, of any size")
    .addHelpText(
      "after",
      examples(
        "greedi generate clusters --rows 1000000 --dimensions 3072 --type u8 -o images.npy",
        "greedi generate sets --rows 990002 -o clicks.dat",
        "greedi generate hard --ell 10 -o hard.dat",
        "greedi generate ellipses --help",
      ),
    );
  addKind<Instances.ClusterOptions>(generate, {
    name: "clusters",
    description: "vectors in normal clusters of uneven sizes",
    options: [
      count("--rows", "vectors", 10_000),
      count("--dimensions", "values in each", 128, MOST_DIMENSIONS),
      count("--clusters", "clusters", 1000),
      numberFlag(
        "--spread <x>",
        "the deviation within a cluster; that of the centres is 1",
        0.5,
        0,
        1000,
      ),
      new Option("--type <type>", "32-bit floats or bytes").choices(["f32", "u8"]).default("f32"),
      seed(),
    ],
    make: ({ clusterInstance }, flags) => ({ instance: clusterInstance(flags) }),
  });
  addKind<Instances.HeavyTailedOptions>(generate, {
    name: "sets",
    description: "heavy-tailed sets, like baskets or click streams",
    options: [
      count("--rows", "sets", 100_000),
      count("--items", "items to draw from, by Zipf's law", 40_000),
      numberFlag("--draws <x>", "the mean number of draws for a set", 9, 1, 1e6),
      numberFlag("--spread <x>", "the deviation of that number's logarithm", 1.2, 0, 5),
      seed(),
    ],
    make: ({ heavyTailedInstance }, flags) => ({ instance: heavyTailedInstance(flags) }),
  });
  addKind<{ ell: number }>(generate, {
    name: "hard",
    description: "the hard instance for GreeDi, with its adversarial partition",
    options: [
      count("--ell", "ℓ: there are ℓ² + ℓ³ items, and k is ℓ + ℓ²", 10, 1000),
      attributes("machine"),
    ],
    make({ hardInstance }, { ell }) {
      const instance = hardInstance(ell);
      return { instance, flags: `-k ${instance.k} --algorithm greedi --partition column:machine` };
    },
  });
  addKind<Instances.EllipseOptions>(generate, {
    name: "ellipses",
    description: "matroid coverage: facilities on a grid, whose modes each cover an ellipse",
    options: [
      count("--facilities", "facilities, a square number", 900, 2 ** 20),
      count("--modes", "ellipses for each", 5, 2 ** 11),
      count("--points", "demand points, a square number", 250_000, 2 ** 28),
      seed(),
      attributes("facility"),
    ],
    make: ({ ellipseInstance }, flags) => ({
      instance: ellipseInstance(flags),
      flags: "-k 50 --quota facility=1",
    }),
  });
  addKind<{ rows: number; seed: number }>(generate, {
    name: "similarities",
    description: "a square matrix of random similarities from 0 to 100",
    options: [count("--rows", "rows, and columns", 10_000, MOST_DIMENSIONS), seed()],
    make: ({ similarityInstance }, flags) => ({
      instance: similarityInstance(flags),
      flags: "-k 50 --objective graph-cut --metric precomputed",
    }),
  });
}
