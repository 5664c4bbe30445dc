// Rounds rows to 16-bit integers: see assembly/quantize.ts.
#include <math.h>
#include <string.h>

#include "vectors.h"

INLINE double larger(double a, double b) { return a < b ? b : a; }

/** Writes the row less the centre to `centered`, and returns the length of a step. */
AVX2 INLINE double center_row(Floats x, size_t width, const double *center, double *centered) {
  __m256d low = _mm256_setzero_pd(), high = low, peaks = low;
  size_t j = 0;
  for (; j + 8 <= width; j += 8) {
    const __m256d a = four_offsets(x, center, j), b = four_offsets(x, center, j + 4);
    _mm256_storeu_pd(centered + j, a);
    _mm256_storeu_pd(centered + j + 4, b);
    low += a * a;
    high += b * b;
    peaks = _mm256_max_pd(peaks, _mm256_max_pd(a * a, b * b));
  }
  double squares = sum_eight(low, high);
  double peak = larger(larger(peaks[0], peaks[1]), larger(peaks[2], peaks[3]));
  for (; j < width; j++) {
    centered[j] = value_at(x, j) - center[j];
    squares += centered[j] * centered[j];
    peak = larger(peak, centered[j] * centered[j]);
  }
  return larger(sqrt(peak) / LARGEST_VALUE, sqrt(squares) / (LONGEST_ROW - sqrt((double)width)));
}

/** Writes the row's integers to its lane of a group, and returns the sum of their squares. */
AVX2 INLINE double round_values(const double *centered, size_t width, double per_step,
                                uint8_t *lane) {
  uint8_t *pair = lane + PAIRS_AT;
  __m128i squares = _mm_setzero_si128();
  size_t j = 0;
  for (; j + 8 <= width; j += 8) {
    const __m128i low = _mm256_cvtpd_epi32(_mm256_loadu_pd(centered + j) * per_step);
    const __m128i high = _mm256_cvtpd_epi32(_mm256_loadu_pd(centered + j + 4) * per_step);
    const __m128i eight = _mm_packs_epi32(low, high);
    squares = _mm_add_epi32(squares, _mm_madd_epi16(eight, eight));
    UNROLLED for (int place = 0; place < 4; place++, pair += LINE_BYTES) {
      *(int32_t *)pair = ((__v4si)eight)[place];
    }
  }
  const __v4si sums = (__v4si)squares;
  double total = (double)sums[0] + sums[1] + sums[2] + sums[3];
  for (; j < width; j += 2, pair += LINE_BYTES) {
    const double first = rint(centered[j] * per_step);
    const double second = j + 1 < width ? rint(centered[j + 1] * per_step) : 0;
    total += first * first + second * second;
    const int16_t both[2] = {(int16_t)first, (int16_t)second};
    memcpy(pair, both, sizeof both);
  }
  return total;
}

AVX2 void quantize_floats(Memory memory, const Vectors *vectors, const double *center,
                          double length_scale, double zero_penalty, uint8_t *groups) {
  const size_t width = vectors->width;
  const size_t group_bytes = PAIRS_AT + (width + 1) / 2 * LINE_BYTES;
  const double t = larger(LEAST_SLACK, sqrt((double)width) / SLACK_DIVISOR);
  const double error = MOST_SQUARED_ERROR * (double)width;
  double *centered = (double *)(memory + vectors->scratch);
  for (uint32_t row = 0; row < vectors->count; row++) {
    uint8_t *lane = groups + row / GROUP_ROWS * group_bytes + row % GROUP_ROWS * LANE_BYTES;
    const double step = center_row(floats_of(memory, vectors, row), width, center, centered);
    const double squares = round_values(centered, width, step > 0 ? 1 / step : 0, lane);
    const double unit = step * length_scale;
    const double penalty =
        is_zero(memory, vectors, row) ? zero_penalty * length_scale * length_scale : 0;
    const double in_units = (1 - t - ROUNDING_MARGIN) * squares - (2 * error) / t;
    *(float *)lane = (float)(unit * sqrt(2 * (1 - t)));
    *(float *)(lane + OFFSETS_AT) =
        (float)(unit * unit * in_units + penalty * (1 - t) - UNDERFLOW_MARGIN);
  }
}
