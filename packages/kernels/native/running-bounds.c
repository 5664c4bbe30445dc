// Updates every candidate's bound after a pick: see assembly/running-bounds.ts.
#include <string.h>

#include "kernels.h"

INLINE float larger(float a, float b) { return a < b ? b : a; }

INLINE float difference(int16_t code, Change change) {
  const int32_t bits = code * (1 << CUT_BITS) + MIDDLE;
  float distance;
  memcpy(&distance, &bits, sizeof distance);
  return larger(change.high - larger(distance, change.low), 0) * change.weight;
}

/** The compiler turns the inner loop into vector instructions as wide as its caller allows. */
INLINE void add_changes(const int16_t *matrix, size_t slots, const Change *changes, uint32_t count,
                        double *restrict sums) {
  for (uint32_t first = 0; first < count; first += CHANGES_AT_ONCE) {
    const Change a = changes[first], b = changes[first + 1];
    const Change c = changes[first + 2], d = changes[first + 3];
    const uint32_t next = first + CHANGES_AT_ONCE;
    for (uint32_t place = next; place < count && place < next + CHANGES_AT_ONCE; place++) {
      prefetch_row(matrix + changes[place].slot * slots, slots * CODE_BYTES);
    }
    for (size_t candidate = 0; candidate < slots; candidate++) {
      const int16_t *column = matrix + candidate;
      sums[candidate] += difference(column[a.slot * slots], a) +
                         difference(column[b.slot * slots], b) +
                         difference(column[c.slot * slots], c) +
                         difference(column[d.slot * slots], d);
    }
  }
}

AVX2 void add_changes_avx2(const int16_t *matrix, uint32_t slots, const Change *changes,
                           uint32_t count, double *sums) {
  add_changes(matrix, slots, changes, count, sums);
}

AVX512 void add_changes_avx512(const int16_t *matrix, uint32_t slots, const Change *changes,
                               uint32_t count, double *sums) {
  add_changes(matrix, slots, changes, count, sums);
}
