import type { Arena } from "./arena.ts";
import { GROUP_ROWS, roundUp } from "./groups.ts";
import type { QuantizedRows } from "./quantized-rows.ts";
import {
  type DistanceForm,
  fillRectangle,
  rectangleCount,
  SCREEN_BORROWS,
  type ScreenJob,
} from "./screen-job.ts";
import { complete, share } from "./share.ts";

/** Less work than this, in bytes of rows times candidates, is done before a helper could arrive. */
const BYTES_WORTH_SHARING = 5e7;

/** Where results go: from `address` on, `stride` of them for each candidate. */
export interface Matrix {
  address: number;
  stride: number;
}

/**
 * Writes a lower bound on the distance from each candidate to each row. The matrix needs room for
 * both counts rounded up to whole groups. Passing the same rows twice halves the work.
 */
export function screen(
  arena: Arena,
  candidates: QuantizedRows,
  rows: QuantizedRows,
  form: DistanceForm,
  out: Matrix,
): void {
  arena.scoped(() => {
    const { groupBytes } = rows;
    const candidateCount = roundUp(candidates.count, GROUP_ROWS);
    const candidateBytes = (candidateCount / GROUP_ROWS) * groupBytes;
    const job: ScreenJob = {
      candidates: candidates.address,
      candidateCount,
      active: arena.reserve(SCREEN_BORROWS * candidateBytes),
      rows: rows.address,
      rowCount: roundUp(rows.count, GROUP_ROWS),
      groupBytes,
      out: out.address,
      stride: out.stride,
      form,
      lengthScale: rows.quantization.lengthScale,
      isSymmetric: candidates === rows,
    };
    arena.kernels.listActivePairs(job.candidates, candidateCount, groupBytes, job.active);
    if (arena.recruit && candidateBytes * job.rowCount > BYTES_WORTH_SHARING) {
      const work = share(arena.memory, job);
      arena.recruit(work);
      complete(arena.kernels, work);
    } else {
      for (let rectangle = 0; rectangle < rectangleCount(job); rectangle++) {
        fillRectangle(arena.kernels, job, rectangle);
      }
    }
  });
}
