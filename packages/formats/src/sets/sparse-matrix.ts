import type { ReadContext } from "../base/context.ts";
import { checkDimensions, LIMITS } from "../base/limits.ts";
import { counted, figure, refusal } from "../base/messages.ts";
import { type InputFile, nameOf } from "../io/file.ts";
import type { Entries } from "../items/entries.ts";
import type { Reader } from "../tables/reader.ts";

export interface SparseMatrix {
  description: string;
  height: number;
  width: number;
  entries: Entries;
}

/** Rows cost memory even when they have no entries, so a header may claim only so many of those. */
export function checkShape(place: string, height: number, width: number, entries: number): void {
  checkDimensions(place, width);
  if (height >= 0 && height <= 2 * entries + LIMITS.emptyRows) return;
  throw refusal(place, `${counted(height, "row")} are too many for ${figure(entries)} entries`);
}

/**
 * Each row of a matrix is an element: a sparse vector, or the set of its columns if it has no
 * values.
 */
export function sparseMatrixReader(
  files: InputFile[],
  context: ReadContext,
  load: (file: InputFile, context: ReadContext) => Promise<SparseMatrix>,
): Reader {
  return {
    async *batches() {
      let first: string | undefined;
      for (const file of files) {
        const { description, height, width, entries } = await load(file, context);
        const elements = entries.hasValues ? "sparse vectors" : "sets";
        const kind = `${elements} over ${counted(width, "column")}`;
        first ??= kind;
        if (kind !== first)
          throw refusal(
            file.name,
            `its rows are ${kind}, but those of ${files[0].name} are ${first}`,
          );
        context.notice(`${nameOf(files)}: read as ${description}; its rows are ${kind}`);
        for (const rows of entries.batches(height, width)) yield { rows, columns: [] };
      }
    },
  };
}
