// A store's location is what `--store` names: a folder's path, or an s3:// URL.
import { join, resolve } from "node:path";
import { UsageError } from "@greedi/core";
import { isS3Url, parseS3Url } from "@greedi/s3";
import { FolderObjects } from "./folder-objects.ts";
import type { JobObjects } from "./objects.ts";
import { S3Objects } from "./s3-objects.ts";

/** The location in the form that means the same to every process, which is what Redis keeps. */
export function resolveLocation(store: string): string {
  if (isS3Url(store)) {
    const { bucket, key } = parseS3Url(store);
    return `s3://${bucket}/${key}`.replace(/\/+$/, "");
  }
  const scheme = /^\w+:\/\//.exec(store)?.[0];
  if (scheme) throw new UsageError(`--store takes a folder or an s3:// URL, not ${scheme}`);
  return resolve(store);
}

export function objectsAt(location: string, id: string): JobObjects {
  const name = `greedi-${id}`;
  return isS3Url(location)
    ? new S3Objects(`${location}/${name}`)
    : new FolderObjects(join(location, name));
}

/**
 * A job's objects at the first of these locations that has them. Undefined if this machine finds
 * none, as when the folder is not mounted. If a location could not be searched, it says why.
 */
export async function findObjects(
  locations: string[],
  id: string,
): Promise<JobObjects | undefined> {
  let failure: unknown;
  for (const location of new Set(locations)) {
    const objects = objectsAt(location, id);
    try {
      if (await objects.exists()) return objects;
    } catch (error) {
      failure = error;
    }
  }
  if (failure) throw failure;
  return undefined;
}
