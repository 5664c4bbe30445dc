// Apart from the pool, so that a program can start threads before it has loaded anything else.
import { setFlagsFromString } from "node:v8";
import { Worker } from "node:worker_threads";
import { builtFile } from "@greedi/kernels";

/** Data lives in typed arrays, outside this heap. Only a runaway plugin gets near it. */
const HEAP_MB = 2048;

let spare: Worker | undefined;

function boot(): Worker {
  // Node 20 can abort or hang the whole process when a thread ends while its code is being
  // optimized in the background. This makes threads started from now on optimize their own code.
  setFlagsFromString("--no-concurrent-recompilation");
  return new Worker(builtFile("thread.cjs"), {
    execArgv: [],
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
  });
}

/** Boots a thread for a pool to come. It does not keep the process alive. */
export function bootSpare(): void {
  spare ??= boot();
  spare.unref();
  // The thread booted in its place will tell what is wrong.
  spare.on("error", () => {
    spare = undefined;
  });
}

/** A thread that waits for its `ThreadData`. */
export function takeThread(): Worker {
  const thread = spare ?? boot();
  spare = undefined;
  thread.ref();
  return thread;
}
