import { bytesOf, type JobBlobs, type NewBlob } from "../blobs/job-blobs.ts";
import type { Finished, RoundState } from "../blobs/manifest.ts";
import type { RoundRef } from "../state/holds.ts";

/** A task's blobs go into Redis with its outcome if together they are no larger than this. */
const INLINE_BYTES = 32 * 2 ** 10;
/** Outputs are stored without waiting for the next commit once they are this large. */
const FULL_BYTES = 8 * 2 ** 20;

/** A task that this worker has begun, and whose outcome is not on its way to Redis yet. */
export interface HeldTask {
  position: number;
  id: string;
  began: number;
}

/** Gathers what an entry's tasks have made, so that one script can commit many of them. */
export class Outbox {
  /** Oldest first. */
  held: HeldTask[] = [];
  /** Whether a commit has stored an outcome. */
  hasReported = false;
  private readonly blobs: JobBlobs;
  private readonly ref: RoundRef;
  private finished: Finished[] = [];
  private outputs: NewBlob[] = [];
  private bytes = 0;
  private last: Promise<unknown> = Promise.resolve();
  private commits = 0;

  constructor(blobs: JobBlobs, ref: RoundRef) {
    this.blobs = blobs;
    this.ref = ref;
  }

  get isFull(): boolean {
    return this.bytes >= FULL_BYTES;
  }

  /** Whether it has outcomes to commit, and no commit is under way. */
  get isReady(): boolean {
    return this.finished.length > 0 && this.commits === 0;
  }

  /** Takes one task's blobs. A task of an earlier round, which was run again, has no outcome. */
  add(outputs: NewBlob[], finished?: Finished): void {
    const bytes = bytesOf(outputs);
    for (const output of outputs) this.outputs.push({ ...output, isInline: bytes <= INLINE_BYTES });
    this.bytes += bytes;
    if (finished) this.finished.push(finished);
  }

  /** Done once the commits so far are. */
  async settled(): Promise<void> {
    await this.last;
  }

  /** Commits follow each other, and after one has failed, all do. */
  commit(): Promise<RoundState> {
    const { finished, outputs } = this;
    this.finished = [];
    this.outputs = [];
    this.bytes = 0;
    this.commits++;
    const state = this.last.then(() => this.store(finished, outputs)).finally(() => this.commits--);
    this.last = state;
    return state;
  }

  private async store(finished: Finished[], outputs: NewBlob[]): Promise<RoundState> {
    const written = await this.blobs.write(outputs);
    this.held = this.held.slice(finished.length);
    const state = await this.blobs.report(this.ref, finished, written);
    this.hasReported ||= finished.length > 0;
    return state;
  }
}
