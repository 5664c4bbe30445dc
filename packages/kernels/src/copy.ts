/**
 * Buffer's fill is a plain memcpy, where `set` copies to and from shared memory a word at a time.
 */
export function copyBytes(from: ArrayBufferView, to: ArrayBufferView): void {
  const { buffer, byteOffset, byteLength } = from;
  if (byteLength > 0)
    Buffer.from(to.buffer, to.byteOffset, byteLength).fill(
      new Uint8Array(buffer, byteOffset, byteLength),
    );
}
