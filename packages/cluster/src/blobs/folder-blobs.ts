import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { TaskError } from "@greedi/core";
import { ClusterError } from "../common/errors.ts";
import { entryOf, type JobBlobs, type Manifest } from "./manifest.ts";

/** Blobs as files, in a folder of the job's own on a shared file system. Only the upload creates that folder. */
export class FolderBlobs implements JobBlobs {
  private readonly manifest: Manifest;
  private readonly candidates: string[];
  private found?: string;

  /** `roots` are the paths at which the shared folder may be mounted on this machine. */
  constructor(roots: string[], manifest: Manifest) {
    this.manifest = manifest;
    this.candidates = roots.map((root) => join(root, `greedi-${manifest.id}`));
  }

  async get(name: string): Promise<Uint8Array> {
    const path = this.path(name);
    const [entry, file] = await Promise.all([
      this.manifest.entry(name),
      readFile(path).catch((error: NodeJS.ErrnoException) => {
        throw error.code === "ENOENT"
          ? this.manifest.fault(name, `is missing from ${dirname(path)}`)
          : error;
      }),
    ]);
    const isWhole = file.length === file.buffer.byteLength;
    return this.manifest.verify(
      name,
      entry,
      isWhole ? new Uint8Array(file.buffer) : new Uint8Array(file),
    );
  }

  async put(name: string, bytes: Uint8Array): Promise<void> {
    const path = this.path(name);
    const partial = `${path}~${randomUUID()}`;
    try {
      await writeFile(partial, bytes);
      await rename(partial, path);
    } catch (error) {
      await rm(partial, { force: true });
      throw new ClusterError(`cannot write to the shared folder: ${(error as Error).message}`);
    }
    await this.manifest.register(name, entryOf(bytes));
  }

  async create(): Promise<void> {
    await mkdir(this.candidates[0], { recursive: true }).catch((error: Error) => {
      throw new ClusterError(
        `cannot write to the shared folder given with --store: ${error.message}`,
      );
    });
  }

  /** Files do not expire: a worker deletes them once the upload's record has. */
  async renew(): Promise<void> {}

  async keep(): Promise<boolean> {
    return this.candidates.some((folder) => existsSync(folder));
  }

  async delete(): Promise<boolean> {
    const reachable = this.candidates.filter((folder) => existsSync(dirname(folder)));
    for (const folder of reachable) {
      await rm(folder, { recursive: true, force: true, maxRetries: 3 }).catch((error: Error) => {
        throw new ClusterError(`cannot delete from the shared folder: ${error.message}`);
      });
    }
    return reachable.length > 0;
  }

  private path(name: string): string {
    if (!/^[\w-][\w.-]*$/.test(name))
      throw this.manifest.fault(JSON.stringify(name), "has no valid name");
    this.found ??= this.candidates.find((folder) => existsSync(folder));
    if (this.found) return join(this.found, name);
    throw new TaskError(
      `the job's data is not at ${this.candidates.join(" or ")} on this machine: ` +
        "mount the shared folder there, or name it with `greedi worker --store DIR`",
    );
  }
}
