import lz4js from "lz4js";

const FRAME_MARK = 0x184d2204;
/** The flags of a frame that add bytes to it. */
const HAS_BLOCK_CHECKSUMS = 0x10;
const HAS_CONTENT_SIZE = 0x08;
/** The mark, two bytes of flags and the header's checksum. */
const LEAST_HEADER_BYTES = 7;
/** The top bit of a block's size says that it is not compressed. */
const STORED = 2 ** 31;

/** lz4js decodes the blocks. Its own loop over a frame misplaces their checksums. */
export function decompressLz4Frame(frame: Uint8Array, length: number): Uint8Array {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.byteLength);
  if (view.getUint32(0, true) !== FRAME_MARK) throw new Error("a buffer is not an LZ4 frame");
  const flags = frame[4];
  const output = new Uint8Array(length);
  let position = LEAST_HEADER_BYTES + (flags & HAS_CONTENT_SIZE ? 8 : 0);
  let filled = 0;
  for (;;) {
    const word = view.getUint32(position, true);
    if (word === 0) break;
    const [start, size] = [position + 4, word % STORED];
    if (start + size > frame.length) throw new Error("an LZ4 block is cut short");
    if (word >= STORED) {
      output.set(frame.subarray(start, start + size), filled);
      filled += size;
    } else {
      filled = lz4js.decompressBlock(frame, output, start, size, filled);
    }
    position = start + size + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
  }
  return output.subarray(0, filled);
}
