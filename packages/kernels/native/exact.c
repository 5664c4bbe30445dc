// Exact float64 distances and sums: see exact.ts, bytes.ts and reductions.ts in assembly/.
#include <math.h>

#include "vectors.h"

AVX2 INLINE double distance(Memory memory, const Vectors *vectors, uint32_t row,
                            const double *point) {
  const Floats x = floats_of(memory, vectors, row);
  const size_t width = vectors->width;
  __m256d low = _mm256_setzero_pd(), high = low;
  size_t j = 0;
  for (; j + 8 <= width; j += 8) {
    const __m256d a = four_offsets(x, point, j), b = four_offsets(x, point, j + 4);
    low += a * a;
    high += b * b;
  }
  double total = sum_eight(low, high);
  for (; j < width; j++) {
    const double offset = value_at(x, j) - point[j];
    total += offset * offset;
  }
  return total;
}

AVX2 INLINE double accumulate(Memory memory, const Vectors *vectors, uint32_t row,
                              const double *origin, double weight, double *sum) {
  const Floats x = floats_of(memory, vectors, row);
  const size_t width = vectors->width;
  __m256d low = _mm256_setzero_pd(), high = low;
  size_t j = 0;
  for (; j + 8 <= width; j += 8) {
    const __m256d a = four_offsets(x, origin, j), b = four_offsets(x, origin, j + 4);
    _mm256_storeu_pd(sum + j, _mm256_loadu_pd(sum + j) + a * weight);
    _mm256_storeu_pd(sum + j + 4, _mm256_loadu_pd(sum + j + 4) + b * weight);
    low += a * a;
    high += b * b;
  }
  double total = sum_eight(low, high);
  for (; j < width; j++) {
    const double offset = value_at(x, j) - origin[j];
    sum[j] += offset * weight;
    total += offset * offset;
  }
  return total;
}

AVX2 INLINE double byte_distance(const uint8_t *a, const uint8_t *b, size_t width) {
  int32_t total = 0;
  for (size_t j = 0; j < width; j++) {
    const int16_t difference = (int16_t)(a[j] - b[j]);
    total += difference * difference;
  }
  return total;
}

AVX2 uint32_t listed_distances(Memory memory, const Vectors *rows, uint32_t start,
                               const uint32_t *list, uint32_t first, uint32_t count,
                               const double *point, const uint8_t *bytes, double *out) {
  const size_t words = ENTRY_BYTES / sizeof *list;
  const size_t row_bytes = (size_t)rows->width * rows->bytesPerValue;
  uint32_t entry = first;
  for (; entry < count; entry++) {
    const uint32_t row = list[words * entry] - start;
    if (row >= rows->count) break;
    const uint32_t next = entry + 1 < count ? list[words * (entry + 1)] - start : rows->count;
    if (next < rows->count) prefetch_row(row_at(memory, rows, next), row_bytes);
    out[entry] = bytes ? byte_distance(row_at(memory, rows, row), bytes, rows->width)
                       : distance(memory, rows, row, point);
  }
  return entry;
}

AVX2 double add_to_moments(Memory memory, const Vectors *vectors, const double *weights,
                           const double *origin, double zero_penalty, double *sum, double squares) {
  for (uint32_t row = 0; row < vectors->count; row++) {
    const double weight = weights ? weights[row] : 1;
    const double squared = accumulate(memory, vectors, row, origin, weight, sum);
    squares += weight * (squared + (is_zero(memory, vectors, row) ? zero_penalty : 0));
  }
  return squares;
}

AVX2 void add_to_centers(Memory memory, const Vectors *vectors, const double *weights,
                         const int32_t *owners, const double *origin, uint8_t *sums,
                         uint32_t stride) {
  for (uint32_t row = 0; row < vectors->count; row++) {
    if (owners[row] < 0) continue;
    double *sum = (double *)(sums + (size_t)owners[row] * stride);
    accumulate(memory, vectors, row, origin, weights ? weights[row] : 1, sum);
  }
}

AVX2 void distances(Memory memory, const Vectors *vectors, const int32_t *owners,
                    const uint8_t *points, uint32_t stride, double zero_penalty, double *out) {
  for (uint32_t row = 0; row < vectors->count; row++) {
    const int32_t owner = owners ? owners[row] : 0;
    out[row] = INFINITY;
    if (owner < 0) continue;
    const double *point = (const double *)(points + (size_t)owner * stride);
    const double penalty = is_zero(memory, vectors, row) ? zero_penalty : 0;
    out[row] = distance(memory, vectors, row, point) + penalty;
  }
}

AVX2 double farthest(Memory memory, const Vectors *vectors, const double *point) {
  double most = 0;
  for (uint32_t row = 0; row < vectors->count; row++) {
    const double squared = distance(memory, vectors, row, point);
    if (squared > most || isnan(squared)) most = squared;
  }
  return most;
}
