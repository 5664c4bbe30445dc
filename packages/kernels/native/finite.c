// Whether an array of floats holds no NaN and no infinity. Every value of an input file is checked,
// which is slow in JavaScript.
#include <stdint.h>

#include "finite.h"

/** Only these have all the bits of the exponent set. With no early exit, the loops use vectors. */
static bool are_finite_floats(const uint32_t *bits, size_t count) {
  const uint32_t exponent = 0x7f800000;
  uint32_t found = 0;
  for (size_t place = 0; place < count; place++) found |= (bits[place] & exponent) == exponent;
  return !found;
}

static bool are_finite_doubles(const uint64_t *bits, size_t count) {
  const uint32_t exponent = 0x7ff;
  uint32_t found = 0;
  for (size_t place = 0; place < count; place++) {
    found |= ((uint32_t)(bits[place] >> 52) & exponent) == exponent;
  }
  return !found;
}

napi_value are_finite(napi_env env, napi_callback_info info) {
  napi_value array = NULL, result = NULL;
  size_t count = 1;
  napi_get_cb_info(env, info, &count, &array, NULL, NULL);
  napi_typedarray_type type;
  void *values = NULL;
  if (napi_get_typedarray_info(env, array, &type, &count, &values, NULL, NULL) != napi_ok) {
    napi_throw_type_error(env, NULL, "areFinite takes a typed array");
    return NULL;
  }
  bool is_finite = true;
  if (type == napi_float32_array) is_finite = are_finite_floats(values, count);
  if (type == napi_float64_array) is_finite = are_finite_doubles(values, count);
  napi_get_boolean(env, is_finite, &result);
  return result;
}
