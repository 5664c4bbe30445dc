/** Where one job's bytes live. Names are made by this package, from letters, digits, `-` and `.`. */
export interface BlobStore {
  /** Rejects with a `TaskError` when the blob is missing or damaged. The caller owns the bytes unless they are shared. */
  get(name: string): Promise<Uint8Array>;
  /** Once it is done, the caller may use `bytes` again. A task that runs twice puts the same bytes under the same name. */
  put(name: string, bytes: Uint8Array): Promise<void>;
  /** Zeroed bytes for a blob that is about to be put, if the store would keep those very bytes. They are its own then. */
  allocate?(length: number): Uint8Array | undefined;
}
