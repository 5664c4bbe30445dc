import type { JobHooks } from "@greedi/mapreduce";
import { Interrupted, say, warn } from "./exit.ts";
import { JsonProgress, wantsJsonMessages } from "./messages.ts";
import type { StageBars } from "./progress.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export type Hooks = JobHooks & { signal: AbortSignal };

async function progressDisplay(): Promise<StageBars | JsonProgress | undefined> {
  if (wantsJsonMessages) return new JsonProgress();
  const hasBars = process.stderr.isTTY && process.env.TERM !== "dumb";
  return hasBars ? new (await import("./progress.ts")).StageBars() : undefined;
}

/**
 * Runs `work` with notices and, on a terminal, progress bars on stderr. Ctrl-C aborts
 * `hooks.signal` with `Interrupted`, so that the work can clean up. A second one ends the process
 * at once.
 */
export async function attend<T>(
  { quiet }: { quiet?: boolean },
  work: (hooks: Hooks) => Promise<T>,
): Promise<T> {
  const bars = quiet ? undefined : await progressDisplay();
  const controller = new AbortController();
  const stopListening = (): void => {
    for (const signal of SIGNALS) process.off(signal, interrupt);
    process.stderr.off("error", hangUp);
  };
  const interrupt = (signal: NodeJS.Signals): void => {
    stopListening();
    bars?.clear();
    controller.abort(new Interrupted(signal));
    // A read of a silent pipe or terminal would not notice the abort.
    process.stdin.destroy();
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  // The program that reads the messages has died, and nobody waits for the answer.
  const hangUp = (): void => interrupt("SIGHUP");
  if (wantsJsonMessages) process.stderr.on("error", hangUp);
  try {
    const outcome = await work({
      signal: controller.signal,
      onProgress: (progress) => controller.signal.aborted || bars?.update(progress),
      onWarning(message) {
        bars?.clear();
        warn(message);
      },
      onNotice(message) {
        bars?.clear();
        if (!quiet) say(message);
      },
    });
    bars?.finish();
    return outcome;
  } catch (error) {
    bars?.clear();
    throw controller.signal.aborted ? controller.signal.reason : error;
  } finally {
    stopListening();
  }
}
