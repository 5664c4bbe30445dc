import { abortable } from "../common/abortable.ts";

/** Counts the queue entries that a worker computes: at most one for each thread. */
export class Slots {
  private readonly threads: number;
  private readonly sharing = new Set<object>();
  /** Those who need the whole worker. The first has it once nobody shares it any more. */
  private alone: object[] = [];
  private readonly waiters: (() => void)[] = [];
  private pause?: NodeJS.Timeout;

  constructor(threads: number) {
    this.threads = threads;
  }

  get busy(): number {
    return this.sharing.size + this.alone.length;
  }

  get isFull(): boolean {
    return this.pause !== undefined || this.alone.length > 0 || this.sharing.size >= this.threads;
  }

  take(holder: object): void {
    this.sharing.add(holder);
  }

  release(holder: object): void {
    this.sharing.delete(holder);
    this.alone = this.alone.filter((other) => other !== holder);
    this.wake();
  }

  /** Lets no other entry start, and waits for those that have started to end. */
  async isolate(holder: object, signal: AbortSignal): Promise<void> {
    this.release(holder);
    this.alone.push(holder);
    while (this.sharing.size > 0 || this.alone[0] !== holder)
      await abortable(this.changed(), signal);
  }

  /** Lets no entry start for a while. */
  pauseFor(ms: number): void {
    this.pause ??= setTimeout(() => {
      this.pause = undefined;
      this.wake();
    }, ms).unref();
  }

  /** Resolves when a slot may have come free, if need be ahead of the others who wait. */
  changed(isFirst = false): Promise<void> {
    return new Promise((resolve) => this.waiters[isFirst ? "unshift" : "push"](resolve));
  }

  wake(): void {
    for (const waiter of this.waiters.splice(0)) waiter();
  }
}
