import type { Arena } from "./arena.ts";
import { type Panels, roundUp } from "./panels.ts";
import { complete } from "./share.ts";

export const WARPS = { none: 0, root: 1, "half-angle": 2 } as const;

/** What is done to each squared distance. `half-angle` needs unit vectors, and is multiplied by the zoom. */
export type Warp = keyof typeof WARPS;

/** Less than about a millisecond's work is done before a helper could arrive. */
const BYTES_WORTH_SHARING = 5e7;

/** Results are the codes of assembly/codes.ts. */
export const BYTES_PER_GAP = 2;
/** Codes tell zoomed distances apart from about 1 up to this. */
export const SCREEN_EXTENT: number = 2 ** 31;

/** Where results go: from `address` on, `stride` of them for each candidate. */
export interface Matrix {
  address: number;
  stride: number;
}

/**
 * Writes a lower bound on the distance from each candidate to each row. The matrix needs room for both counts rounded
 * up to 8. Passing the same panels twice halves the work. It borrows a quarter of the memory of the candidates' panels.
 */
export function screen(
  arena: Arena,
  candidates: Panels,
  rows: Panels,
  warp: Warp,
  out: Matrix,
): void {
  arena.scoped(() => {
    const mirror = candidates === rows;
    const count = roundUp(candidates.count, mirror ? 8 : 4);
    const live = arena.reserve((count * rows.panelBytes) / 32);
    const job = arena.array<Uint32Array>(Uint32Array, 9);
    const { address, stride } = out;
    const strideBytes = BYTES_PER_GAP * stride;
    job.set([
      candidates.address,
      rows.address,
      rows.panelBytes,
      address,
      strideBytes,
      WARPS[warp],
      +mirror,
      live,
    ]);
    arena.view<Float32Array>(Float32Array, job.byteOffset + 32, 1)[0] = rows.frame.zoom;
    arena.kernels.listLivePairs(job.byteOffset, count);
    const work = {
      memory: arena.memory,
      counters: new Int32Array(new SharedArrayBuffer(8)),
      job: job.byteOffset,
      candidates: count,
      rows: roundUp(rows.count, 8),
      mirror,
    };
    if ((work.candidates * work.rows * rows.panelBytes) / 8 > BYTES_WORTH_SHARING)
      arena.recruit?.(work);
    complete(arena.kernels, work);
  });
}
