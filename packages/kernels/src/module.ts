import { readFileSync } from "node:fs";
import { builtFile } from "./built.ts";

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

/** The exports of assembly/index.ts, where they are explained. Arrays are passed as their addresses. */
export interface Kernels {
  decode(vectors: number, row: number, out: number): void;
  measureRows(vectors: number, center: boolean): void;
  distance(vectors: number, row: number, point: number): number;
  squaredLength(point: number, width: number): number;
  areEqual(vectors: number, a: number, b: number): number;
  addToMoments(
    vectors: number,
    origin: number,
    weight: number,
    zeroPenalty: number,
    sum: number,
    squares: number,
  ): number;
  addToCenters(vectors: number, owners: number, origin: number, sums: number, stride: number): void;
  toMean(sum: number, width: number, count: number, origin: number): void;
  distances(
    vectors: number,
    owners: number,
    points: number,
    stride: number,
    zeroPenalty: number,
    out: number,
  ): void;
  farthest(vectors: number, point: number): number;
  medianOfFew(vectors: number, size: number, sample: number, out: number): void;
  quantize(
    vectors: number,
    center: number,
    lengthScale: number,
    zeroPenalty: number,
    quantized: number,
  ): void;
  gather(quantized: number, rows: number, count: number, groupBytes: number, out: number): void;
  listActivePairs(job: number, count: number): void;
  screen(
    job: number,
    firstCandidate: number,
    endCandidate: number,
    firstRow: number,
    endRow: number,
  ): void;
  lower(distances: number, count: number, least: number): void;
  denseGain(
    distances: number,
    count: number,
    cutoff: number,
    weight: number,
    capacity: number,
  ): number;
  markBelow(distances: number, count: number, cutoffCodes: number, marks: number): number;
  collect(distances: number, count: number, marks: number, list: number): void;
  prune(list: number, count: number, cutoff: number, to: number): number;
  sparseGain(list: number, count: number, cutoff: number, weight: number, capacity: number): number;
  settleTop(heap: number): void;
  popTop(heap: number): number;
  pushBack(heap: number, candidate: number): void;
  placeAll(cache: number, count: number, matrix: number): void;
  isBoundReady(cache: number, candidate: number): number;
  boundOf(cache: number, candidate: number): number;
  tightenAll(cache: number, heap: number, stamp: number, floor: number, divisors: number): void;
  listOf(cache: number, candidate: number, list: number): number;
  dropLists(cache: number): void;
  exactDistances(
    exact: number,
    vectors: number,
    start: number,
    list: number,
    first: number,
    count: number,
    distances: number,
  ): number;
  exactGain(state: number, list: number, distances: number, count: number): number;
  applyPick(state: number, list: number, distances: number, count: number, pick: number): void;
  tally(
    state: number,
    start: number,
    count: number,
    first: number,
    owners: number,
    sizes: number,
  ): number;
  copyAllForScreen(state: number, slots: number): void;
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
