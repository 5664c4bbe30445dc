// Reading stored rows as normalized float64: see assembly/vectors.ts.
#pragma once

#include <immintrin.h>

#include "kernels.h"

/** A row that is ready to be read. `size` is the bytes of each value: 4 or 8. */
typedef struct {
  const void *values;
  uint32_t size;
} Floats;

INLINE const uint8_t *row_at(Memory memory, const Vectors *vectors, uint32_t row) {
  return memory + vectors->values + (size_t)row * vectors->width * vectors->bytesPerValue;
}

/** The row's shift, and then its scale. */
INLINE const double *row_terms(Memory memory, const Vectors *vectors, uint32_t row) {
  return (const double *)(memory + vectors->rowTerms) + 2 * (size_t)row;
}

INLINE bool is_zero(Memory memory, const Vectors *vectors, uint32_t row) {
  return vectors->rowTerms && row_terms(memory, vectors, row)[1] == 0;
}

/** The compiler turns these loops into vector instructions. */
AVX2 INLINE void decode(Memory memory, const Vectors *vectors, uint32_t row, double *restrict out) {
  const size_t width = vectors->width;
  const uint8_t *stored = row_at(memory, vectors, row);
  if (vectors->bytesPerValue == sizeof(uint8_t)) {
    for (size_t j = 0; j < width; j++) out[j] = stored[j];
  } else if (vectors->bytesPerValue == sizeof(float)) {
    for (size_t j = 0; j < width; j++) out[j] = ((const float *)stored)[j];
  } else {
    for (size_t j = 0; j < width; j++) out[j] = ((const double *)stored)[j];
  }
  if (vectors->columnTerms) {
    const double *shifts = (const double *)(memory + vectors->columnTerms);
    const double *scales = shifts + width;
    for (size_t j = 0; j < width; j++) out[j] = (out[j] - shifts[j]) * scales[j];
  }
  if (vectors->rowTerms) {
    const double shift = row_terms(memory, vectors, row)[0];
    const double scale = row_terms(memory, vectors, row)[1];
    for (size_t j = 0; j < width; j++) out[j] = (out[j] - shift) * scale;
  }
}

/** Floats that need no normalizing are read where they lie, and other rows are decoded first. */
AVX2 INLINE Floats floats_of(Memory memory, const Vectors *vectors, uint32_t row) {
  if (vectors->bytesPerValue > 1 && !vectors->columnTerms && !vectors->rowTerms) {
    return (Floats){row_at(memory, vectors, row), vectors->bytesPerValue};
  }
  double *scratch = (double *)(memory + vectors->scratch);
  decode(memory, vectors, row, scratch);
  return (Floats){scratch, sizeof(double)};
}

INLINE double value_at(Floats x, size_t j) {
  return x.size == sizeof(float) ? ((const float *)x.values)[j] : ((const double *)x.values)[j];
}

/** Four values from the one numbered `j` on, less those of the point. */
AVX2 INLINE __m256d four_offsets(Floats x, const double *point, size_t j) {
  const __m256d four = x.size == sizeof(float)
                           ? _mm256_cvtps_pd(_mm_loadu_ps((const float *)x.values + j))
                           : _mm256_loadu_pd((const double *)x.values + j);
  return four - _mm256_loadu_pd(point + j);
}

/** Adds up eight running sums in the order of `sumEight`. */
AVX2 INLINE double sum_eight(__m256d low, __m256d high) {
  const __m256d four = low + high;
  return (four[0] + four[2]) + (four[1] + four[3]);
}
