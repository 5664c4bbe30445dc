// AssemblyScript, compiled to dist/kernels.wasm. Several threads share one memory, so there is no static data.
//
// A running function stays in its first, slow compilation. So long loops call a function for each row, and such
// functions are exported, which keeps them from being inlined.
export { areEqual } from "./bytes";
export {
  boundOf,
  dropLists,
  isBoundReady,
  listOf,
  placeAll,
  tightenAll,
  tightenTop,
} from "./cache";
export { applyPick, copyAllForScreen, exactDistances, exactGain, tally } from "./demand-state";
export { accumulate, distance, squaredLength } from "./exact";
export { collect, denseGain, lower, markBelow, prune, sparseGain } from "./gains";
export { admit, popTop, pushBack, settleTop, sink } from "./heap";
export { gather, quantize, roundBytes, roundRow } from "./quantize";
export { addToCenters, addToMoments, distances, farthest, medianOfFew, toMean } from "./reductions";
export { listActivePairs, mirror, screen, takeRoots, tile } from "./screen";
export { decode, measureRow, measureRows } from "./vectors";
