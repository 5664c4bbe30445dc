import { TaskError } from "@greedi/core";

/** A thread could not get the memory that its task asked for. A larger machine might. */
export class OutOfMemoryError extends TaskError {
  constructor(task?: string) {
    super(`task ${task} ran out of memory`);
  }
}

/** What V8 says when the system refuses it an array, or memory for WebAssembly. */
const REFUSED = /allocation failed|unable to grow|could not allocate|out of memory/i;

export function isOutOfMemory(error: unknown): boolean {
  const { code, name, message } = (error ?? {}) as NodeJS.ErrnoException;
  return code === "ERR_WORKER_OUT_OF_MEMORY" || (name === "RangeError" && REFUSED.test(message));
}
