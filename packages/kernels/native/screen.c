// Lower bounds on the distances between quantized rows: see assembly/screen.ts and codes.ts.
//
// A tile is one group of candidates by as many rows as keep its sums in registers: 16 rows for half
// the group at a time with AVX2, and 48 rows for the whole group with AVX-512. Where the rows run
// out, a tile reads the last group again and does not store those results.
#include <immintrin.h>

#include "kernels.h"

enum { AVX2_GROUPS = 2, AVX2_CANDIDATES = 4, AVX512_VECTORS = 3, AVX512_GROUPS = 6 };

typedef struct {
  const uint8_t *candidates;
  /** How many pairs of dimensions are active, and then their offsets in a group. */
  const uint32_t *active;
  const uint8_t *rows[AVX512_GROUPS];
  /** How many rows there are from its first on. */
  uint32_t rows_left;
  uint8_t *out;
  size_t stride;
} Tile;

/** The room for the lists of one group, which is as much as WebAssembly's take. */
INLINE size_t active_words(uint32_t group_bytes) { return 2 * (group_bytes / LINE_BYTES); }

AVX2 INLINE __m256i load_line(const uint8_t *at) { return _mm256_loadu_si256((const __m256i *)at); }

/** Unlike WebAssembly's, these lists are for whole groups. */
AVX2 void list_active_pairs(const uint8_t *candidates, uint32_t count, uint32_t group_bytes,
                            uint32_t *active) {
  for (size_t group = 0; group < count / GROUP_ROWS; group++) {
    uint32_t *list = active + group * active_words(group_bytes);
    uint32_t length = 0;
    for (uint32_t offset = PAIRS_AT; offset < group_bytes; offset += LINE_BYTES) {
      const __m256i line = load_line(candidates + group * group_bytes + offset);
      if (!_mm256_testz_si256(line, line)) list[++length] = offset;
    }
    list[0] = length;
  }
}

AVX2 INLINE __m128i encode_eight(__m256 distances) {
  const __m256i cut = _mm256_sub_epi32(_mm256_srai_epi32((__m256i)distances, CUT_BITS),
                                       _mm256_set1_epi32(MIDDLE >> CUT_BITS));
  const __m128i codes =
      _mm_packs_epi32(_mm256_castsi256_si128(cut), _mm256_extracti128_si256(cut, 1));
  return _mm_min_epi16(codes, _mm_set1_epi16(INT16_MAX - 1));
}

AVX2 INLINE void half_tile_avx2(const Tile *tile, size_t first) {
  const uint8_t *candidates = tile->candidates + first * LANE_BYTES;
  __m256i dots[AVX2_CANDIDATES][AVX2_GROUPS] = {0};
  for (uint32_t place = 1; place <= tile->active[0]; place++) {
    const size_t offset = tile->active[place];
    UNROLLED for (int c = 0; c < AVX2_CANDIDATES; c++) {
      const __m256i pair = _mm256_set1_epi32(((const int32_t *)(candidates + offset))[c]);
      UNROLLED for (int g = 0; g < AVX2_GROUPS; g++) {
        const __m256i products = _mm256_madd_epi16(pair, load_line(tile->rows[g] + offset));
        // With the intrinsic, GCC 12 copies every sum on every turn.
        __asm__("vpaddd %1, %0, %0" : "+x"(dots[c][g]) : "x"(products));
      }
    }
  }
  UNROLLED for (uint32_t g = 0; g < AVX2_GROUPS; g++) {
    if (g * GROUP_ROWS >= tile->rows_left) break;
    const __m256 scales = (__m256)load_line(tile->rows[g]);
    const __m256 offsets = (__m256)load_line(tile->rows[g] + OFFSETS_AT);
    UNROLLED for (size_t c = 0; c < AVX2_CANDIDATES; c++) {
      const float scale = ((const float *)candidates)[c];
      const float offset = ((const float *)(candidates + OFFSETS_AT))[c];
      const __m256 bounds = (offsets + offset) - _mm256_cvtepi32_ps(dots[c][g]) * scales * scale;
      _mm_storeu_si128((__m128i *)(tile->out + (first + c) * tile->stride) + g,
                       encode_eight(bounds));
    }
  }
}

AVX2 static void tile_avx2(const Tile *tile) {
  half_tile_avx2(tile, 0);
  half_tile_avx2(tile, AVX2_CANDIDATES);
}

/** The same line of two groups, as one vector of 16 rows. */
AVX512 INLINE __m512i load_lines(const Tile *tile, int vector, size_t offset) {
  const __m512i low = _mm512_castsi256_si512(load_line(tile->rows[2 * vector] + offset));
  return _mm512_inserti64x4(low, load_line(tile->rows[2 * vector + 1] + offset), 1);
}

AVX512 INLINE __m256i encode_sixteen(__m512 distances) {
  const __m512i cut = _mm512_sub_epi32(_mm512_srai_epi32((__m512i)distances, CUT_BITS),
                                       _mm512_set1_epi32(MIDDLE >> CUT_BITS));
  return _mm256_min_epi16(_mm512_cvtsepi32_epi16(cut), _mm256_set1_epi16(INT16_MAX - 1));
}

AVX512 static void tile_avx512(const Tile *tile) {
  const uint8_t *candidates = tile->candidates;
  __m512i dots[GROUP_ROWS][AVX512_VECTORS] = {0};
  for (uint32_t place = 1; place <= tile->active[0]; place++) {
    const size_t offset = tile->active[place];
    __m512i rows[AVX512_VECTORS];
    UNROLLED for (int v = 0; v < AVX512_VECTORS; v++) rows[v] = load_lines(tile, v, offset);
    UNROLLED for (size_t c = 0; c < GROUP_ROWS; c++) {
      const __m512i pair = _mm512_set1_epi32(((const int32_t *)(candidates + offset))[c]);
      UNROLLED for (int v = 0; v < AVX512_VECTORS; v++) {
        // With the intrinsic, GCC 12 keeps the sums in memory.
        __asm__("vpdpwssd %2, %1, %0" : "+v"(dots[c][v]) : "v"(pair), "v"(rows[v]));
      }
    }
  }
  uint8_t *const out = tile->out;
  const size_t stride = tile->stride;
  UNROLLED for (int v = 0; v < AVX512_VECTORS; v++) {
    const uint32_t first_row = 2 * GROUP_ROWS * (uint32_t)v;
    if (first_row >= tile->rows_left) break;
    const bool has_both_groups = first_row + GROUP_ROWS < tile->rows_left;
    const __m512 scales = (__m512)load_lines(tile, v, 0);
    const __m512 offsets = (__m512)load_lines(tile, v, OFFSETS_AT);
    UNROLLED for (size_t c = 0; c < GROUP_ROWS; c++) {
      const float scale = ((const float *)candidates)[c];
      const float offset = ((const float *)(candidates + OFFSETS_AT))[c];
      const __m512 bounds = (offsets + offset) - _mm512_cvtepi32_ps(dots[c][v]) * scales * scale;
      const __m256i codes = encode_sixteen(bounds);
      uint8_t *to = out + c * stride + first_row * CODE_BYTES;
      if (has_both_groups) _mm256_storeu_si256((__m256i *)to, codes);
      else _mm_storeu_si128((__m128i *)to, _mm256_castsi256_si128(codes));
    }
  }
}

INLINE void fill_tiles(const Rectangle *whole, uint32_t groups, void (*fill)(const Tile *)) {
  const size_t group_bytes = whole->group_bytes;
  const size_t last_group = whole->row_count / GROUP_ROWS - 1;
  Tile tile = {.stride = whole->stride};
  for (uint32_t row = 0; row < whole->row_count; row += groups * GROUP_ROWS) {
    tile.rows_left = whole->row_count - row;
    for (size_t g = 0; g < groups; g++) {
      const size_t group = row / GROUP_ROWS + g;
      tile.rows[g] = whole->rows + (group < last_group ? group : last_group) * group_bytes;
    }
    for (size_t c = 0; c < whole->candidate_count; c += GROUP_ROWS) {
      tile.candidates = whole->candidates + c / GROUP_ROWS * group_bytes;
      tile.active = whole->active + c / GROUP_ROWS * active_words(whole->group_bytes);
      tile.out = whole->out + c * tile.stride + (size_t)row * CODE_BYTES;
      fill(&tile);
    }
  }
}

void screen_avx2(const Rectangle *whole) { fill_tiles(whole, AVX2_GROUPS, tile_avx2); }

void screen_avx512(const Rectangle *whole) { fill_tiles(whole, AVX512_GROUPS, tile_avx512); }

AVX2 INLINE __m256 arcsine(__m256 sine) {
  const __m256 x = _mm256_min_ps(_mm256_set1_ps(1), sine);
  const __m256 series = x * (1 + x * x * ONE_SIXTH);
  const __m256 cubic = x * (x * (x * ASIN_3 + ASIN_2) + ASIN_1) + ASIN_0;
  return _mm256_max_ps(BELOW_RIGHT_ANGLE - _mm256_sqrt_ps(1 - x) * cubic, series);
}

AVX2 void take_roots(uint8_t *out, uint32_t stride, uint32_t candidate_count, uint32_t row_count,
                     uint32_t form, float length_scale) {
  const float per_diameter = 0.5f / length_scale;
  for (size_t c = 0; c < candidate_count; c++) {
    __m128i *codes = (__m128i *)(out + c * stride);
    for (size_t group = 0; group < row_count / GROUP_ROWS; group++) {
      const __m256i wide = _mm256_cvtepi16_epi32(_mm_loadu_si128(codes + group));
      const __m256 squared =
          (__m256)_mm256_add_epi32(_mm256_slli_epi32(wide, CUT_BITS), _mm256_set1_epi32(MIDDLE));
      __m256 root = _mm256_sqrt_ps(squared - LEAST_CODED);
      if (form == HALF_ANGLE) root = arcsine(root * per_diameter) * length_scale;
      _mm_storeu_si128(codes + group, encode_eight(root));
    }
  }
}
