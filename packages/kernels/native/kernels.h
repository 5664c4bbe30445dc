// The hottest kernels once more, for x86-64 processors with AVX2 or AVX-512.
//
// Each function here stands in for the AssemblyScript function of the same name, which explains it.
// It takes the same arguments, works on the same WebAssembly memory and writes the same bits. So
// floats are added in the same order, and the compiler may not fuse a product with a sum.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The build writes this from the AssemblyScript source: its records, and its shared constants.
#include "assembly.h"

// Only functions marked so use the wider instructions, so the module loads on any x86-64.
#define AVX2 __attribute__((target("avx2")))
#define AVX512 __attribute__((target("avx2,avx512f,avx512bw,avx512vl,avx512vnni")))
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 8")

enum { CACHE_LINE_BYTES = 64, MOST_PREFETCHED_BYTES = 1024 };

/** Starts to load a row that the processor cannot guess is next. It follows a long one itself. */
INLINE void prefetch_row(const void *row, size_t bytes) {
  for (size_t at = 0; at < bytes && at < MOST_PREFETCHED_BYTES; at += CACHE_LINE_BYTES) {
    __builtin_prefetch((const char *)row + at);
  }
}

/** The start of the WebAssembly memory, which records count their addresses from. */
typedef uint8_t *Memory;

/** Candidates and rows are counted in rows, in whole groups. `stride` is in bytes. */
typedef struct {
  const uint8_t *candidates;
  uint32_t candidate_count;
  const uint32_t *active;
  const uint8_t *rows;
  uint32_t row_count;
  uint32_t group_bytes;
  uint8_t *out;
  uint32_t stride;
} Rectangle;

// screen.c
void list_active_pairs(const uint8_t *candidates, uint32_t count, uint32_t group_bytes,
                       uint32_t *active);
void screen_avx2(const Rectangle *whole);
void screen_avx512(const Rectangle *whole);
void take_roots(uint8_t *out, uint32_t stride, uint32_t candidate_count, uint32_t row_count,
                uint32_t form, float length_scale);

// running-bounds.c
void add_changes_avx2(const int16_t *matrix, uint32_t slots, const Change *changes, uint32_t count,
                      double *sums);
void add_changes_avx512(const int16_t *matrix, uint32_t slots, const Change *changes,
                        uint32_t count, double *sums);

// quantize.c
void quantize_floats(Memory memory, const Vectors *vectors, const double *center,
                     double length_scale, double zero_penalty, uint8_t *groups);

// exact.c
uint32_t listed_distances(Memory memory, const Vectors *rows, uint32_t start, const uint32_t *list,
                          uint32_t first, uint32_t count, const double *point, const uint8_t *bytes,
                          double *out);
double add_to_moments(Memory memory, const Vectors *vectors, const double *weights,
                      const double *origin, double zero_penalty, double *sum, double squares);
void add_to_centers(Memory memory, const Vectors *vectors, const double *weights,
                    const int32_t *owners, const double *origin, uint8_t *sums, uint32_t stride);
void distances(Memory memory, const Vectors *vectors, const int32_t *owners, const uint8_t *points,
               uint32_t stride, double zero_penalty, double *out);
double farthest(Memory memory, const Vectors *vectors, const double *point);
