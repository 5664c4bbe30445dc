/** Four bytes can stand for 128 KiB, so this many expand to 32 MiB at most. */
const STEP_BYTES = 1024;

/** A frame's mark, or that of the skippable frame which pzstd puts first. */
export function isZstd(start: Buffer): boolean {
  return ["28b52ffd", "502a4d18"].includes(start.toString("hex", 0, 4));
}

/** Each piece of decompressed data, with the number of compressed bytes that were read so far. */
export async function* unzstd(chunks: AsyncIterable<Buffer>): AsyncGenerator<[Buffer, number]> {
  const { Decompress } = await import("fzstd");
  const pieces: Buffer[] = [];
  const stream = new Decompress(({ buffer, byteOffset, length }) => {
    pieces.push(Buffer.from(buffer, byteOffset, length));
  });
  let read = 0;
  for await (const chunk of chunks) {
    for (let start = 0; start < chunk.length; start += STEP_BYTES) {
      const step = chunk.subarray(start, start + STEP_BYTES);
      stream.push(step);
      read += step.length;
      for (const piece of pieces.splice(0)) yield [piece, read];
    }
  }
  stream.push(new Uint8Array(), true);
  for (const piece of pieces) yield [piece, read];
}
