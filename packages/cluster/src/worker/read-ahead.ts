import type { Input } from "@greedi/mapreduce";
import type { GetBlob } from "./blob-cache.ts";

/** Small inputs are fetched together, until they reach this size or this many blobs. */
const GROUP_BYTES = 2 ** 20;
const GROUP_BLOBS = 256;
/** A larger input is not fetched ahead, since it would be held beside the running task's. */
const MOST_BYTES = 256 * 2 ** 20;

function groupsOf(inputs: Input[]): string[][] {
  const groups: { names: string[]; bytes: number }[] = [];
  for (const { names, bytes } of inputs.filter((input) => input.bytes <= MOST_BYTES)) {
    const last = groups.at(-1);
    if (last && last.bytes < GROUP_BYTES && last.names.length < GROUP_BLOBS) {
      last.names.push(...names);
      last.bytes += bytes;
    } else groups.push({ names: [...names], bytes });
  }
  return groups.map(({ names }) => names);
}

/**
 * Fetches the next input while the thread computes. The inputs are taken in groups, in the order in
 * which they are expected: the first read from one group starts the fetch of the next.
 */
export class ReadAhead {
  private readonly fetch: GetBlob;
  private readonly groups: string[][];
  private readonly groupOf = new Map<string, number>();
  private readonly fetched = new Map<string, Promise<Uint8Array>>();
  /** The first group whose fetch has not been started. */
  private next = 0;

  constructor(fetch: GetBlob, expected: Input[]) {
    this.fetch = fetch;
    this.groups = groupsOf(expected);
    for (const [group, names] of this.groups.entries())
      for (const name of names) if (!this.groupOf.has(name)) this.groupOf.set(name, group);
  }

  get(name: string): Promise<Uint8Array> {
    const group = this.groupOf.get(name);
    if (group === undefined) return this.fetch(name);
    this.start(group);
    const bytes = this.fetched.get(name) ?? this.fetch(name);
    this.fetched.delete(name);
    // The next group waits for this read, so as not to compete with it.
    bytes.then(
      () => this.start(group + 1),
      () => {},
    );
    return bytes;
  }

  /** Drops what has been fetched, since some of it may have been lost and made again. */
  forget(): void {
    this.fetched.clear();
  }

  private start(group: number): void {
    if (group < this.next || group >= this.groups.length) return;
    this.next = group + 1;
    // What was expected and never read is dropped.
    for (const name of this.groups[group - 2] ?? []) this.fetched.delete(name);
    for (const name of this.groups[group]) {
      const bytes = this.fetch(name);
      // A failure matters only to the task that reads the blob.
      bytes.catch(() => {});
      this.fetched.set(name, bytes);
    }
  }
}
