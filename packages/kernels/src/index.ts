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
export { CandidateHeap } from "./heap.ts";
export { type KernelModule, kernelModule } from "./module.ts";
export { GROUP_ROWS, type Quantization, QuantizedRows, roundUp } from "./quantized-rows.ts";
export {
  BYTES_PER_CODE,
  type DistanceForm,
  HIGHEST_CODE,
  type Matrix,
  SCREEN_BORROWS,
  SCREEN_EXTENT,
  screen,
} from "./screen.ts";
export { assist, type SharedWork } from "./share.ts";
export { type Transform, Vectors } from "./vectors.ts";
