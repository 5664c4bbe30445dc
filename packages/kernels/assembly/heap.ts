// A binary heap of candidates: the largest key first, and among equal keys the lowest position.
//
// Of many candidates few ever reach the top, so most wait outside the heap, unsorted. Only those
// whose keys reach an entry key are admitted. When the top falls below the entry key, a lower one
// is drawn from the waiting keys and more come in. So the top is always the best of all.

@unmanaged
export class Heap {
  /**
   * The heap itself, then room for those popped, then from `waiting` up to `count` those not yet
   * admitted.
   */
  order: usize;
  /** By position: a float64 key, and a stamp that tells how fresh the key is. */
  keys: usize;
  stamps: usize;
  count: u32;
  waiting: u32;
  size: u32;
  /** What each candidate's stamp starts as. */
  firstStamp: u32;
  /**
   * The next entry key is the largest of this many waiting keys, so about one in as many gets in.
   */
  draws: u32;
  /** Every candidate still waiting has a key below this. */
  entryKey: f64;
}

/** With fewer than this waiting, they are all admitted. */
const FEWEST_WAITING: u32 = 4096;
const FIRST_DRAWS: u32 = 64;
/** Each admission takes about this many times the share of the one before. */
const ADMISSION_GROWTH: u32 = 4;

/** `order` lists the candidates, whose keys must be set. */
export function startHeap(
  heap: Heap,
  order: usize,
  keys: usize,
  stamps: usize,
  count: u32,
  firstStamp: u32,
): void {
  heap.order = order;
  heap.keys = keys;
  heap.stamps = stamps;
  heap.count = count;
  heap.waiting = 0;
  heap.size = 0;
  heap.firstStamp = firstStamp;
  heap.draws = FIRST_DRAWS;
  settleTop(heap);
}

export function heapSize(heap: Heap): u32 {
  return heap.size;
}

export function keyOf(heap: Heap, candidate: u32): f64 {
  return load<f64>(heap.keys + candidate * 8);
}

/** Returns 1 or 0, without a branch, since the processor could not guess the outcome. */
function outranks(keys: usize, a: u32, b: u32): u32 {
  const left = load<f64>(keys + a * 8);
  const right = load<f64>(keys + b * 8);
  return <u32>(left > right) | (<u32>(left === right) & <u32>(a < b));
}

export function sink(heap: Heap, from: u32): void {
  const order = heap.order;
  const keys = heap.keys;
  const size = heap.size;
  const candidate = load<u32>(order + from * 4);
  let place = from;
  for (let child: u32 = 2 * place + 1; child < size; child = 2 * place + 1) {
    if (child + 1 < size) {
      const left = load<u32>(order + child * 4);
      const right = load<u32>(order + child * 4, 4);
      child += inline.always(outranks(keys, right, left));
    }
    const rival = load<u32>(order + child * 4);
    if (!inline.always(outranks(keys, rival, candidate))) break;
    store<u32>(order + place * 4, rival);
    place = child;
  }
  store<u32>(order + place * 4, candidate);
}

/** Which entry key it is changes only the time taken. */
function nextEntryKey(heap: Heap): f64 {
  const left = heap.count - heap.waiting;
  let entryKey: f64 = -Infinity;
  for (let draw: u32 = 0; left >= FEWEST_WAITING && draw < heap.draws; draw++) {
    const place = heap.waiting + draw * (left / heap.draws);
    entryKey = max<f64>(entryKey, keyOf(heap, load<u32>(heap.order + place * 4)));
  }
  heap.draws /= ADMISSION_GROWTH;
  return entryKey;
}

export function admit(heap: Heap): void {
  const order = heap.order;
  const keys = heap.keys;
  const entryKey = nextEntryKey(heap);
  const end = order + heap.count * 4;
  for (let at = order + heap.waiting * 4; at < end; at += 4) {
    const candidate = load<u32>(at);
    if (load<f64>(keys + candidate * 8) < entryKey) continue;
    // The first of those waiting takes its place, and it joins the end of the heap.
    store<u32>(at, load<u32>(order + heap.waiting * 4));
    heap.waiting++;
    store<u32>(order + heap.size * 4, candidate);
    heap.size++;
    store<u32>(heap.stamps + candidate * 4, heap.firstStamp);
  }
  heap.entryKey = entryKey;
  for (let place = heap.size / 2; place > 0; place--) sink(heap, place - 1);
}

/** Call after lowering the top's key. */
export function settleTop(heap: Heap): void {
  if (heap.size > 1) sink(heap, 0);
  while (
    heap.waiting < heap.count &&
    (heap.size === 0 || keyOf(heap, load<u32>(heap.order)) < heap.entryKey)
  ) {
    admit(heap);
  }
}

export function popTop(heap: Heap): u32 {
  const top = load<u32>(heap.order);
  heap.size--;
  store<u32>(heap.order, load<u32>(heap.order + heap.size * 4));
  settleTop(heap);
  return top;
}

export function pushBack(heap: Heap, candidate: u32): void {
  const order = heap.order;
  let place = heap.size++;
  for (; place > 0; place = (place - 1) / 2) {
    const parent = load<u32>(order + ((place - 1) / 2) * 4);
    if (!outranks(heap.keys, candidate, parent)) break;
    store<u32>(order + place * 4, parent);
  }
  store<u32>(order + place * 4, candidate);
}
