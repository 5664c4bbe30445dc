import { createReadStream } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { isS3Url } from "@greedi/s3";
import { explained, refusal } from "../base/messages.ts";
import { reopen } from "./access.ts";
import { firstBytes, type InputFile, inflatedFile, storedFile } from "./file.ts";
import { spool } from "./handle.ts";
import { savedDatasetParts } from "./hugging-face.ts";
import { type Found, isVisible, orderedParts } from "./parts.ts";
import { isZstd } from "./zstd.ts";

export const STDIN = "-";

export function displayName(path: string): string {
  return path === STDIN ? "stdin" : path;
}

/**
 * The files that paths stand for, decompressed. Empty parts are left out, so at least one file has
 * bytes.
 */
export async function openFiles(
  paths: string[],
  onProgress?: (fraction: number) => void,
): Promise<InputFile[]> {
  const found: Found[] = [];
  for (const path of paths) found.push(...(await find(path)));
  const total = found.reduce((sum, { size }) => sum + size, 0);
  if (total === 0) throw refusal(found[0].name, "the file is empty");
  const files: InputFile[] = [];
  let passed = 0;
  for (const entry of found.filter(({ size }) => size > 0)) {
    const before = passed;
    passed += entry.size;
    const file = storedFile({
      ...entry,
      report: (part) => onProgress?.((before + part * entry.size) / total),
    });
    const start = await firstBytes(file, 4);
    const isGzip = start[0] === 0x1f && start[1] === 0x8b;
    if (isGzip || isZstd(start)) files.push(inflatedFile(file, isGzip ? "gzip" : "zstd"));
    else files.push({ ...file, ref: entry.ref });
  }
  return files;
}

let stdin: Promise<Found> | undefined;

async function find(path: string): Promise<Found[]> {
  if (path === STDIN) {
    stdin ??= spooled(displayName(path), process.stdin);
    return [await stdin];
  }
  if (isS3Url(path)) return (await import("./s3.ts")).findObjects(path);
  try {
    const stats = await stat(path);
    if (stats.isFile()) {
      const { size, mtimeMs } = stats;
      const ref = { name: path, location: resolve(path), size, version: String(mtimeMs) };
      return [{ name: path, size, ref, open: () => reopen(ref, "anywhere") }];
    }
    if (!stats.isDirectory()) return [await spooled(path, createReadStream(path))];
    const parts = (await savedDatasetParts(path)) ?? (await partsOf(path));
    if (parts.length === 0) throw refusal(path, "the folder holds no files");
    return (await Promise.all(parts.map(find))).flat();
  } catch (error) {
    throw explained(error, path, "cannot be opened");
  }
}

async function spooled(name: string, stream: AsyncIterable<Buffer>): Promise<Found> {
  const handle = await spool(name, stream);
  return { name, size: handle.size, open: async () => handle };
}

/** A folder's parts, without the markers and checksums that Spark and others leave. */
async function partsOf(folder: string): Promise<string[]> {
  const names: string[] = [];
  for (const name of (await readdir(folder, { recursive: true })).filter(isVisible)) {
    if ((await stat(join(folder, name))).isFile()) names.push(name);
  }
  return orderedParts(names).map((name) => join(folder, name));
}
