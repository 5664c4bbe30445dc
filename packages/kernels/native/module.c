// The Node-API side of the native kernels. src/native.ts describes what it exports.
#include <node_api.h>
#include <sys/mman.h>
#include <unistd.h>

#include "file-map.h"
#include "finite.h"
#include "kernels.h"
#include "whole-rows.h"

#ifdef GREEDI_SANITIZE
#include <sanitizer/asan_interface.h>
#endif

enum { MOST_ARGUMENTS = 8 };
/** WebAssembly reserves at least this much for a memory, however little of it is in use. */
static const size_t MEMORY_BYTES = (size_t)1 << 32;

/** A call from JavaScript. Its arguments are numbers, and are trusted as WebAssembly's are. */
typedef struct {
  Memory memory;
  double numbers[MOST_ARGUMENTS];
} Call;

static Call read_call(napi_env env, napi_callback_info info) {
  Call call = {0};
  napi_value values[MOST_ARGUMENTS];
  size_t count = MOST_ARGUMENTS;
  void *memory = NULL;
  napi_get_cb_info(env, info, &count, values, NULL, &memory);
  call.memory = memory;
  for (size_t place = 0; place < count && place < MOST_ARGUMENTS; place++) {
    napi_get_value_double(env, values[place], &call.numbers[place]);
  }
  return call;
}

static napi_value number(napi_env env, double value) {
  napi_value result = NULL;
  napi_create_double(env, value, &result);
  return result;
}

// The argument in some place of `call`, by its type. The address 0 stands for no array.
#define FLOAT(place) (call.numbers[place])
#define COUNT(place) ((uint32_t)FLOAT(place))
#define ARRAY(place) (COUNT(place) ? (void *)(call.memory + COUNT(place)) : NULL)

/** Defines a function for JavaScript that returns the value of an expression over `call`. */
#define KERNEL(name, expression)                                  \
  static napi_value name(napi_env env, napi_callback_info info) { \
    const Call call = read_call(env, info);                       \
    return number(env, expression);                               \
  }
#define VOID_KERNEL(name, statement) KERNEL(name, (statement, 0))

#define RECTANGLE \
  (&(Rectangle){ARRAY(0), COUNT(1), ARRAY(2), ARRAY(3), COUNT(4), COUNT(5), ARRAY(6), COUNT(7)})

VOID_KERNEL(call_screen_avx2, screen_avx2(RECTANGLE))
VOID_KERNEL(call_screen_avx512, screen_avx512(RECTANGLE))
VOID_KERNEL(call_add_changes_avx2,
            add_changes_avx2(ARRAY(0), COUNT(1), ARRAY(2), COUNT(3), ARRAY(4)))
VOID_KERNEL(call_add_changes_avx512,
            add_changes_avx512(ARRAY(0), COUNT(1), ARRAY(2), COUNT(3), ARRAY(4)))
VOID_KERNEL(call_list_active_pairs, list_active_pairs(ARRAY(0), COUNT(1), COUNT(2), ARRAY(3)))
VOID_KERNEL(call_take_roots,
            take_roots(ARRAY(0), COUNT(1), COUNT(2), COUNT(3), COUNT(4), (float)FLOAT(5)))
VOID_KERNEL(call_quantize_floats,
            quantize_floats(call.memory, ARRAY(0), ARRAY(1), FLOAT(2), FLOAT(3), ARRAY(4)))
KERNEL(call_listed_distances, listed_distances(call.memory, ARRAY(0), COUNT(1), ARRAY(2), COUNT(3),
                                               COUNT(4), ARRAY(5), ARRAY(6), ARRAY(7)))
KERNEL(call_add_to_moments,
       add_to_moments(call.memory, ARRAY(0), ARRAY(1), ARRAY(2), FLOAT(3), ARRAY(4), FLOAT(5)))
VOID_KERNEL(call_add_to_centers,
            add_to_centers(call.memory, ARRAY(0), ARRAY(1), ARRAY(2), ARRAY(3), ARRAY(4), COUNT(5)))
VOID_KERNEL(call_distances,
            distances(call.memory, ARRAY(0), ARRAY(1), ARRAY(2), COUNT(3), FLOAT(4), ARRAY(5)))
KERNEL(call_farthest, farthest(call.memory, ARRAY(0), ARRAY(1)))

#ifdef GREEDI_SANITIZE
// The sanitizer knows nothing of the arrays inside the memory, so the tests fence them off.
VOID_KERNEL(call_forbid, __asan_poison_memory_region(ARRAY(0), COUNT(1)))
VOID_KERNEL(call_allow, __asan_unpoison_memory_region(ARRAY(0), COUNT(1)))
#endif

static void define(napi_env env, napi_value object, const char *name, napi_callback callback,
                   Memory memory) {
  napi_value function = NULL;
  napi_create_function(env, name, NAPI_AUTO_LENGTH, callback, memory, &function);
  napi_set_named_property(env, object, name, function);
}

/** Touching fresh memory a small page at a time can take longer than the work done in it. */
static void ask_for_huge_pages(void *start, size_t bytes) {
  const size_t to_boundary = -(uintptr_t)start % (size_t)sysconf(_SC_PAGESIZE);
  if (bytes <= to_boundary) return;
#ifdef MADV_HUGEPAGE
  madvise((char *)start + to_boundary, bytes - to_boundary, MADV_HUGEPAGE);
#endif
}

static napi_value use_huge_pages(napi_env env, napi_callback_info info) {
  napi_value view = NULL;
  size_t count = 1, bytes = 0;
  void *start = NULL;
  napi_get_cb_info(env, info, &count, &view, NULL, NULL);
  if (napi_get_typedarray_info(env, view, NULL, &bytes, &start, NULL, NULL) == napi_ok) {
    ask_for_huge_pages(start, bytes);
  }
  return NULL;
}

static napi_value bind(napi_env env, napi_callback_info info) {
  napi_value values[2];
  size_t count = 2;
  void *memory = NULL;
  bool is_avx512 = false;
  napi_get_cb_info(env, info, &count, values, NULL, NULL);
  if (napi_get_typedarray_info(env, values[0], NULL, NULL, &memory, NULL, NULL) != napi_ok ||
      napi_get_value_bool(env, values[1], &is_avx512) != napi_ok) {
    napi_throw_type_error(env, NULL, "bind takes a view of a WebAssembly memory and a boolean");
    return NULL;
  }
  ask_for_huge_pages(memory, MEMORY_BYTES);
  napi_value kernels = NULL;
  napi_create_object(env, &kernels);
  define(env, kernels, "screen", is_avx512 ? call_screen_avx512 : call_screen_avx2, memory);
  define(env, kernels, "addChanges", is_avx512 ? call_add_changes_avx512 : call_add_changes_avx2,
         memory);
  define(env, kernels, "listActivePairs", call_list_active_pairs, memory);
  define(env, kernels, "takeRoots", call_take_roots, memory);
  define(env, kernels, "quantizeFloats", call_quantize_floats, memory);
  define(env, kernels, "listedDistances", call_listed_distances, memory);
  define(env, kernels, "addToMoments", call_add_to_moments, memory);
  define(env, kernels, "addToCenters", call_add_to_centers, memory);
  define(env, kernels, "distances", call_distances, memory);
  define(env, kernels, "farthest", call_farthest, memory);
#ifdef GREEDI_SANITIZE
  define(env, kernels, "forbid", call_forbid, memory);
  define(env, kernels, "allow", call_allow, memory);
#endif
  return kernels;
}

static void define_flag(napi_env env, napi_value object, const char *name, bool value) {
  napi_value flag = NULL;
  napi_get_boolean(env, value, &flag);
  napi_set_named_property(env, object, name, flag);
}

NAPI_MODULE_INIT() {
  __builtin_cpu_init();
  const bool has_avx2 = __builtin_cpu_supports("avx2");
  const bool has_avx512 = has_avx2 && __builtin_cpu_supports("avx512f") &&
                          __builtin_cpu_supports("avx512bw") &&
                          __builtin_cpu_supports("avx512vl") &&
                          __builtin_cpu_supports("avx512vnni");
  define_flag(env, exports, "avx2", has_avx2);
  define_flag(env, exports, "avx512", has_avx512);
  define(env, exports, "bind", bind, NULL);
  define(env, exports, "areFinite", are_finite, NULL);
  define(env, exports, "addWholeRows", add_whole_rows, NULL);
  define(env, exports, "useHugePages", use_huge_pages, NULL);
  define(env, exports, "mapFile", map_file, NULL);
  define(env, exports, "unmapFile", unmap_file, NULL);
  define(env, exports, "gatherRows", gather_rows, NULL);
  return exports;
}
