export { Arena, ArenaFullError, type ArrayType, MAX_ARENA_BYTES } from "./arena.ts";
export { builtFile } from "./built.ts";
export { BoundCache } from "./cache.ts";
export { copyBytes } from "./copy.ts";
export { DemandState } from "./demand-state.ts";
export {
  type DistanceRule,
  ExactDistances,
  LIST_ENTRY_BYTES,
  Measurement,
} from "./exact-distances.ts";
export { ExactSum } from "./exact-sum.ts";
export { canMapFiles, type FileMap, mapFile } from "./file-map.ts";
export { areKnownFinite } from "./finite.ts";
export { GROUP_ROWS, roundUp } from "./groups.ts";
export { CandidateHeap } from "./heap.ts";
export { inHugePages } from "./huge-pages.ts";
export {
  KERNEL_PATHS,
  KernelChoiceError,
  type KernelModule,
  type KernelPath,
  kernelModule,
  kernelPath,
  obstacleTo,
} from "./module.ts";
export { NearestLists } from "./nearest-lists.ts";
export { type Quantization, QuantizedRows } from "./quantized-rows.ts";
export { RunningBounds } from "./running-bounds.ts";
export { type Matrix, screen } from "./screen.ts";
export {
  BYTES_PER_CODE,
  type DistanceForm,
  HIGHEST_CODE,
  SCREEN_BORROWS,
  SCREEN_EXTENT,
} from "./screen-job.ts";
export { assist, type SharedWork } from "./share.ts";
export { type Transform, Vectors } from "./vectors.ts";
export { type AddWholeRows, nativeWholeRows, type SetCursor } from "./whole-rows.ts";
