import { statSync } from "node:fs";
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
/** With other flags V8 rejects all cached code, which only a long job makes up for. */
const LARGE_FILE_BYTES = 2 ** 26;

function isLargeFile(word: string): boolean {
  try {
    return statSync(word).size >= LARGE_FILE_BYTES;
  } catch {
    return false;
  }
}

/** It holds for the whole process, so the command does this and the library does not. */
export function tuneCompilerForLongRuns(): void {
  const words = process.argv.slice(2);
  const flags = FLAGS[process.versions.v8.split(".")[0]];
  if (flags && (words[0] === "worker" || words.some(isLargeFile))) setFlagsFromString(flags);
}
