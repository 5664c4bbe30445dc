import { kernelPath } from "./module.ts";
import { nativeModule } from "./native.ts";

/** How far the reading has come: in the text, in the items' names, and in the batch of sets. */
export type SetCursor = [
  used: number,
  lines: number,
  known: number,
  size: number,
  count: number,
  rowStart: number,
];

/** The arrays of `Items` and `SetBuilder` in packages/formats, with room for all of the text. */
export interface SetTables {
  direct: Int32Array;
  keys: Int32Array;
  lastAt: Int32Array;
  items: Uint32Array;
  offsets: Uint32Array;
}

export type AddWholeRows = (text: Uint8Array, cursor: SetCursor, tables: SetTables) => SetCursor;

/** The reader of native/whole-rows.c, on the paths that have one. */
export function nativeWholeRows(): AddWholeRows | undefined {
  if (kernelPath() === "wasm") return undefined;
  const native = nativeModule() as unknown as { addWholeRows(...arrays: ArrayBufferView[]): void };
  const moved = new Uint32Array(6);
  return (text, cursor, { direct, keys, lastAt, items, offsets }) => {
    moved.set(cursor);
    native.addWholeRows(text, moved, direct, keys, lastAt, items, offsets);
    return [moved[0], moved[1], moved[2], moved[3], moved[4], moved[5]];
  };
}
