// The flags of a job, made from the library's options.
import { flagOf, type Option as JobOption, repeated, UsageError } from "@greedi/core";
import { openSelection } from "@greedi/formats";
import {
  describeJob,
  OPTION_GROUPS,
  OPTIONS,
  type SourcedJob,
  validate,
} from "@greedi/library/internal";
import { type Command, InvalidArgumentError, Option } from "commander";
import { indicesOrPath } from "./values.ts";

type Group = keyof typeof OPTION_GROUPS;

/** A flag that sets one of the library's options. */
class JobFlag extends Option {
  readonly option: string;

  constructor(option: string, flags: string, help: string) {
    super(flags, help);
    this.option = option;
  }
}

/** Commander names the flag in the message of its own kind of error. */
function argumentParser(
  fromText: (text: string, earlier: never) => unknown,
): (text: string, earlier: unknown) => unknown {
  return (text, earlier) => {
    try {
      return fromText(text, earlier as never);
    } catch (error) {
      throw error instanceof UsageError ? new InvalidArgumentError(error.message) : error;
    }
  };
}

function flagsOf(name: string, option: JobOption): JobFlag[] {
  const { type, placeholder, help, helpWhenOff } = option;
  if (help === undefined) return [];
  const spelled = flagOf(name, option);
  const flag = new JobFlag(name, placeholder ? `${spelled} ${placeholder}` : spelled, help);
  // The command also takes files for the initial elements, which `readJob` reads.
  const fromText = name === "initial" ? repeated(indicesOrPath) : type.fromText;
  if (fromText) flag.argParser(argumentParser(fromText));
  if (helpWhenOff === undefined) return [flag];
  return [flag, new JobFlag(name, spelled.replace("--", "--no-"), helpWhenOff)];
}

/** Adds the input and these groups of flags, by default all. */
export function addJobFlags(
  command: Command,
  groups: Group[] = Object.keys(OPTION_GROUPS) as Group[],
): Command {
  command.argument("<input...>", "files or folders, read as one input; - is the standard input");
  for (const group of groups) {
    for (const [name, option] of Object.entries(OPTION_GROUPS[group])) {
      for (const flag of flagsOf(name, option)) command.addOption(flag.helpGroup(`${group}:`));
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

/** The job that a command's flags describe over these paths. Its input is not read yet. */
export async function readJob(command: Command, paths: string[]): Promise<Job> {
  const flags = command.options.filter((flag) => flag instanceof JobFlag);
  const given = Object.fromEntries(
    flags.map((flag) => [flag.option, command.getOptionValue(flag.attributeName())]),
  );
  const initials: (number[] | string)[] = given.initial ?? [];
  const indices = initials.filter((source) => Array.isArray(source));
  const initial = indices.length > 0 ? indices.flat() : undefined;
  const options = validate({ ...given, initial }, (name) => flagOf(name, OPTIONS[name]));
  const { job } = describeJob(paths, options);
  for (const path of initials.filter((source) => typeof source === "string")) {
    const { chosen } = await openSelection(path, options.encoding);
    job.initialLists = [...(job.initialLists ?? []), chosen];
  }
  const others = [job.represent?.paths, given.initial, given.plugins].flat();
  return {
    input: job,
    threads: options.threads,
    sources: [...job.dataset.paths, ...others.filter((path) => typeof path === "string")],
  };
}
