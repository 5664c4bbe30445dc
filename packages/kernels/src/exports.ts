type Address = number;

/** The exports of assembly/index.ts, by the file that explains them. */
export interface Kernels {
  // vectors.ts, bytes.ts and exact.ts
  initVectors(
    vectors: Address,
    values: Address,
    bytesPerValue: number,
    count: number,
    width: number,
    columnTerms: Address,
    rowTerms: Address,
    scratch: Address,
  ): void;
  decode(vectors: Address, row: number, out: Address): void;
  measureRows(vectors: Address, center: boolean): void;
  areEqual(vectors: Address, a: number, b: number): number;
  distance(vectors: Address, row: number, point: Address): number;
  squaredLength(point: Address, width: number): number;

  // reductions.ts
  addToMoments(
    vectors: Address,
    weights: Address,
    origin: Address,
    zeroPenalty: number,
    sum: Address,
    squares: number,
  ): number;
  addToCenters(
    vectors: Address,
    weights: Address,
    owners: Address,
    origin: Address,
    sums: Address,
    stride: number,
  ): void;
  toMean(sum: Address, width: number, weight: number, origin: Address): void;
  distances(
    vectors: Address,
    owners: Address,
    points: Address,
    stride: number,
    zeroPenalty: number,
    out: Address,
  ): void;
  farthest(vectors: Address, point: Address): number;
  medianOfFew(vectors: Address, size: number, sample: Address, out: Address): void;

  // groups.ts and quantize.ts
  clearPadding(groups: Address, groupBytes: number, count: number): void;
  ungroup(groups: Address, count: number, groupBytes: number, out: Address): void;
  gatherUngrouped(
    all: Address,
    rows: Address,
    count: number,
    groupBytes: number,
    out: Address,
  ): void;
  gather(groups: Address, rows: Address, count: number, groupBytes: number, out: Address): void;
  quantizeBytes(vectors: Address, center: Address, lengthScale: number, groups: Address): number;
  quantizeFloats(
    vectors: Address,
    center: Address,
    lengthScale: number,
    zeroPenalty: number,
    groups: Address,
  ): void;

  // screen.ts, roots.ts and mirror.ts
  listActivePairs(candidates: Address, count: number, groupBytes: number, active: Address): void;
  screen(
    candidates: Address,
    candidateCount: number,
    active: Address,
    rows: Address,
    rowCount: number,
    groupBytes: number,
    out: Address,
    stride: number,
  ): void;
  takeRoots(
    out: Address,
    stride: number,
    candidateCount: number,
    rowCount: number,
    form: number,
    lengthScale: number,
  ): void;
  mirror(
    from: Address,
    to: Address,
    stride: number,
    candidateCount: number,
    rowCount: number,
  ): void;

  // gains.ts
  lower(codes: Address, count: number, least: Address): void;
  denseGain(
    codes: Address,
    count: number,
    cutoff: Address,
    weight: Address,
    capacity: Address,
  ): number;
  markBelow(codes: Address, count: number, cutoffCodes: Address, marks: Address): number;
  collect(codes: Address, count: number, marks: Address, list: Address): void;
  prune(list: Address, count: number, cutoff: Address, to: Address): number;
  sparseGain(
    list: Address,
    count: number,
    cutoff: Address,
    weight: Address,
    capacity: Address,
  ): number;

  // heap.ts
  startHeap(
    heap: Address,
    order: Address,
    keys: Address,
    stamps: Address,
    count: number,
    firstStamp: number,
  ): void;
  heapSize(heap: Address): number;
  settleTop(heap: Address): void;
  popTop(heap: Address): number;
  pushBack(heap: Address, candidate: number): void;

  // cache.ts
  initCache(
    cache: Address,
    state: Address,
    scale: number,
    marks: Address,
    rowAt: Address,
    listAt: Address,
    listLength: Address,
    listed: Address,
  ): void;
  keepListsIn(cache: Address, region: Address, bytes: number, longestList: number): void;
  giveBounds(cache: Address, bounds: Address): void;
  giveRunningBounds(cache: Address, started: Address, lost: Address): void;
  placeAll(cache: Address, count: number, matrix: Address): void;
  isBoundReady(cache: Address, candidate: number): number;
  boundOf(cache: Address, candidate: number): number;
  boundOfRow(cache: Address, row: Address): number;
  tightenAll(cache: Address, heap: Address, stamp: number, floor: number, divisors: Address): void;
  listOf(cache: Address, candidate: number, list: Address): number;
  dropLists(cache: Address): void;

  // running-bounds.ts
  changeBytes(): number;
  listChanges(state: Address, seen: Address, changes: Address): number;
  addChanges(matrix: Address, slots: number, changes: Address, count: number, sums: Address): void;

  // exact-distances.ts
  comparableBytes(candidates: Address, candidate: number, rows: Address): Address;
  listedDistances(
    rows: Address,
    start: number,
    list: Address,
    first: number,
    count: number,
    point: Address,
    bytes: Address,
    out: Address,
  ): number;
  addPenalties(
    rows: Address,
    start: number,
    list: Address,
    first: number,
    end: number,
    always: number,
    zeroPenalty: number,
    out: Address,
  ): void;
  toDistances(squares: Address, count: number, form: number, scale: number): void;

  // near-pairs.ts
  highestCodeFor(screened: number): number;
  firstRowAtMost(
    matrix: Address,
    stride: number,
    first: number,
    end: number,
    limits: Address,
  ): number;
  lowestCode(codes: Address, count: number): number;
  listAtMost(codes: Address, first: number, count: number, limit: number, list: Address): number;
  listAtMostOwn(codes: Address, count: number, limits: Address, list: Address): number;
  initNearestLists(
    lists: Address,
    wanted: number,
    room: number,
    codes: Address,
    targets: Address,
    counts: Address,
    limits: Address,
  ): void;
  offerNearest(lists: Address, query: number, row: Address, count: number, numbers: Address): void;
  decodeNearest(lists: Address, query: number, out: Address): number;

  // demand-state.ts
  initDemandState(
    state: Address,
    slots: number,
    weight: Address,
    cutoff: Address,
    capacity: Address,
    owner: Address,
  ): void;
  initScreenCopies(
    state: Address,
    weight: Address,
    cutoff: Address,
    capacity: Address,
    cutoffCodes: Address,
    screenPerDistance: number,
  ): void;
  copyAllForScreen(state: Address): void;
  gainParts(
    state: Address,
    list: Address,
    distances: Address,
    count: number,
    parts: Address,
  ): number;
  applyPick(state: Address, list: Address, distances: Address, count: number, pick: number): void;
}
