import { Readable } from "node:stream";
import type { ZipFile } from "yauzl";
import { type Handle, readChunks } from "./handle.ts";

const CHUNK_BYTES = 2 ** 20;

/** A zip archive, wherever its file lies. The caller closes the handle. */
export async function openZip(handle: Handle): Promise<ZipFile> {
  const { default: yauzl } = await import("yauzl");
  class HandleReader extends yauzl.RandomAccessReader {
    override _readStreamForRange(start: number, end: number): Readable {
      return Readable.from(readChunks(handle, start, end, CHUNK_BYTES), { objectMode: false });
    }
  }
  return yauzl.fromRandomAccessReaderPromise(new HandleReader(), handle.size, { autoClose: false });
}
