// Files mapped into memory by native/file-map.c, for copying scattered rows out of them.
import { kernelPath } from "./module.ts";
import { nativeModule } from "./native.ts";

interface NativeFileMaps {
  mapFile(fd: number): object | undefined;
  unmapFile(lease: object): void;
  gatherRows(
    lease: object,
    origin: number,
    stride: number,
    length: number,
    indices: Uint32Array,
    out: Uint8Array,
  ): boolean;
}

/** The row with some index is the `length` bytes at `origin + index * stride`. */
export interface RowLayout {
  origin: number;
  stride: number;
  length: number;
}

export interface FileMap {
  /** Copies the rows back to back. False if the file lacks one of them, or cannot be read. */
  gather(layout: RowLayout, indices: Uint32Array, out: Uint8Array): boolean;
  /** A map that is not closed lasts until its thread ends, or it is collected as garbage. */
  close(): void;
}

/** The native module is in use wherever its kernels are. */
export function canMapFiles(): boolean {
  return kernelPath() !== "wasm";
}

/** Undefined if the file cannot be mapped. The map stays valid when the descriptor is closed. */
export function mapFile(fd: number): FileMap | undefined {
  if (!canMapFiles()) return undefined;
  const native = nativeModule() as unknown as NativeFileMaps;
  const lease = native.mapFile(fd);
  return (
    lease && {
      gather: ({ origin, stride, length }, indices, out) =>
        native.gatherRows(lease, origin, stride, length, indices, out),
      close: () => native.unmapFile(lease),
    }
  );
}
