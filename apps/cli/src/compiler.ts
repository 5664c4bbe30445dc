import { setFlagsFromString } from "node:v8";

/**
 * Threads optimize their own code while their tasks wait, and with V8's defaults that took a ninth
 * of a job's time. The hot loops are small, so they gain little from inlining that is costly to
 * compile. V8 complains of a flag that it does not know, so the flags go by its major version.
 */
const LESS_INLINING =
  "--max-inlined-bytecode-size=100 --max-inlined-bytecode-size-cumulative=100 --no-turbo-loop-peeling";
const FLAGS: Record<string, string | undefined> = {
  11: `${LESS_INLINING} --interrupt-budget=400000`,
  12: LESS_INLINING,
};

/** It holds for the whole process, so the command does this and the library does not. */
export function tuneCompiler(): void {
  const flags = FLAGS[process.versions.v8.split(".")[0]];
  if (flags) setFlagsFromString(flags);
}
