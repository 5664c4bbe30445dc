import { parseJson } from "./json.ts";

export type Fields = Record<string, unknown>;

export function isFields(value: unknown): value is Fields {
  return (
    typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype
  );
}

/** An object's keys, each with the keys of the object under it. */
export type WrittenKeys = Map<string, string[]>;

const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"(\s*:)?/g;

/**
 * The keys of `document` in the order of its `text`. JavaScript sorts the keys that are whole
 * numbers, so where there are any, the text is parsed again with a mark before every key.
 */
export function keysInOrder(text: string, document: Fields): WrittenKeys {
  const isMarked = /"\d+"\s*:/.test(text);
  const mark = (string: string, colon?: string): string =>
    colon ? `"_${string.slice(1)}` : string;
  const fields = isMarked ? (parseJson(text.replace(STRING, mark)) as Fields) : document;
  const unmarked = (key: string): string => (isMarked ? key.slice(1) : key);
  return new Map(
    Object.entries(fields).map(([key, value]) => [
      unmarked(key),
      isFields(value) ? Object.keys(value).map(unmarked) : [],
    ]),
  );
}
