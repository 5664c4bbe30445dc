// What tasks need of this package. It leaves out the readers, which a thread loads only if it must.
export { areFinite } from "./arrays/finite-values.ts";
export { decodeRows, matrixRows, valueBytes } from "./arrays/matrix-file.ts";
export type { FileRef, InputRange, MatrixFile, RangeSource, Tally } from "./base/ranges.ts";
export type { RangeEnd, RangeReader } from "./input/range-reader.ts";
export type { KeptRows, Split, SplitReader, Splittable } from "./input/split.ts";
export {
  type Access,
  isUnder,
  openDescriptor,
  requireUnchanged,
  UnreachableError,
} from "./io/access.ts";
