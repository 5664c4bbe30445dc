import type { Arena } from "./arena.ts";
import { type QuantizedRows, roundUp } from "./quantized-rows.ts";
import { complete } from "./share.ts";

export const FORMS = { squared: 0, root: 1, "half-angle": 2 } as const;

/** What is done to each squared distance. `half-angle` needs unit vectors, and is multiplied by the lengthScale. */
export type DistanceForm = keyof typeof FORMS;

/** Less than about a millisecond's work is done before a helper could arrive. */
const BYTES_WORTH_SHARING = 5e7;

/** Results are the codes of assembly/codes.ts. */
export const BYTES_PER_CODE = 2;
/** It stands for more than any screened distance. */
export const HIGHEST_CODE: number = 2 ** 15 - 1;
/** While it runs, the screen takes this share of the quantized candidates' size as well. */
export const SCREEN_BORROWS: number = 1 / 4;
/** Codes tell zoomed distances apart from about 1 up to this. */
export const SCREEN_EXTENT: number = 2 ** 31;

/** Where results go: from `address` on, `stride` of them for each candidate. */
export interface Matrix {
  address: number;
  stride: number;
}

/**
 * Writes a lower bound on the distance from each candidate to each row. The matrix needs room for both counts rounded
 * up to 8. Passing the same rows twice halves the work. It borrows a quarter of the memory of the quantized candidates.
 */
export function screen(
  arena: Arena,
  candidates: QuantizedRows,
  rows: QuantizedRows,
  form: DistanceForm,
  out: Matrix,
): void {
  arena.scoped(() => {
    const mirror = candidates === rows;
    const count = roundUp(candidates.count, mirror ? 8 : 4);
    const active = arena.reserve((count * rows.groupBytes) / 32);
    const job = arena.array<Uint32Array>(Uint32Array, 9);
    const { address, stride } = out;
    const strideBytes = BYTES_PER_CODE * stride;
    job.set([
      candidates.address,
      rows.address,
      rows.groupBytes,
      address,
      strideBytes,
      FORMS[form],
      +mirror,
      active,
    ]);
    arena.view<Float32Array>(Float32Array, job.byteOffset + 32, 1)[0] =
      rows.quantization.lengthScale;
    arena.kernels.listActivePairs(job.byteOffset, count);
    const work = {
      memory: arena.memory,
      counters: new Int32Array(new SharedArrayBuffer(8)),
      job: job.byteOffset,
      candidates: count,
      rows: roundUp(rows.count, 8),
      mirror,
    };
    if ((work.candidates * work.rows * rows.groupBytes) / 8 > BYTES_WORTH_SHARING)
      arena.recruit?.(work);
    complete(arena.kernels, work);
  });
}
