/**
 * Where one job's bytes live. Names are made by this package, from letters, digits, `-` and `.`.
 */
export interface BlobStore {
  /**
   * Rejects with a `TaskError` when the blob is missing or damaged. The caller owns the bytes
   * unless they are shared.
   */
  get(name: string): Promise<Uint8Array>;
  /**
   * Once it is done, the caller may use `bytes` again. A task that runs twice puts the same bytes
   * under the same name.
   */
  put(name: string, bytes: Uint8Array): Promise<void>;
  /**
   * Zeroed bytes for a blob that is about to be put, if the store would keep those very bytes. They
   * are its own then.
   */
  allocate?(length: number): Uint8Array | undefined;
}

export type NamedBlob = [name: string, bytes: Uint8Array];

const PUTS_AT_ONCE = 16;

export async function putAll(store: BlobStore, blobs: NamedBlob[]): Promise<void> {
  const waiting = (function* () {
    yield* blobs;
  })();
  // A lane that fails closes the generator, which stops the others.
  const lanes = Array.from({ length: PUTS_AT_ONCE }, async () => {
    for (const [name, bytes] of waiting) await store.put(name, bytes);
  });
  // Every put settles first, so that a caller who cleans up after a failure misses none.
  await Promise.allSettled(lanes);
  await Promise.all(lanes);
}
