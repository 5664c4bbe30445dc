import { readSync } from "node:fs";
import { type FileHandle, mkdtemp, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { firstLine, GreediError } from "@greedi/core";

const MOST_BYTES_AT_ONCE = 2 ** 30;

export interface Spilled {
  at: number;
  length: number;
}

async function openNameless(): Promise<FileHandle> {
  const folder = await mkdtemp(join(tmpdir(), "greedi-"));
  try {
    return await open(join(folder, "spool"), "w+", 0o600);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/**
 * A temporary file, made on first use. It has no name, so the system frees it however the process
 * ends.
 */
export class SpillFile {
  #opening?: Promise<FileHandle>;
  #size = 0;
  #isClosed = false;

  async append(bytes: Uint8Array): Promise<Spilled> {
    const spilled = { at: this.#size, length: bytes.length };
    this.#size += bytes.length;
    await this.#move(
      spilled,
      async (file, ...range) => (await file.write(bytes, ...range)).bytesWritten,
    );
    return spilled;
  }

  /** On this thread, which costs less when every core is busy. */
  async read(spilled: Spilled): Promise<Uint8Array> {
    const bytes = Buffer.allocUnsafeSlow(spilled.length);
    await this.#move(spilled, (file, ...range) => readSync(file.fd, bytes, ...range));
    return bytes;
  }

  close(): void {
    this.#isClosed = true;
    this.#opening?.then((file) => file.close()).catch(() => {});
  }

  async #move(
    { at, length }: Spilled,
    step: (
      file: FileHandle,
      offset: number,
      length: number,
      position: number,
    ) => Promise<number> | number,
  ): Promise<void> {
    if (this.#isClosed) throw new GreediError("the job's temporary file is closed");
    try {
      this.#opening ??= openNameless();
      const file = await this.#opening;
      for (let done = 0; done < length; ) {
        done += await step(file, done, Math.min(length - done, MOST_BYTES_AT_ONCE), at + done);
      }
    } catch (error) {
      throw new GreediError(
        `cannot spool to ${tmpdir()}: ${firstLine(error)}. Set TMPDIR to a folder with more room`,
      );
    }
  }
}
