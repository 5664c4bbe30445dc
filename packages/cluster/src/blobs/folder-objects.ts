import { randomUUID } from "node:crypto";
import { chmod, chown, mkdir, open, readdir, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { ClusterError, DeclineError } from "../common/errors.ts";
import type { JobObjects } from "./objects.ts";

/** Whoever may enter the job's folder may read its files, whatever their writer's umask. */
const FILE_MODE = 0o644;
/** The permissions and the set-group-id bit. A sticky bit would stop workers from deleting. */
const INHERITED_BITS = 0o2777;
const OWNER_BITS = 0o700;
const SAME_OWNER = -1;

function ignoring(...codes: string[]): (error: NodeJS.ErrnoException) => undefined {
  return (error) => {
    if (!codes.includes(error.code ?? "")) throw error;
  };
}

/** Some shared file systems have no owners or modes, or cannot sync a folder. */
const ifUnsupported = ignoring("EPERM", "EACCES", "ENOTSUP", "ENOSYS", "EINVAL", "EISDIR");

function failing(action: string): (error: NodeJS.ErrnoException) => never {
  return ({ code, message }) => {
    const cause = `cannot ${action} the shared folder: ${message}`;
    if (code !== "EACCES" && code !== "EROFS") throw new ClusterError(cause);
    throw new DeclineError(`${cause}; submitters and workers must all be able to write there`);
  };
}

/** A new name in a folder is on the disk only once the folder has been synced too. */
async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, "r").catch(ifUnsupported);
  await folder
    ?.sync()
    .catch(ifUnsupported)
    .finally(() => folder.close());
}

/** Opens the job's folder to the same users as the store, as far as this user may. */
async function createLikeParent(path: string): Promise<void> {
  await mkdir(path, { recursive: true });
  const { uid, gid, mode } = await stat(dirname(path));
  await chown(path, uid, gid)
    .catch(() => chown(path, SAME_OWNER, gid))
    .catch(ifUnsupported);
  await chmod(path, (mode & INHERITED_BITS) | OWNER_BITS).catch(ifUnsupported);
  await syncFolder(dirname(path));
}

async function writeDurably(path: string, bytes: Uint8Array): Promise<void> {
  const partial = `${path}~${randomUUID()}`;
  const file = await open(partial, "wx");
  try {
    await file.chmod(FILE_MODE).catch(ifUnsupported);
    await file.writeFile(bytes);
    await file.sync();
    await file.close();
    await rename(partial, path);
  } catch (error) {
    await Promise.allSettled([file.close(), rm(partial, { force: true })]);
    throw error;
  }
  await syncFolder(dirname(path));
}

async function readPart(path: string, offset: number, length: number): Promise<Uint8Array> {
  const file = await open(path, "r");
  try {
    const bytes = new Uint8Array(length);
    for (let filled = 0; filled < length; ) {
      const { bytesRead } = await file.read(bytes, filled, length - filled, offset + filled);
      if (bytesRead === 0) return bytes.slice(0, filled);
      filled += bytesRead;
    }
    return bytes;
  } finally {
    await file.close();
  }
}

/** Objects as files on a shared file system. */
export class FolderObjects implements JobObjects {
  readonly place: string;

  constructor(path: string) {
    this.place = path;
  }

  create(): Promise<void> {
    return createLikeParent(this.place).catch(failing("write to"));
  }

  async exists(): Promise<boolean> {
    const found = stat(this.place).catch(ignoring("ENOENT", "ENOTDIR"));
    return (await found.catch(failing("read"))) !== undefined;
  }

  write(name: string, bytes: Uint8Array): Promise<void> {
    return writeDurably(join(this.place, name), bytes).catch(failing("write to"));
  }

  read(name: string, offset: number, length: number): Promise<Uint8Array | undefined> {
    return readPart(join(this.place, name), offset, length)
      .catch(ignoring("ENOENT"))
      .catch(failing("read"));
  }

  delete(name: string): Promise<void> {
    return rm(join(this.place, name), { force: true }).catch(failing("delete from"));
  }

  async empty(): Promise<void> {
    const names = await readdir(this.place).catch(ignoring("ENOENT")).catch(failing("read"));
    await Promise.all((names ?? []).map((name) => this.delete(name)));
  }

  async destroy(): Promise<void> {
    await this.empty();
    // In a store with a sticky bit, only its owner may delete the folder, which is now empty.
    await rm(this.place, { recursive: true, force: true, maxRetries: 3 })
      .catch(ignoring("EPERM", "EACCES"))
      .catch(failing("delete from"));
  }
}
