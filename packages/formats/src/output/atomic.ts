import { constants, fstatSync, rmSync, type Stats } from "node:fs";
import { access, open, realpath, rename, stat, writeFile } from "node:fs/promises";
import { basename, dirname, join, sep } from "node:path";
import { GreediError, UsageError } from "@greedi/core";
import { causeOf } from "../base/messages.ts";
import { STDIN } from "../io/paths.ts";

type Chunks = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

function statOf(path: string): Promise<Stats | undefined> {
  return stat(path).catch(() => undefined);
}

/**
 * Refuses, before any work is done, a path that cannot be written or that is an input under any
 * name.
 */
export async function checkOutputPath(path: string, inputs: string[]): Promise<void> {
  const refuse = (cause: string): UsageError => new UsageError(`cannot write ${path}: ${cause}`);
  const existing = await statOf(path);
  if (existing?.isDirectory() || path.endsWith(sep)) throw refuse("it is a folder");
  if (existing && !existing.isFile()) return;
  let folder: string;
  try {
    folder = existing ? dirname(await realpath(path)) : await realpath(dirname(path));
    await access(folder + sep, constants.W_OK);
    if (existing) await access(path, constants.W_OK);
  } catch (error) {
    throw refuse(causeOf(error));
  }
  for (const input of inputs) {
    const stats = input === STDIN ? fstatSync(0) : await statOf(input);
    if (existing && existing.ino === stats?.ino && existing.dev === stats.dev)
      throw refuse("it is an input");
    if (stats?.isDirectory() && (folder + sep).startsWith((await realpath(input)) + sep)) {
      throw refuse(`it would become a part of the input ${input}`);
    }
  }
}

/** The file appears whole or not at all, and an older one stays as it was until then. */
export async function writeAtomically(path: string, chunks: Chunks): Promise<void> {
  const existing = await statOf(path);
  // A link is followed, so that it stays a link.
  const target = existing?.isFile() ? await realpath(path) : path;
  const partial = join(
    dirname(target),
    `.${basename(target).slice(0, 64)}.${crypto.randomUUID()}.partial`,
  );
  const discard = (): void => rmSync(partial, { force: true });
  process.once("exit", discard);
  try {
    // A pipe or a device cannot be replaced.
    if (existing && !existing.isFile()) return await writeFile(path, chunks);
    const handle = await open(partial, "wx", existing?.mode);
    try {
      await writeFile(handle, chunks);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await rename(partial, target);
  } catch (error) {
    if (!(error as NodeJS.ErrnoException | undefined)?.syscall) throw error;
    throw new GreediError(`cannot write ${path}: ${causeOf(error)}`);
  } finally {
    process.off("exit", discard);
    discard();
  }
}
