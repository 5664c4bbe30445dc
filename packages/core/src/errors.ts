/** The base of every failure that greedi can explain in one line. */
export class GreediError extends Error {
  override name = "GreediError";
}

/** The options are invalid, or contradict each other or the data. */
export class UsageError extends GreediError {
  override name = "UsageError";
}

/** An input cannot be read. The message names the file, the place and the cause. */
export class InputError extends GreediError {
  override name = "InputError";
}

/** A task failed in a way that running it again would not mend. */
export class TaskError extends GreediError {
  override name = "TaskError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function firstLine(error: unknown): string {
  return messageOf(error).split("\n")[0];
}
