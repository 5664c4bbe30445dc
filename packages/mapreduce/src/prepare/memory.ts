import { UsageError } from "@greedi/core";
import { MAX_ARENA_BYTES } from "@greedi/kernels";
import { sizeText } from "../task-memory.ts";

const ARENA_SHARE = 0.9;

/** What one row takes of a share of a task's memory, and of the kernels' own. */
export interface RowCost {
  share: number;
  bytes: number;
  inArena: number;
}

class Shortfall extends Error {
  readonly needed: number;
  readonly remedy: string;

  constructor(what: string, needed: number, remedy: string) {
    super(what);
    this.needed = needed;
    this.remedy = remedy;
  }
}

/** The memory of one task. */
export class TaskMemory {
  readonly bytes: number;
  readonly #fixed: number;

  constructor(bytes: number, fixed: number) {
    this.bytes = bytes;
    this.#fixed = fixed;
  }

  rowsThatFit({ share, bytes, inArena }: RowCost): number {
    const byMemory = (share * this.bytes - this.#fixed) / bytes;
    return Math.max(0, Math.floor(Math.min(byMemory, (ARENA_SHARE * MAX_ARENA_BYTES) / inArena)));
  }

  /** `remedy` is what the user could do other than allow more memory. */
  require(what: string, rows: number, cost: RowCost, remedy: string): void {
    if (rows <= this.rowsThatFit(cost)) return;
    if (rows * cost.inArena > ARENA_SHARE * MAX_ARENA_BYTES) {
      throw new UsageError(
        `${what} would outgrow WebAssembly's 4GiB, whatever --memory allows: ${remedy}`,
      );
    }
    throw new Shortfall(what, ((rows + 1) * cost.bytes + this.#fixed) / cost.share, remedy);
  }
}

/**
 * Plans within a task's memory, or refuses with an amount of memory that would be enough for every
 * part of the plan.
 */
export function within<T>(memory: number, fixed: number, plan: (memory: TaskMemory) => T): T {
  let first: Shortfall | undefined;
  for (let tried = memory; ; ) {
    try {
      const planned = plan(new TaskMemory(tried, fixed));
      if (!first) return planned;
      const advice = `give --memory ${sizeText(tried)}, or ${first.remedy}`;
      throw new UsageError(`${first.message} would not fit in ${sizeText(memory)}: ${advice}`);
    } catch (error) {
      if (!(error instanceof Shortfall)) throw error;
      first ??= error;
      tried = Math.ceil(error.needed / 2 ** 20) * 2 ** 20;
    }
  }
}
