import { parseNames, parseNumber } from "@greedi/core";

/** Indices, or else the path of a file that holds them. */
export function indicesOrPath(text: string): number[] | string {
  const indices = parseNames(text).filter(Boolean).map(parseNumber);
  return indices.every((index) => typeof index === "number") ? indices : text;
}
