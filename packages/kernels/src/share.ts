// Lets idle threads help with a screen. The owner and its helpers take rectangles by counting up in
// shared memory, so each is filled exactly once, and the owner fills them all if nobody comes.
import type { Kernels } from "./exports.ts";
import { instantiate, type KernelModule, type SharedMemory } from "./module.ts";
import { fillRectangle, rectangleCount, type ScreenJob } from "./screen-job.ts";

/** It can be posted to another thread. */
export interface SharedWork {
  memory: SharedMemory;
  job: ScreenJob;
  /** The rectangles taken and done. They are not in the arena, since a helper may come late. */
  counters: Int32Array;
}

const TAKEN = 0;
const DONE = 1;

export function share(memory: SharedMemory, job: ScreenJob): SharedWork {
  const counters = new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT));
  return { memory, job, counters };
}

function takeRectangles(kernels: Kernels, work: SharedWork, shouldLeave?: () => boolean): void {
  const { job, counters } = work;
  const total = rectangleCount(job);
  while (!shouldLeave?.()) {
    const rectangle = Atomics.add(counters, TAKEN, 1);
    if (rectangle >= total) return;
    fillRectangle(kernels, job, rectangle);
    const done = Atomics.add(counters, DONE, 1) + 1;
    if (done === total) Atomics.notify(counters, DONE);
  }
}

/** The owner's part: returns once every rectangle is done, by whichever thread. */
export function complete(kernels: Kernels, work: SharedWork): void {
  takeRectangles(kernels, work);
  const total = rectangleCount(work.job);
  for (;;) {
    const done = Atomics.load(work.counters, DONE);
    if (done === total) return;
    Atomics.wait(work.counters, DONE, done);
  }
}

/** A helper's part: takes rectangles until none is left, or until it is wanted elsewhere. */
export function assist(module: KernelModule, work: SharedWork, shouldLeave: () => boolean): void {
  takeRectangles(instantiate(module, work.memory), work, shouldLeave);
}
