// `addStretch` of formats/src/sets/whole-rows.ts again, in a third of its time.
#include <stdint.h>

#include "whole-rows.h"

/** The fields of `SetCursor` in src/whole-rows.ts, in its order. */
typedef struct {
  uint32_t used, lines, known, size, count, row_start;
} Cursor;

typedef struct {
  uint32_t *direct, *keys, *last_at, *items, *offsets;
  size_t direct_length;
} Tables;

static inline bool is_digit(uint32_t byte) { return byte - '0' < 10; }
static inline bool is_blank(uint32_t byte) { return byte == ' ' || byte == '\t'; }
static inline bool is_line_end(uint32_t byte) { return byte == '\n' || byte == '\r'; }

/** The text ends with a line end, which stops every loop over it. */
static Cursor add_rows(const uint8_t *text, size_t end, Tables tables, Cursor cursor) {
  for (size_t at = cursor.used; at < end;) {
    uint32_t byte = text[at++];
    if (is_digit(byte)) {
      const size_t limit = at + (byte == '0' ? 1 : 9);
      uint32_t whole = byte - '0';
      while (is_digit(byte = text[at++])) whole = whole * 10 + byte - '0';
      if (at > limit || whole >= tables.direct_length) break;
      if (!is_blank(byte) && !is_line_end(byte)) break;
      if (tables.direct[whole] == 0) {
        tables.keys[cursor.known++] = whole;
        tables.direct[whole] = cursor.known;
      }
      const uint32_t item = tables.direct[whole] - 1;
      if (tables.last_at[item] <= cursor.row_start) {
        tables.items[cursor.size++] = item;
        tables.last_at[item] = cursor.size;
      }
    }
    if (is_blank(byte)) continue;
    if (!is_line_end(byte)) break;
    if (byte == '\r' && at < end && text[at] == '\n') at++;
    if (cursor.size > cursor.row_start) {
      tables.offsets[++cursor.count] = cursor.row_start = cursor.size;
    }
    cursor.used = (uint32_t)at;
    cursor.lines++;
  }
  return cursor;
}

enum { TEXT, CURSOR, DIRECT, KEYS, LAST_AT, ITEMS, OFFSETS, ARGUMENTS };

static bool has_room(const Cursor *cursor, const size_t *lengths) {
  // Each number takes a digit and the byte after it.
  const size_t most = (lengths[TEXT] - cursor->used) / 2;
  return cursor->known + most <= lengths[KEYS] && cursor->known + most <= lengths[LAST_AT] &&
         cursor->size + most <= lengths[ITEMS] && cursor->count + most + 1 < lengths[OFFSETS];
}

static bool read_arguments(napi_env env, napi_callback_info info, void **arrays, size_t *lengths) {
  napi_value values[ARGUMENTS];
  size_t count = ARGUMENTS;
  napi_get_cb_info(env, info, &count, values, NULL, NULL);
  for (int place = 0; place < ARGUMENTS; place++) {
    napi_typedarray_type type;
    if (napi_get_typedarray_info(env, values[place], &type, &lengths[place], &arrays[place], NULL,
                                 NULL) != napi_ok) {
      return false;
    }
    if (place != TEXT && type != napi_int32_array && type != napi_uint32_array) return false;
  }
  return 4 * lengths[CURSOR] == sizeof(Cursor);
}

napi_value add_whole_rows(napi_env env, napi_callback_info info) {
  void *arrays[ARGUMENTS];
  size_t lengths[ARGUMENTS];
  if (!read_arguments(env, info, arrays, lengths)) {
    napi_throw_type_error(env, NULL, "addWholeRows takes a text, a cursor and five tables");
    return NULL;
  }
  const uint8_t *text = arrays[TEXT];
  const size_t end = lengths[TEXT];
  Cursor *cursor = arrays[CURSOR];
  if (cursor->used >= end || !is_line_end(text[end - 1]) || !has_room(cursor, lengths)) {
    napi_throw_range_error(env, NULL, "addWholeRows needs whole lines, and room for their items");
    return NULL;
  }
  const Tables tables = {arrays[DIRECT], arrays[KEYS],    arrays[LAST_AT],
                         arrays[ITEMS],  arrays[OFFSETS], lengths[DIRECT]};
  *cursor = add_rows(text, end, tables, *cursor);
  return NULL;
}
