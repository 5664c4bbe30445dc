import type { Kernels } from "./exports.ts";
import { instantiate, type KernelModule, type SharedMemory } from "./module.ts";

/** A matrix cut into rectangles, which any number of threads take one by one. It can be posted to another thread. */
export interface SharedWork {
  memory: SharedMemory;
  /** How many rectangles are taken, and how many done. Outside the arena, so that a late helper finds none left. */
  counters: Int32Array;
  job: number;
  candidates: number;
  rows: number;
  /** Whether to leave out what lies above the diagonal. */
  mirror: boolean;
}

const TAKEN = 0;
const DONE = 1;
/** A rectangle's candidates and results stay in the second-level cache while the rows stream past. */
const STRIP = 64;
const SPAN = 1024;

function rectangles(work: SharedWork): number {
  return Math.ceil(work.candidates / STRIP) * Math.ceil(work.rows / SPAN);
}

function takeRectangles(kernels: Kernels, work: SharedWork, shouldLeave?: () => boolean): void {
  const total = rectangles(work);
  const strips = Math.ceil(work.candidates / STRIP);
  while (!shouldLeave?.()) {
    const taken = Atomics.add(work.counters, TAKEN, 1);
    if (taken >= total) return;
    const firstCandidate = (taken % strips) * STRIP;
    const endCandidate = Math.min(firstCandidate + STRIP, work.candidates);
    const firstRow = Math.floor(taken / strips) * SPAN;
    const endRow = Math.min(firstRow + SPAN, work.mirror ? endCandidate : work.rows);
    kernels.screen(work.job, firstCandidate, endCandidate, firstRow, endRow);
    if (Atomics.add(work.counters, DONE, 1) === total - 1) Atomics.notify(work.counters, DONE);
  }
}

/** The owner's part: returns once every rectangle is done, by whichever thread. */
export function complete(kernels: Kernels, work: SharedWork): void {
  takeRectangles(kernels, work);
  const total = rectangles(work);
  for (
    let done = Atomics.load(work.counters, DONE);
    done < total;
    done = Atomics.load(work.counters, DONE)
  ) {
    Atomics.wait(work.counters, DONE, done);
  }
}

/** A helper's part: takes rectangles until none is left, or until it is wanted elsewhere. */
export function assist(module: KernelModule, work: SharedWork, shouldLeave: () => boolean): void {
  takeRectangles(instantiate(module, work.memory), work, shouldLeave);
}
