import type { JobHooks } from "@greedi/mapreduce";
import { Interrupted, say, warn } from "./exit.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export type Hooks = JobHooks & { signal: AbortSignal };

/**
 * Runs `work` with notices and, on a terminal, progress bars on stderr. Ctrl-C aborts `hooks.signal` with
 * `Interrupted`, so that the work can clean up. A second one ends the process at once.
 */
export async function attend<T>(
  { quiet }: { quiet?: boolean },
  work: (hooks: Hooks) => Promise<T>,
): Promise<T> {
  const hasBars = !quiet && process.stderr.isTTY && process.env.TERM !== "dumb";
  const bars = hasBars ? new (await import("./progress.ts")).StageBars() : undefined;
  const controller = new AbortController();
  const stopListening = (): void => {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  };
  const interrupt = (signal: NodeJS.Signals): void => {
    stopListening();
    bars?.clear();
    controller.abort(new Interrupted(signal));
    // A read of a silent pipe or terminal would not notice the abort.
    process.stdin.destroy();
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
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
