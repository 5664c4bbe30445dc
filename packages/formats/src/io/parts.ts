// Which of the files under a folder or an S3 prefix are the data, and in what order.
import type { FileRef } from "../base/ranges.ts";
import { extensionOf } from "./file.ts";
import type { Handle } from "./handle.ts";

/** A file as it is stored, before any decompression. */
export interface Found {
  name: string;
  size: number;
  /** A pipe has none. */
  ref?: FileRef;
  open(): Promise<Handle>;
}

/** Markers and checksums start with "." or "_", or lie in a folder that does. */
export function isVisible(relativeName: string): boolean {
  return !/(^|[\\/])[._]/.test(relativeName);
}

/** In natural order: part-2 comes before part-10. Of Parquet or Arrow files, only those. */
export function orderedParts(names: string[]): string[] {
  const padded = (name: string): string =>
    name.replace(/\d+/g, (digits) => digits.padStart(20, "0"));
  const ordered = names
    .toSorted()
    .sort((a, b) => Number(padded(a) > padded(b)) - Number(padded(a) < padded(b)));
  const parquet = ordered.filter((name) => extensionOf(name) === "parquet");
  const arrow = ordered.filter((name) => /^(arrow|feather)$/.test(extensionOf(name)));
  return [parquet, arrow].find(({ length }) => length > 0) ?? ordered;
}
