import { openS3, type S3Client, S3Error } from "@greedi/s3";
import { ClusterError, DeclineError } from "../common/errors.ts";
import type { JobObjects } from "./objects.ts";

/** A bucket has no folders, so this empty object stands for the job's place. */
const MARKER = "_job";
const DELETES_AT_ONCE = 32;

/** Objects under a prefix of a bucket. */
export class S3Objects implements JobObjects {
  readonly place: string;
  private client?: Promise<S3Client>;

  constructor(url: string) {
    this.place = url;
  }

  create(): Promise<void> {
    return this.write(MARKER, new Uint8Array());
  }

  /** A list, unlike a look at the object itself, says why it was refused. */
  exists(): Promise<boolean> {
    return this.use(async (client) => (await client.list(this.urlOf(MARKER))).length > 0);
  }

  write(name: string, bytes: Uint8Array): Promise<void> {
    return this.use((client) => client.write(this.urlOf(name), bytes));
  }

  read(name: string, offset: number, length: number): Promise<Uint8Array | undefined> {
    return this.use(async (client) => {
      try {
        const bytes = await client.read(this.urlOf(name), offset, length);
        const isWhole = bytes.length === bytes.buffer.byteLength;
        return isWhole ? new Uint8Array(bytes.buffer) : new Uint8Array(bytes);
      } catch (error) {
        if (error instanceof S3Error && error.failure === "missing") return undefined;
        // The object ends before the offset.
        if (error instanceof S3Error && error.failure === "changed") return new Uint8Array();
        throw error;
      }
    });
  }

  delete(name: string): Promise<void> {
    return this.use((client) => client.delete(this.urlOf(name)));
  }

  empty(): Promise<void> {
    return this.use(async (client) => {
      const objects = await client.list(this.urlOf(""));
      const urls = objects.map(({ url }) => url).filter((url) => url !== this.urlOf(MARKER));
      while (urls.length > 0)
        await Promise.all(urls.splice(0, DELETES_AT_ONCE).map((url) => client.delete(url)));
    });
  }

  async destroy(): Promise<void> {
    await this.empty();
    await this.delete(MARKER);
  }

  private urlOf(name: string): string {
    return `${this.place}/${name}`;
  }

  private async use<T>(action: (client: S3Client) => Promise<T>): Promise<T> {
    this.client ??= openS3();
    try {
      return await action(await this.client);
    } catch (error) {
      if (!(error instanceof S3Error)) throw error;
      // Another worker may have other credentials.
      throw new (error.failure === "refused" ? DeclineError : ClusterError)(error.message);
    }
  }
}
