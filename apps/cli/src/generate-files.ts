import { extname } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { counted, type Rows, UsageError } from "@greedi/core";
import { checkOutputPath, npyHeader, writeAtomically } from "@greedi/formats";
import {
  groupsAsCsv,
  type SetInstance,
  setsAsText,
  type VectorInstance,
  vectorsAsCsv,
} from "@greedi/instances";
import { attend, type Hooks } from "./terminal/attend.ts";

type Instance = SetInstance | VectorInstance;
type Chunks = Iterable<string | Uint8Array>;

export interface Generated {
  instance: Instance;
  /** The flags of `select` that the instance is meant for. */
  flags?: string;
}

export interface Destination {
  output?: string;
  attributes?: string;
  quiet?: boolean;
}

const GZIP = /\.gz$/i;

function* vectorsAsNpy({ count, width, type, chunks }: VectorInstance): Generator<Uint8Array> {
  yield npyHeader(type, [count, width]);
  for (const { values } of chunks())
    yield new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}

/** The encoding that the file's extension names. The first is for stdout. */
function chosen(path: string | undefined, encodings: Record<string, Chunks>): Chunks {
  const extensions = Object.keys(encodings);
  const chunks =
    encodings[path === undefined ? extensions[0] : extname(path.replace(GZIP, "")).toLowerCase()];
  if (chunks) return chunks;
  throw new UsageError(
    `${path}: the name must end in ${extensions.join(" or ")}, which .gz may follow`,
  );
}

function encode(instance: Instance, path: string | undefined): Chunks {
  if ("type" in instance)
    return chosen(path, { ".csv": vectorsAsCsv(instance), ".npy": vectorsAsNpy(instance) });
  return chosen(path, { ".dat": setsAsText(instance) });
}

/** The same instance, which reports its progress and stops when asked to. */
function watched<T extends Instance>(instance: T, { signal, onProgress }: Hooks): T {
  function* chunks(): Generator<Rows> {
    let done = 0;
    for (const rows of instance.chunks()) {
      signal.throwIfAborted();
      yield rows;
      done += rows.count;
      onProgress?.({ stage: "generate", done, total: instance.count });
    }
  }
  return { ...instance, chunks };
}

async function write(path: string | undefined, chunks: Chunks): Promise<void> {
  if (path === undefined) {
    return pipeline(chunks, process.stdout, { end: false }).catch(
      (error: NodeJS.ErrnoException) => {
        if (error.code !== "EPIPE") throw error;
      },
    );
  }
  if (!GZIP.test(path)) return writeAtomically(path, chunks);
  const gzip = createGzip();
  // A failure destroys the stream, and so reaches the writer, which cleans up and reports it.
  pipeline(chunks, gzip).catch(() => {});
  await writeAtomically(path, gzip);
}

/** Streams an instance to its file, and its groups, if it has any, to a table of attributes. */
export async function writeGenerated(
  { instance, flags = "-k 100" }: Generated,
  to: Destination,
): Promise<void> {
  const output = to.output === "-" ? undefined : to.output;
  const groups = "groups" in instance ? instance.groups : undefined;
  const table = groups && (to.attributes ?? output?.replace(/\.dat(\.gz)?$/i, ".attributes.csv"));
  await attend(to, async (hooks) => {
    const files = [{ path: output, chunks: encode(watched(instance, hooks), output) }];
    if (table)
      files.push({
        path: table,
        chunks: chosen(table, { ".csv": groupsAsCsv(instance.count, groups) }),
      });
    for (const { path } of files) if (path !== undefined) await checkOutputPath(path, []);
    for (const { path, chunks } of files) await write(path, chunks);
    if (groups && !table)
      hooks.onNotice?.(`add --attributes FILE to write each set's ${groups.column} too`);
    if (output === undefined) return;
    const command = `greedi select ${output}${table ? ` --attributes ${table}` : ""} ${flags}`;
    hooks.onNotice?.(`wrote ${counted(instance.count, "row")}; try: ${command}`);
  });
}
