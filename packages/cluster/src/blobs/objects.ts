/**
 * One job's stored objects, in a place of the job's own under `--store`: a folder, or a prefix of a
 * bucket. Only the upload creates that place and only the job's end deletes it. So a machine that
 * does not find it lacks the store, and must not conclude that the data is gone.
 */
export interface JobObjects {
  /** The path or URL, for messages. */
  readonly place: string;
  create(): Promise<void>;
  exists(): Promise<boolean>;
  /** The object appears whole or not at all. Once this is done, it outlasts a power cut. */
  write(name: string, bytes: Uint8Array): Promise<void>;
  /**
   * Fewer bytes than `length` if the object ends before, and undefined if there is none. They are
   * the whole of a buffer of their own.
   */
  read(name: string, offset: number, length: number): Promise<Uint8Array | undefined>;
  delete(name: string): Promise<void>;
  /** Deletes every object, and keeps the place. */
  empty(): Promise<void>;
  /** Deletes the place, with whatever it still holds. */
  destroy(): Promise<void>;
}
