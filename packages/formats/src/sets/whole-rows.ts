import { type AddWholeRows, nativeWholeRows, type SetCursor } from "@greedi/kernels";
import type { SetBuilder } from "../items/builder.ts";
import type { Items } from "../items/items.ts";
import type { Piece } from "../text/pieces.ts";

/** Short calls get the loop compiled early, and once. */
const STRETCH_BYTES = 2 ** 13;
const HIGHEST_DIGIT = "9".charCodeAt(0);

/**
 * The hot path of FIMI files: adds rows while they hold nothing but blanks and small whole numbers
 * with no leading zero. `end` is just after a line end. At any other row it stops, and leaves that
 * row's first items in the builder, where adding them again changes nothing.
 */
export function wholeRowAdder(names: Items, sets: SetBuilder): (piece: Piece, end: number) => void {
  const native = nativeWholeRows();
  return (piece, end) => {
    // A file of names comes here for every row, so a row that starts with a letter leaves at once.
    if (piece.used >= end || piece.bytes[piece.used] > HIGHEST_DIGIT) return;
    // Each number takes a digit and the byte after it. The native reader asks for one to spare.
    const most = 1 + ((end - piece.used) >> 1);
    names.reserve(most);
    sets.reserve(most);
    if (native) return addNatively(native, piece, end, names, sets);
    for (let stop = piece.used; piece.used >= stop && stop < end; ) {
      stop = Math.min(end, piece.used + STRETCH_BYTES);
      addStretch(piece, stop, names, sets);
    }
  };
}

function addNatively(
  native: AddWholeRows,
  piece: Piece,
  end: number,
  names: Items,
  sets: SetBuilder,
): void {
  const { direct, keys } = names;
  const { lastAt, items, offsets } = sets;
  const tables = { direct, keys, lastAt, items, offsets };
  const from: SetCursor = [piece.used, 0, names.count, sets.size, sets.count, sets.rowStart];
  const to = native(piece.bytes.subarray(0, end), from, tables);
  let linesRead: number;
  [piece.used, linesRead, names.count, sets.size, sets.count, sets.rowStart] = to;
  piece.line += linesRead;
}

/**
 * `ofWhole`, `add` and `endRow`, done on their arrays: with a call in it, this loop takes half as
 * long again.
 */
function addStretch(piece: Piece, stop: number, names: Items, sets: SetBuilder): void {
  const { bytes } = piece;
  const { direct, keys } = names;
  const { items, offsets, lastAt } = sets;
  let { used, line } = piece;
  let { size, count, rowStart } = sets;
  let known = names.count;
  for (let p = used; used < stop; ) {
    let byte = bytes[p++];
    if (byte >= 48 && byte <= 57) {
      const limit = p + (byte === 48 ? 1 : 9);
      let whole = byte - 48;
      for (byte = bytes[p++]; byte >= 48 && byte <= 57; byte = bytes[p++])
        whole = (whole * 10 + byte - 48) | 0;
      if (
        p > limit ||
        whole >= direct.length ||
        (byte !== 32 && byte !== 10 && byte !== 13 && byte !== 9)
      )
        break;
      let item = direct[whole] - 1;
      if (item < 0) {
        item = known++;
        keys[item] = whole;
        direct[whole] = known;
      }
      if (lastAt[item] <= rowStart) {
        items[size++] = item;
        lastAt[item] = size;
      }
    }
    if (byte === 32 || byte === 9) continue;
    if (byte === 13 && bytes[p] === 10) p++;
    else if (byte !== 10 && byte !== 13) break;
    if (size > rowStart) offsets[++count] = rowStart = size;
    used = p;
    line++;
  }
  piece.used = used;
  piece.line = line;
  names.count = known;
  sets.size = size;
  sets.count = count;
  sets.rowStart = rowStart;
}
