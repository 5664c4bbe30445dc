// Copies scattered rows out of a file that is mapped into memory. src/file-map.ts describes what it
// exports.
//
// All threads share one mapping of a file, since each mapping has its own page tables. If the file
// is cut short, or its disk fails, touching the mapping raises SIGBUS, which would end the process.
// So while any file is mapped, a handler turns that signal into a failed copy.
#include <node_api.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "file-map.h"
#include "kernels.h"

/** Rows are asked for this far ahead, so that the waits for memory overlap. */
enum { ROWS_AHEAD = 8 };

typedef struct Mapping {
  dev_t device;
  ino_t inode;
  size_t size;
  char *bytes;
  size_t users;
  struct Mapping *next;
} Mapping;

/** What JavaScript holds. Its mapping is NULL once it is closed. */
typedef struct {
  Mapping *mapping;
} Lease;

/** It guards the list, and whether the handler is installed. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static Mapping *mappings;
static struct sigaction earlier_action;
/** Where the handler sends this thread, while it is copying. */
static _Thread_local sigjmp_buf *volatile way_out;

static void on_bus_error(int number, siginfo_t *info, void *context) {
  if (way_out) siglongjmp(*way_out, 1);
  if (earlier_action.sa_flags & SA_SIGINFO) {
    earlier_action.sa_sigaction(number, info, context);
  } else {
    sigaction(SIGBUS, &earlier_action, NULL);
    raise(SIGBUS);
  }
}

static Mapping *add_mapping(int fd, const struct stat *file) {
  const size_t size = (size_t)file->st_size;
  Mapping *mapping = malloc(sizeof *mapping);
  char *bytes = mapping ? mmap(NULL, size, PROT_READ, MAP_SHARED, fd, 0) : MAP_FAILED;
  if (bytes == MAP_FAILED) {
    free(mapping);
    return NULL;
  }
  if (!mappings) {
    struct sigaction action = {.sa_sigaction = on_bus_error, .sa_flags = SA_SIGINFO};
    sigemptyset(&action.sa_mask);
    sigaction(SIGBUS, &action, &earlier_action);
  }
  *mapping = (Mapping){file->st_dev, file->st_ino, size, bytes, 0, mappings};
  return mappings = mapping;
}

static bool is_of(const Mapping *mapping, const struct stat *file) {
  return mapping->device == file->st_dev && mapping->inode == file->st_ino &&
         mapping->size == (size_t)file->st_size;
}

static Mapping *acquire(int fd) {
  struct stat file;
  if (fstat(fd, &file) != 0) return NULL;
  pthread_mutex_lock(&lock);
  Mapping *mapping = mappings;
  while (mapping && !is_of(mapping, &file)) mapping = mapping->next;
  if (!mapping) mapping = add_mapping(fd, &file);
  if (mapping) mapping->users++;
  pthread_mutex_unlock(&lock);
  return mapping;
}

static void release(Lease *lease) {
  Mapping *mapping = lease->mapping;
  if (!mapping) return;
  lease->mapping = NULL;
  pthread_mutex_lock(&lock);
  if (--mapping->users == 0) {
    Mapping **link = &mappings;
    while (*link != mapping) link = &(*link)->next;
    *link = mapping->next;
    munmap(mapping->bytes, mapping->size);
    free(mapping);
    // This module may be unloaded when the last thread that uses it ends.
    if (!mappings) sigaction(SIGBUS, &earlier_action, NULL);
  }
  pthread_mutex_unlock(&lock);
}

static void finalize(napi_env env, void *lease, void *hint) {
  (void)env, (void)hint;
  release(lease);
  free(lease);
}

/** Row `index` is the `length` bytes at `origin + index * stride`. */
typedef struct {
  double origin, stride, length;
  const uint32_t *indices;
  size_t count;
  char *out;
  size_t out_bytes;
} Gathering;

/** The numbers come from a stored job, so they are checked. Doubles cannot overflow meanwhile. */
static bool copy_rows(const Mapping *mapping, const Gathering *rows) {
  if (!(rows->length >= 0 && rows->length * (double)rows->count <= (double)rows->out_bytes)) {
    return false;
  }
  for (size_t row = 0; row < rows->count; row++) {
    const double start = rows->origin + rows->indices[row] * rows->stride;
    if (!(start >= 0 && start + rows->length <= (double)mapping->size)) return false;
    const size_t length = (size_t)rows->length;
    if (row + ROWS_AHEAD < rows->count) {
      const double ahead = rows->origin + rows->indices[row + ROWS_AHEAD] * rows->stride;
      const bool is_inside = ahead >= 0 && ahead + rows->length <= (double)mapping->size;
      if (is_inside) prefetch_row(mapping->bytes + (size_t)ahead, length);
    }
    memcpy(rows->out + row * length, mapping->bytes + (size_t)start, length);
  }
  return true;
}

static bool copy_rows_guarded(const Mapping *mapping, const Gathering *rows) {
  sigjmp_buf here;
  volatile bool is_copied = false;
  if (sigsetjmp(here, 1) == 0) {
    way_out = &here;
    is_copied = copy_rows(mapping, rows);
  }
  way_out = NULL;
  return is_copied;
}

enum { MOST_ARGUMENTS = 6 };

static void read_arguments(napi_env env, napi_callback_info info, napi_value *values) {
  size_t count = MOST_ARGUMENTS;
  napi_get_cb_info(env, info, &count, values, NULL, NULL);
}

napi_value map_file(napi_env env, napi_callback_info info) {
  napi_value values[MOST_ARGUMENTS], result = NULL;
  read_arguments(env, info, values);
  int32_t fd = -1;
  napi_get_value_int32(env, values[0], &fd);
  Lease *lease = malloc(sizeof *lease);
  if (!lease) return NULL;
  lease->mapping = acquire(fd);
  if (!lease->mapping || napi_create_external(env, lease, finalize, NULL, &result) != napi_ok) {
    finalize(env, lease, NULL);
  }
  return result;
}

napi_value unmap_file(napi_env env, napi_callback_info info) {
  napi_value values[MOST_ARGUMENTS];
  read_arguments(env, info, values);
  void *lease = NULL;
  if (napi_get_value_external(env, values[0], &lease) == napi_ok) release(lease);
  return NULL;
}

napi_value gather_rows(napi_env env, napi_callback_info info) {
  napi_value values[MOST_ARGUMENTS], result = NULL;
  read_arguments(env, info, values);
  Gathering rows = {0};
  void *lease = NULL, *indices = NULL, *out = NULL;
  napi_get_value_external(env, values[0], &lease);
  napi_get_value_double(env, values[1], &rows.origin);
  napi_get_value_double(env, values[2], &rows.stride);
  napi_get_value_double(env, values[3], &rows.length);
  napi_get_typedarray_info(env, values[4], NULL, &rows.count, &indices, NULL, NULL);
  napi_get_typedarray_info(env, values[5], NULL, &rows.out_bytes, &out, NULL, NULL);
  rows.indices = indices;
  rows.out = out;
  const Mapping *mapping = lease ? ((Lease *)lease)->mapping : NULL;
  napi_get_boolean(env, mapping && copy_rows_guarded(mapping, &rows), &result);
  return result;
}
