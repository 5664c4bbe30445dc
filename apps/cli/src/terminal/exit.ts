import { constants } from "node:os";
import { GreediError, InputError, messageOf, UsageError, withoutRepeats } from "@greedi/core";
import { CommanderError } from "commander";
import { type TextMessage, wantsJsonMessages, writeJsonMessage } from "./messages.ts";
import { printable } from "./text.ts";

/** How long a command that has failed may take to write what it has left. */
const LAST_WRITES_MS = 2000;

/** The reason of an abort by Ctrl-C or `kill`. */
export class Interrupted extends GreediError {
  readonly signal: NodeJS.Signals;

  constructor(signal: NodeJS.Signals) {
    super("interrupted");
    this.signal = signal;
  }
}

/** One line on stderr. */
function tell(line: TextMessage): void {
  const label = line.greedi === "warning" ? "warning: " : "";
  if (wantsJsonMessages) writeJsonMessage(line);
  else process.stderr.write(`greedi: ${label}${printable(line.message)}\n`);
}

export function say(message: string): void {
  tell({ greedi: "notice", message });
}

/** A warning comes first while the input is read, and again in the result. It is printed once. */
export const warn: (message: string) => void = withoutRepeats((message) =>
  tell({ greedi: "warning", message }),
);

function exitCodeOf(error: unknown): number {
  if (error instanceof Interrupted) return 128 + constants.signals[error.signal];
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  return error instanceof UsageError || error instanceof InputError ? 2 : 1;
}

/** Explains a failure and sets the exit code. */
function exitWith(error: unknown): void {
  process.exitCode = exitCodeOf(error);
  if (error instanceof CommanderError) return;
  const isExplained = error instanceof GreediError;
  const hint = isExplained ? "" : " (GREEDI_DEBUG=1 shows where this happened)";
  const name = isExplained ? error.name : "Error";
  if (process.env.GREEDI_DEBUG) console.error(error);
  else tell({ greedi: "error", name, message: messageOf(error) + hint });
}

/**
 * A reader that has seen enough, as `head` has, is no failure: files are still written, and
 * temporary ones removed.
 */
function tolerateClosedPipes(): void {
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE")
      exitWith(new GreediError(`cannot write to the standard output: ${error.message}`));
  });
}

/** Runs the command, and turns however it ends into an exit code. */
export function runToExit(command: () => Promise<unknown>): void {
  const stalled = (): void =>
    exitWith(new GreediError("the command was left waiting for something that cannot happen"));
  tolerateClosedPipes();
  process.once("beforeExit", stalled);
  command()
    .catch((error: unknown) => {
      exitWith(error);
      // A failure can leave a thread or a socket behind, which would keep the process for ever.
      setTimeout(() => process.exit(), LAST_WRITES_MS).unref();
    })
    // Once nothing is left to do or to write, `exit` saves taking the heap apart.
    .finally(() => process.off("beforeExit", stalled).once("beforeExit", () => process.exit()));
}
