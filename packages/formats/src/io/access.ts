// Opens the files that a task names. Whoever can write to a cluster's Redis can name any file, so a
// worker opens only those under the folders and buckets that its own command line lists.
import { closeSync, constants, fstatSync, openSync, realpathSync, statSync } from "node:fs";
import { isAbsolute, relative, sep } from "node:path";
import { GreediError } from "@greedi/core";
import { isS3Url, openS3, parseS3Url } from "@greedi/s3";
import { causeOf, printable, refusal } from "../base/messages.ts";
import type { FileRef } from "../base/ranges.ts";
import { type Handle, localHandle } from "./handle.ts";

/** Folders and `s3://` prefixes. A process that works for its own user alone may read anything. */
export type Access = string[] | "anywhere";

/** This process cannot or may not open a file, though another might. */
export class UnreachableError extends GreediError {}

function unreachable({ location }: FileRef, cause: string): UnreachableError {
  return new UnreachableError(`${printable(location)}: this worker cannot read it (${cause})`);
}

const NOT_ALLOWED = "no --read-from allows it";

/** Whether a path or URL is the root or lies under it, going by the names alone. */
export function isUnder(root: string, location: string): boolean {
  if (isS3Url(root) !== isS3Url(location)) return false;
  if (!isS3Url(root)) {
    const path = relative(root, location);
    return path.split(sep)[0] !== ".." && !isAbsolute(path);
  }
  const [outer, inner] = [root, location].map(parseS3Url);
  const prefix = outer.key.replace(/\/$/, "");
  const isInPrefix = prefix === "" || `${inner.key}/`.startsWith(`${prefix}/`);
  return outer.bucket === inner.bucket && isInPrefix;
}

function realPathOf(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}

/** The file's path with its links resolved, if that lies in an allowed folder. */
function allowedPath(file: FileRef, roots: string[]): string {
  const folders = roots.filter((root) => !isS3Url(root));
  const realFolders = folders.flatMap((folder) => realPathOf(folder) ?? []);
  const path = realPathOf(file.location);
  if (path && realFolders.some((folder) => isUnder(folder, path))) return path;
  // Whether a file exists outside of the folders is not for a submitter to learn.
  const isNamedInside = [...folders, ...realFolders].some((root) => isUnder(root, file.location));
  throw unreachable(file, isNamedInside ? "it is missing, or a link that leads out" : NOT_ALLOWED);
}

/** Row numbers from one reading must mean the same rows in the next. */
export function requireUnchanged(file: FileRef, fd: number): void {
  const { size, mtimeMs } = fstatSync(fd);
  if (size !== file.size || String(mtimeMs) !== file.version)
    throw refusal(file.name, "the file changed while it was in use");
}

/** A descriptor of a file on this machine, which the caller closes. */
export function openDescriptor(file: FileRef, access: Access): number {
  const path = access === "anywhere" ? file.location : allowedPath(file, access);
  let fd: number;
  try {
    // Opening a pipe would otherwise wait for a writer.
    fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  } catch (error) {
    if (access === "anywhere") throw refusal(file.name, `cannot be opened (${causeOf(error)})`);
    throw unreachable(file, causeOf(error));
  }
  try {
    if (access !== "anywhere") requireAllowed(file, fd, access);
    requireUnchanged(file, fd);
    return fd;
  } catch (error) {
    closeSync(fd);
    throw error;
  }
}

/** A link may have been put in the path between its check and the opening. */
function requireAllowed(file: FileRef, fd: number, roots: string[]): void {
  const opened = fstatSync(fd);
  if (!opened.isFile()) throw unreachable(file, "it is not a plain file");
  // Linux tells which file a descriptor has open.
  const location = realPathOf(`/proc/self/fd/${fd}`) ?? file.location;
  const allowed = statSync(allowedPath({ ...file, location }, roots));
  if (opened.dev !== allowed.dev || opened.ino !== allowed.ino)
    throw unreachable(file, NOT_ALLOWED);
}

/** Opens the very file or object that the submitter saw. */
export async function reopen(file: FileRef, access: Access): Promise<Handle> {
  const { location: url, size, version: etag } = file;
  if (!isS3Url(url)) {
    const fd = openDescriptor(file, access);
    return localHandle(fd, size, () => closeSync(fd));
  }
  if (access !== "anywhere" && !access.some((root) => isUnder(root, url)))
    throw unreachable(file, NOT_ALLOWED);
  const { objectHandle } = await import("./s3.ts");
  return objectHandle(await openS3(), { url, size, etag });
}
