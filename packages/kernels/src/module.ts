import { readFileSync } from "node:fs";
import { builtFile } from "./built.ts";
import type { Kernels } from "./exports.ts";

// Node's types leave WebAssembly to the DOM library, which nothing else here wants.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => KernelModule;
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => SharedMemory;
  Instance: new (module: KernelModule, imports: object) => { exports: Kernels };
};

/** Compiled code. Threads that are sent the same module share its optimized form. */
export type KernelModule = object;

export interface SharedMemory {
  readonly buffer: SharedArrayBuffer;
  grow(pages: number): number;
}

export const PAGE_BYTES = 65536;
export const MAX_PAGES = 65536;

let compiled: KernelModule | undefined;

export function kernelModule(): KernelModule {
  compiled ??= new WebAssembly.Module(readFileSync(builtFile("kernels.wasm")));
  return compiled;
}

export function createMemory(): SharedMemory {
  return new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
}

export function instantiate(module: KernelModule, memory: SharedMemory): Kernels {
  return new WebAssembly.Instance(module, { env: { memory } }).exports;
}
