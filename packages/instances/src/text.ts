import { chunkSizes, type SetInstance, type VectorInstance } from "./instance.ts";

const [SPACE, NEWLINE, ZERO] = [0x20, 0x0a, 0x30];

/** FIMI text: a set on each line, with items numbered from 1. */
export function* setsAsText(instance: SetInstance): Generator<Uint8Array> {
  const longestItem = String(instance.width).length + 1;
  for (const { count, offsets, items } of instance.chunks()) {
    // Digits go straight into bytes, since building strings takes several times as long.
    const text = new Uint8Array(items.length * longestItem);
    let end = 0;
    for (let row = 0; row < count; row++) {
      for (let i = offsets[row]; i < offsets[row + 1]; i++) {
        end = putDigits(text, end, items[i] + 1);
        text[end++] = SPACE;
      }
      text[end - 1] = NEWLINE;
    }
    yield text.subarray(0, end);
  }
}

function putDigits(text: Uint8Array, start: number, number: number): number {
  let end = start + 1;
  for (let power = 10; power <= number; power *= 10) end++;
  for (let at = end - 1, rest = number; at >= start; at--) {
    const tens = (rest / 10) >>> 0;
    text[at] = ZERO + rest - 10 * tens;
    rest = tens;
  }
  return end;
}

/**
 * CSV with the columns x1, x2 and so on. Nine digits are enough to give each 32-bit float back
 * exactly.
 */
export function* vectorsAsCsv({ width, type, chunks }: VectorInstance): Generator<string> {
  const cell = type === "u8" ? String : (value: number): string => value.toPrecision(9);
  yield `${Array.from({ length: width }, (_, j) => `x${j + 1}`).join(",")}\n`;
  for (const { values } of chunks()) {
    let text = "";
    for (let i = 0; i < values.length; i++)
      text += cell(values[i]) + ((i + 1) % width === 0 ? "\n" : ",");
    yield text;
  }
}

/** A CSV of one column, with a row for each of `count` sets. */
export function* groupsAsCsv(
  count: number,
  groups: NonNullable<SetInstance["groups"]>,
): Generator<string> {
  yield `${groups.column}\n`;
  let index = 0;
  for (const size of chunkSizes(count, 1))
    yield Array.from({ length: size }, () => `${groups.of(index++)}\n`).join("");
}
