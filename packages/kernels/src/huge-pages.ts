import { kernelPath } from "./module.ts";
import { nativeModule } from "./native.ts";

/** A smaller array cannot hold a huge page. */
const FEWEST_BYTES = 2 ** 21;

/**
 * Asks the system to back a new, untouched array with huge pages, in which it is filled several
 * times sooner. Without the native module it does nothing.
 */
export function inHugePages<T extends ArrayBufferView>(array: T): T {
  const { buffer, byteOffset, byteLength } = array;
  if (byteLength >= FEWEST_BYTES && kernelPath() !== "wasm") {
    const native = nativeModule() as unknown as { useHugePages(bytes: Uint8Array): void };
    native.useHugePages(new Uint8Array(buffer, byteOffset, byteLength));
  }
  return array;
}
