// AssemblyScript, compiled to dist/kernels.wasm. Several threads share one memory, so there is no
// static data.
//
// An `@unmanaged` class is a record in that memory. Its declaration is the only place that says
// where its fields lie: TypeScript reserves the room, and fills it by calling a kernel.
//
// A running function stays in its first, slow compilation. So long loops call a function for each
// row, and such functions are exported, which keeps them from being inlined.
export { areEqual } from "./bytes";
export {
  boundOf,
  boundOfRow,
  dropLists,
  giveBounds,
  giveRunningBounds,
  initCache,
  isBoundReady,
  keepListsIn,
  listOf,
  placeAll,
  tightenAll,
  tightenTop,
} from "./cache";
export {
  applyPick,
  copyAllForScreen,
  gainParts,
  initDemandState,
  initScreenCopies,
} from "./demand-state";
export { accumulate, distance, squaredLength } from "./exact";
export { addPenalties, comparableBytes, listedDistances, toDistances } from "./exact-distances";
export { collect, denseGain, lower, markBelow, prune, sparseGain } from "./gains";
export { clearPadding, gather, gatherUngrouped, ungroup } from "./groups";
export { admit, heapSize, popTop, pushBack, settleTop, sink, startHeap } from "./heap";
export { mirror, mirrorEight } from "./mirror";
export {
  decodeNearest,
  firstRowAtMost,
  highestCodeFor,
  initNearestLists,
  keepNearest,
  listAtMost,
  listAtMostOwn,
  lowestCode,
  offerNearest,
} from "./near-pairs";
export { copyByteRow, quantizeBytes, quantizeFloats, roundRow } from "./quantize";
export { addToCenters, addToMoments, distances, farthest, medianOfFew, toMean } from "./reductions";
export { takeRoots, takeRowRoots } from "./roots";
export { addChanges, addFourChanges, changeBytes, listChanges } from "./running-bounds";
export { listActivePairs, screen, tile } from "./screen";
export { decode, initVectors, measureRow, measureRows } from "./vectors";
