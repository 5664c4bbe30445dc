import { InputError } from "@greedi/core";
import type { ReadContext } from "../base/context.ts";
import { explained, printable, refusal } from "../base/messages.ts";
import { type InputFile, inflatedFile, storedFile } from "../io/file.ts";
import { spool } from "../io/handle.ts";
import { openZip } from "../io/zip.ts";
import type { Table } from "../tables/table.ts";
import { folded } from "../text/folded.ts";
import { npyArray, type StoredArray } from "./npy.ts";
import { fieldTable } from "./reader.ts";

const DEFLATED = 8;

/** The .npy files in a zip archive, by their array's name. */
export async function npzMembers(file: InputFile): Promise<Map<string, InputFile>> {
  const members = new Map<string, InputFile>();
  const handle = await file.open();
  try {
    const zip = await openZip(handle);
    for await (const entry of zip.eachEntry()) {
      if (!entry.fileName.endsWith(".npy")) continue;
      const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
      const key = entry.fileName.slice(0, -4);
      const name = `${file.name}, array ${printable(key)}`;
      const stored = storedFile({ ...file, name, size: entry.compressedSize }, fileDataStart);
      const isDeflated = entry.compressionMethod === DEFLATED;
      members.set(
        key,
        isDeflated
          ? inflatedFile(stored, "deflate")
          : { ...stored, open: () => spool(name, stored.chunks()) },
      );
    }
  } catch (error) {
    throw explained(error, file.name, "the zip archive is damaged or cut short");
  } finally {
    handle.close();
  }
  if (members.size === 0)
    throw refusal(file.name, "this zip archive holds no .npy arrays; unpack it first");
  return members;
}

/** The arrays as long as the main one are the columns: vectors, with their labels and ids. */
export async function npzTable(file: InputFile, context: ReadContext): Promise<Table> {
  const arrays: StoredArray[] = [];
  const faults: InputError[] = [];
  for (const [key, member] of await npzMembers(file)) {
    try {
      const array = await npyArray(member);
      arrays.push({
        ...array,
        fields: array.fields.map((field) => ({ ...field, name: field.name ?? key })),
      });
    } catch (error) {
      // Pickled notes beside the vectors are no reason to refuse those.
      if (!(error instanceof InputError && /pickled|no values/.test(error.message))) throw error;
      faults.push(error);
    }
  }
  const wanted = context.options.columns?.map(folded) ?? [];
  const matrices = arrays.filter(({ fields }) =>
    fields.some(({ isScalar, dtype }) => !isScalar && !dtype.isText),
  );
  const named = arrays.find(({ fields }) =>
    fields.some(({ name = "" }) => wanted.includes(folded(name))),
  );
  if (!named && matrices.length === 0 && faults.length > 0) throw faults[0];
  if (!named && new Set(matrices.map(({ count }) => count)).size > 1) {
    const names = printable(matrices.map(({ fields }) => fields[0].name).join(", "));
    throw refusal(file.name, `several arrays could be the data (${names}); choose with --columns`);
  }
  const { count } = named ?? matrices[0] ?? arrays[0];
  for (const { message } of faults) context.notice(`left out ${message}`);
  for (const { name } of arrays.filter((array) => array.count !== count))
    context.notice(`left out ${name}: its length differs`);
  return fieldTable(
    file.name,
    ".npz arrays",
    arrays.filter((array) => array.count === count),
  );
}
