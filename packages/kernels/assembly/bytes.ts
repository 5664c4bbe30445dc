// Rows as they are stored. Distances between rows of plain bytes are whole numbers, so integers
// give float64's answer.
// biome-ignore lint/style/useImportType: AssemblyScript has no type imports.
import { rowAt, Vectors } from "./vectors";

/** Up to this width, a sum of squared differences of bytes fits 31 bits. */
const WIDEST: u32 = 32768;

export function isPlainBytes(vectors: Vectors): bool {
  return (
    vectors.bytesPerValue === 1 &&
    !vectors.columnTerms &&
    !vectors.rowTerms &&
    vectors.width <= WIDEST
  );
}

export function sumWords(words: v128): i32 {
  const pairs = i32x4.add(words, i32x4.shuffle(words, words, 2, 3, 0, 1));
  return i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
}

/** The squared distance between the bytes at two addresses. */
export function byteDistance(a: usize, b: usize, width: u32): f64 {
  let sums = i32x4.splat(0);
  let j: u32 = 0;
  for (; j + 16 <= width; j += 16) {
    const low = i16x8.sub(v128.load8x8_u(a + j), v128.load8x8_u(b + j));
    const high = i16x8.sub(v128.load8x8_u(a + j, 8), v128.load8x8_u(b + j, 8));
    sums = i32x4.add(sums, i32x4.add(i32x4.dot_i16x8_s(low, low), i32x4.dot_i16x8_s(high, high)));
  }
  let sum = sumWords(sums);
  for (; j < width; j++) {
    const difference = <i32>load<u8>(a + j) - <i32>load<u8>(b + j);
    sum += difference * difference;
  }
  return <f64>sum;
}

export function areEqual(vectors: Vectors, a: u32, b: u32): bool {
  const bytes = vectors.width * vectors.bytesPerValue;
  return memory.compare(rowAt(vectors, a), rowAt(vectors, b), bytes) === 0;
}
