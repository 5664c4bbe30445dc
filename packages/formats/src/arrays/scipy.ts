import { keepsZeros, type ReadContext } from "../base/context.ts";
import { quoted, refusal } from "../base/messages.ts";
import type { InputFile } from "../io/file.ts";
import { Entries } from "../items/entries.ts";
import { checkShape, type SparseMatrix } from "../sets/sparse-matrix.ts";
import { rowPlace } from "../tables/table.ts";
import { asNumbers } from "./dtype.ts";
import { npyArray } from "./npy.ts";
import { npzMembers } from "./npz.ts";

export async function isScipyMatrix(file: InputFile): Promise<boolean> {
  const members = await npzMembers(file);
  const hasEntries = members.has("data") || members.has("indptr");
  return hasEntries && members.has("format") && members.has("shape");
}

/** What `scipy.sparse.save_npz` writes. Without the array of values, its rows are sets. */
export async function scipyMatrix(file: InputFile, context: ReadContext): Promise<SparseMatrix> {
  const members = await npzMembers(file);
  const damaged = (cause: string): Error =>
    refusal(file.name, `the sparse matrix is damaged: ${cause}`);
  const load = async (name: string): Promise<ArrayLike<number | string>[]> => {
    const member = members.get(name);
    if (!member) throw damaged(`it has no array ${name}`);
    const parts: ArrayLike<number | string>[] = [];
    for await (const { fields } of (await npyArray(member)).blocks()) {
      parts.push(Array.isArray(fields[0]) ? fields[0] : asNumbers(fields[0]));
    }
    return parts;
  };
  const numbers = async (name: string): Promise<Float64Array> => {
    const parts = await load(name);
    const all = new Float64Array(parts.reduce((sum, { length }) => sum + length, 0));
    let size = 0;
    for (const part of parts) {
      all.set(part as ArrayLike<number>, size);
      size += part.length;
    }
    return all;
  };
  const layout = String((await load("format"))[0]?.[0]);
  if (!["csr", "csc", "coo"].includes(layout)) {
    throw refusal(file.name, `a ${quoted(layout)} matrix cannot be read; save it after tocsr()`);
  }
  const [height, width = NaN] = await numbers("shape");
  const hasValues = members.has("data");
  const minor = await numbers(layout === "coo" ? "col" : "indices");
  const values = hasValues ? await numbers("data") : minor.map(() => 1);
  checkShape(file.name, height, width, values.length);
  const major = await numbers(layout === "coo" ? "row" : "indptr");
  const entries = new Entries(hasValues);
  for (let p = 0, run = 0; p < values.length; p++) {
    if (layout !== "coo") while (major[run + 1] <= p) run++;
    const [row, column] =
      layout === "coo"
        ? [major[p], minor[p]]
        : layout === "csr"
          ? [run, minor[p]]
          : [minor[p], run];
    if (!(row >= 0 && row < height && column >= 0 && column < width))
      throw damaged("an entry lies outside its shape");
    if (!Number.isFinite(values[p])) {
      throw refusal(
        `${rowPlace(file.name, row)}, column ${column + 1}`,
        `${values[p]} is not a finite number`,
      );
    }
    if (values[p] !== 0 || keepsZeros(context)) entries.add(row, column, values[p]);
  }
  return { description: "a SciPy sparse matrix", height, width, entries };
}
