// Chooses the kernels that a process runs. WebAssembly has them all, and a native path replaces the
// hottest with faster ones that give the same bits.
import { readFileSync } from "node:fs";
import { builtFile } from "./built.ts";
import type { Kernels } from "./exports.ts";
import { nativeModule } from "./native.ts";

// Node's types leave WebAssembly to the DOM library, which nothing else here wants.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => SharedMemory;
  Instance: new (module: object, imports: object) => { exports: Kernels };
};

/** The fastest comes first. */
export const KERNEL_PATHS = ["avx512", "avx2", "wasm"] as const;
export type KernelPath = (typeof KERNEL_PATHS)[number];

/** Compiled code. It can be posted to other threads, which then share its optimized form. */
export interface KernelModule {
  wasm: object;
  path: KernelPath;
}

export interface SharedMemory {
  readonly buffer: SharedArrayBuffer;
  grow(pages: number): number;
}

/** `GREEDI_KERNEL` asks for a path that cannot be had. */
export class KernelChoiceError extends Error {}

export const PAGE_BYTES = 65536;
export const MAX_PAGES = 65536;

/** Why this machine cannot run the path, if it cannot. */
export function obstacleTo(path: KernelPath): string | undefined {
  if (path === "wasm") return undefined;
  const native = nativeModule();
  if (native instanceof Error) {
    return `the native kernels were not built, or do not load (${native.message.split("\n")[0]})`;
  }
  return native[path] ? undefined : "this processor lacks its instructions";
}

/** The path that `GREEDI_KERNEL` names, or else the fastest that runs here. */
export function kernelPath(): KernelPath {
  const wanted = process.env.GREEDI_KERNEL;
  if (!wanted) return KERNEL_PATHS.find((path) => !obstacleTo(path)) ?? "wasm";
  const path = KERNEL_PATHS.find((known) => known === wanted);
  if (!path) {
    const choices = KERNEL_PATHS.join(", ");
    throw new KernelChoiceError(
      `GREEDI_KERNEL is ${JSON.stringify(wanted)}: choose from ${choices}`,
    );
  }
  const obstacle = obstacleTo(path);
  if (obstacle) throw new KernelChoiceError(`GREEDI_KERNEL is ${path}, but ${obstacle}`);
  return path;
}

let compiled: object | undefined;

export function kernelModule(path: KernelPath = kernelPath()): KernelModule {
  compiled ??= new WebAssembly.Module(readFileSync(builtFile("kernels.wasm")));
  return { wasm: compiled, path };
}

export function createMemory(): SharedMemory {
  return new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
}

/** A shared memory never moves, and the WebAssembly functions keep it alive for the native ones. */
export function instantiate({ wasm, path }: KernelModule, memory: SharedMemory): Kernels {
  const { exports } = new WebAssembly.Instance(wasm, { env: { memory } });
  if (path === "wasm") return exports;
  const native = nativeModule();
  if (native instanceof Error) throw native;
  return { ...exports, ...native.bind(new Uint8Array(memory.buffer), path === "avx512") };
}
