// One call of the screen, cut into rectangles that can be filled in any order.
import type { Kernels } from "./exports.ts";
import { GROUP_ROWS } from "./groups.ts";

/** The numbers of assembly/forms.ts. */
export const FORMS = { squared: 0, root: 1, "half-angle": 2 } as const;

/** What is done to each squared distance. `half-angle` needs unit vectors. */
export type DistanceForm = keyof typeof FORMS;

/** Results are the codes of assembly/codes.ts. */
export const BYTES_PER_CODE = 2;
/** It stands for more than any screened distance. */
export const HIGHEST_CODE: number = 2 ** 15 - 1;
/** Codes tell scaled lengths apart from about 1 up to this. */
export const SCREEN_EXTENT: number = 2 ** 31;
/** While it runs, the screen takes this share of the quantized candidates' size as well. */
export const SCREEN_BORROWS: number = 1 / 4;

/** A rectangle's candidates and results stay in the second-level cache while its rows stream by. */
const RECTANGLE_CANDIDATES = 64;
/** This is whole tiles on every path. */
const RECTANGLE_ROWS = 960;

/** Arrays are given by their addresses, and counts are whole groups. */
export interface ScreenJob {
  candidates: number;
  candidateCount: number;
  /** What `listActivePairs` wrote for the candidates. */
  active: number;
  rows: number;
  rowCount: number;
  groupBytes: number;
  out: number;
  /** The codes from one candidate's to the next one's. */
  stride: number;
  form: DistanceForm;
  lengthScale: number;
  /** Whether the candidates are the rows, so that what lies above the diagonal is only copied. */
  isSymmetric: boolean;
}

function strips({ candidateCount }: ScreenJob): number {
  return Math.ceil(candidateCount / RECTANGLE_CANDIDATES);
}

export function rectangleCount(job: ScreenJob): number {
  return strips(job) * Math.ceil(job.rowCount / RECTANGLE_ROWS);
}

export function fillRectangle(kernels: Kernels, job: ScreenJob, rectangle: number): void {
  const { groupBytes, isSymmetric } = job;
  const candidate = (rectangle % strips(job)) * RECTANGLE_CANDIDATES;
  const row = Math.floor(rectangle / strips(job)) * RECTANGLE_ROWS;
  const candidates = Math.min(RECTANGLE_CANDIDATES, job.candidateCount - candidate);
  const endRow = isSymmetric ? candidate + candidates : job.rowCount;
  const rows = Math.min(RECTANGLE_ROWS, endRow - row);
  if (rows <= 0) return;

  const strideBytes = BYTES_PER_CODE * job.stride;
  const out = job.out + candidate * strideBytes + row * BYTES_PER_CODE;
  const bytesBefore = (candidate / GROUP_ROWS) * groupBytes;
  kernels.screen(
    job.candidates + bytesBefore,
    candidates,
    job.active + SCREEN_BORROWS * bytesBefore,
    job.rows + (row / GROUP_ROWS) * groupBytes,
    rows,
    groupBytes,
    out,
    strideBytes,
  );
  if (job.form !== "squared") {
    kernels.takeRoots(out, strideBytes, candidates, rows, FORMS[job.form], job.lengthScale);
  }
  if (isSymmetric && row < candidate) {
    const opposite = job.out + row * strideBytes + candidate * BYTES_PER_CODE;
    kernels.mirror(out, opposite, strideBytes, candidates, Math.min(rows, candidate - row));
  }
}
