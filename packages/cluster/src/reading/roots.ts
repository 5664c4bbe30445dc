// The folders and buckets that a worker's `--read-from` allows. Tasks check each file that they
// open, links and all. The checks here go by names, and only decide who is asked.
import { access, realpath, stat } from "node:fs/promises";
import { resolve } from "node:path";
import { UsageError } from "@greedi/core";
import { type FileRef, isUnder } from "@greedi/formats/ranges";
import type { JobSpec } from "@greedi/mapreduce";
import { isS3Url, openS3, parseS3Url } from "@greedi/s3";
import { DeclineError } from "../common/errors.ts";

/** A folder is listed both as it was named and with its links resolved. */
export async function resolveRoots(given: string[]): Promise<string[]> {
  const roots = new Set<string>();
  for (const root of given) {
    if (isS3Url(root)) {
      // Both refuse what is wrong now, and not when the first job comes.
      parseS3Url(root);
      await openS3();
      roots.add(root);
      continue;
    }
    const found = await stat(root).catch(() => undefined);
    if (!found?.isDirectory()) throw new UsageError(`--read-from ${root}: there is no such folder`);
    roots.add(resolve(root)).add(await realpath(root));
  }
  return [...roots];
}

export function allows(roots: string[], { location }: FileRef): boolean {
  return roots.some((root) => isUnder(root, location));
}

/** Declines a job whose rows were left in files that this worker cannot read. */
export async function requireFiles({ input, represent }: JobSpec, roots: string[]): Promise<void> {
  for (const { file } of [input, represent].flatMap((parts) => parts?.matrices ?? [])) {
    const decline = (remedy: string): never => {
      throw new DeclineError(`it reads ${file.location} in place: ${remedy}`);
    };
    if (!allows(roots, file)) decline("give workers its folder with --read-from");
    await access(file.location).catch(() => decline("that file is not on this machine"));
  }
}
