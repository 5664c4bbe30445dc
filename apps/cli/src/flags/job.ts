import { CONCAVES, METRICS, NORMALIZATIONS, OBJECTIVE_NAMES } from "@greedi/core";
import { FORMATS, readSelection } from "@greedi/formats";
import { describeJob, type SourcedJob, validate } from "@greedi/library/internal";
import { ALGORITHMS } from "@greedi/mapreduce";
import { type Command, Option } from "commander";
import {
  budget,
  indicesOrPath,
  list,
  mix,
  numeric,
  partition,
  quota,
  repeated,
  size,
} from "./values.ts";

/** A flag that sets the library's option of the same name, in the plural where it repeats. */
class JobFlag extends Option {
  get option(): string {
    const name = this.attributeName();
    return ["quota", "budget", "plugin"].includes(name) ? `${name}s` : name;
  }
}

type FlagSpec = [
  flags: string,
  description: string,
  parse?: (text: string, earlier: never) => unknown,
];

const GROUPS = {
  Constraints: [
    ["-k <n>", "pick at most n elements", numeric],
    [
      "--quota <column[:value]=n>",
      "at most n picks for each value of a column, or for one; repeats",
      repeated(quota),
    ],
    [
      "--budget <column=amount>",
      "the picks' sum in a column is at most this; repeats",
      repeated(budget),
    ],
    ["--attributes <file>", "a table with a row for each element, holding such columns"],
  ],
  Objective: [
    [
      "--objective <name>",
      `${OBJECTIVE_NAMES.join(", ")} (default: coverage for sets, facility-location for vectors)`,
    ],
    ["--mix <name=weight,...>", "a weighted sum of objectives", mix],
    ["--metric <name>", `${METRICS.join(", ")} (default: the objective's own)`],
    ["--normalize <how>", `${NORMALIZATIONS.join(", ")} (default: none)`],
    [
      "--initial <i,j,...|file>",
      "elements chosen already: indices, or an earlier result; repeats",
      repeated(indicesOrPath),
    ],
    ["--represent <file>", "pick from the input so as to represent this other set"],
    ["--item-weights <file>", "coverage: a table of items and their weights"],
    ["--lambda <x>", "graph-cut: the weight of redundancy (default: n/2k)", numeric],
    [
      "--saturation <x>",
      "saturated-coverage: the share at which a row is satisfied (default: 0.1)",
      numeric,
    ],
    ["--concave <name>", `feature-based: ${CONCAVES.join(" or ")} (default: sqrt)`],
    [
      "--bandwidth <x>",
      "log-det: the kernel's width (default: the root mean square distance)",
      numeric,
    ],
    ["--noise <x>", "log-det: the noise's standard deviation (default: 1)", numeric],
    [
      "--plugin <module>",
      "load an objective or a constraint of your own; repeats",
      repeated(String),
    ],
  ],
  Algorithm: [
    ["--algorithm <name>", `${ALGORITHMS.join(", ")} (default: randgreedi)`],
    [
      "--shards <m>",
      "how many mappers share the input (default: from the data and the options)",
      numeric,
    ],
    ["--seed <n>", "the seed of every random choice (default: 0)", numeric],
    [
      "--target <fraction>",
      "pick the fewest elements that reach this share of the whole input's value",
      numeric,
    ],
    ["--fill", "go on picking through zero gains"],
    ["--exact", "run more rounds, until the answer is provably centralized Greedy's"],
    ["--max-rounds <n>", "with --exact: stop after n map rounds, proven or not", numeric],
    [
      "--refine",
      "swap picks until no swap helps (default: one pass, for the clustering objectives)",
    ],
    ["--no-refine", "make no swaps"],
    ["--certify", "bound the optimum (default: only where that costs one linear pass)"],
    ["--no-certify", "compute no bound"],
    ["--partition <how>", "greedi: block, round-robin or column:NAME (default: block)", partition],
    [
      "--reducer-sample <n>",
      "the rows that the reducer scores on, besides its candidates",
      numeric,
    ],
    ["--optimizer <name>", "lazy or stochastic (default: lazy)"],
    [
      "--epsilon <x>",
      "the slack of stochastic (default: 0.01) and of sample-prune (default: 0.2)",
      numeric,
    ],
  ],
  Input: [
    ["--format <name>", `${FORMATS.join(", ")} (default: detected)`],
    [
      "--columns <a,b,...>",
      "the features: names, or 1-based positions such as 2-9 without a header",
      list,
    ],
    ["--exclude-columns <a,b,...>", "columns that are not features", list],
    ["--id-column <name>", "the column that names each element"],
    ["--long <element,item[,value]>", "the columns of a table with a line for each pair", list],
    ["--directed", "edges: a node covers only the nodes that it points to"],
    ["--header", "the first row holds the columns' names (default: detected)"],
    ["--no-header", "the first row is data"],
    ["--delimiter <character>", "one character, tab or space (default: detected)"],
    ["--decimal <mark>", "the decimal mark: . or , (default: detected)"],
    ["--encoding <name>", "the text's encoding, such as windows-1252 (default: detected)"],
    ["--skip-lines <n>", "ignore this many lines at the top of each file", numeric],
    ["--missing <how>", "read a missing number as zero or mean (default: refuse it)"],
  ],
  Resources: [
    ["--memory <size>", "the most that one task may use, such as 512M (default: 2G)", size],
    ["--threads <n>", "worker threads of an embedded run (default: one for each core)", numeric],
  ],
} satisfies Record<string, FlagSpec[]>;

/** Adds the input and these groups of flags, by default all. */
export function addJobFlags(
  command: Command,
  groups = Object.keys(GROUPS) as (keyof typeof GROUPS)[],
): Command {
  command.argument("<input...>", "files or folders, read as one input; - is the standard input");
  for (const group of groups) {
    for (const [flags, description, parse] of GROUPS[group] as FlagSpec[]) {
      const flag = new JobFlag(flags, description).helpGroup(`${group}:`);
      command.addOption(
        parse ? flag.argParser(parse as (text: string, earlier: unknown) => unknown) : flag,
      );
    }
  }
  return command;
}

export interface Job {
  input: SourcedJob;
  threads?: number;
  /** Every file that the job reads. */
  sources: string[];
}

/** An earlier result stands for its own initial elements too, so that batches can be chained. */
async function readInitial(sources: (number[] | string)[]): Promise<number[]> {
  const lists = sources.map((source) =>
    Array.isArray(source) ? source : readSelection(source, { withInitial: true }),
  );
  return (await Promise.all(lists)).flat();
}

/** The job that a command's flags describe over these paths. Its input is not read yet. */
export async function readJob(command: Command, paths: string[]): Promise<Job> {
  const flags = command.options.filter((flag) => flag instanceof JobFlag);
  const given = Object.fromEntries(
    flags.map((flag) => [flag.option, command.getOptionValue(flag.attributeName())]),
  );
  const spellings = new Map(flags.map((flag) => [flag.option, flag.long ?? flag.short]));
  const initial = given.initial && (await readInitial(given.initial));
  const options = validate({ ...given, initial }, (option) => spellings.get(option) ?? option);
  const { job } = describeJob(paths, options);
  const others = [job.represent?.paths, given.initial, given.plugins].flat();
  return {
    input: job,
    threads: options.threads,
    sources: [...job.dataset.paths, ...others.filter((path) => typeof path === "string")],
  };
}
