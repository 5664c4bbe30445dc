import { keepsZeros, type ReadContext } from "../base/context.ts";

import { counted, figure, quoted, refusal } from "../base/messages.ts";
import type { InputFile } from "../io/file.ts";
import { Entries } from "../items/entries.ts";
import { numberFault } from "../tables/cells.ts";
import { cellNumber, POINT } from "../text/numbers.ts";
import { headOf } from "../text/pieces.ts";
import { SPACE, Tokenizer, tokenize } from "../text/tokenizer.ts";
import { checkShape, type SparseMatrix } from "./sparse-matrix.ts";

const SYNTAX = { delimiter: SPACE, percentComments: true };

interface Banner {
  isDense: boolean;
  hasValues: boolean;
  symmetry: string;
  sizeLine: number;
  height: number;
  width: number;
  entries: number;
}

/** Undefined if the file is not in Matrix Market's format. */
export async function matrixMarketBanner(
  file: InputFile,
  context: ReadContext,
): Promise<Banner | undefined> {
  const row = new Tokenizer(file.name, SYNTAX).load(await headOf(file, context));
  const words = row.next() ? row.texts().map((word) => word.toLowerCase()) : [];
  if (!/^%+matrixmarket$/.test(words[0])) return undefined;
  const kind = words.slice(1).join(" ");
  if (
    !/^matrix (coordinate|array) (real|double|integer|pattern) (general|symmetric|skew-symmetric)$/.test(
      kind,
    )
  ) {
    throw refusal(
      row.place(),
      `only real, integer and pattern matrices can be read, not ${quoted(kind)}`,
    );
  }
  const [, , layout, field, symmetry] = words;
  const isDense = layout === "array";
  const sizes = row.nextRow() ? row.texts() : [];
  if (sizes.length !== (isDense ? 2 : 3) || !sizes.every((size) => /^\d+$/.test(size))) {
    throw refusal(
      row.place(),
      `expected the numbers of rows${isDense ? " and columns" : ", columns and entries"}`,
    );
  }
  const [height, width, listed] = sizes.map(Number);

  if (symmetry !== "general" && height !== width)
    throw refusal(row.place(), "a symmetric matrix must be square");
  const triangle = (height * (height + (symmetry === "symmetric" ? 1 : -1))) / 2;
  const entries = !isDense ? listed : symmetry === "general" ? height * width : triangle;
  checkShape(row.place(), height, width, entries);
  return {
    isDense,
    hasValues: field !== "pattern",
    symmetry,
    sizeLine: row.line,
    height,
    width,
    entries,
  };
}

export async function matrixMarket(file: InputFile, context: ReadContext): Promise<SparseMatrix> {
  const banner = await matrixMarketBanner(file, context);
  if (!banner)
    throw refusal(`${file.name}, line 1`, "a Matrix Market file starts with %%MatrixMarket");
  const { isDense, hasValues, symmetry, height, width } = banner;
  const entries = new Entries(hasValues);
  const cells = (isDense ? 0 : 2) + Number(hasValues);
  // An array lists its columns in turn, from the diagonal down if it is symmetric.
  const top = (column: number): number =>
    symmetry === "general" ? 0 : column + Number(symmetry !== "symmetric");
  let i = top(0) - 1;
  let j = 0;
  let count = 0;
  for await (const row of tokenize(file, context, { ...SYNTAX, skipLines: banner.sizeLine })) {
    while (row.nextRow()) {
      if (++count > banner.entries)
        throw refusal(row.place(), `the header promised only ${figure(banner.entries)} entries`);
      if (row.count !== cells)
        throw refusal(row.place(), `expected ${counted(cells, "number")}, not ${row.count}`);
      if (!isDense) [i, j] = [position(row, 0, height), position(row, 1, width)];
      else if (++i === height) i = top(++j);
      const value = hasValues ? cellNumber(row, cells - 1, POINT) : 1;
      if (!Number.isFinite(value))
        throw refusal(row.place(), numberFault(row.text(cells - 1), value));
      if (value === 0 && !keepsZeros(context)) continue;
      entries.add(i, j, value);
      if (symmetry !== "general" && i !== j)
        entries.add(j, i, symmetry === "symmetric" ? value : -value);
    }
  }
  if (count === banner.entries)
    return { description: "a Matrix Market matrix", height, width, entries };
  throw refusal(
    file.name,
    `the file is cut short: it has ${figure(count)} of its ${figure(banner.entries)} entries`,
  );
}

function position(row: Tokenizer, cell: number, size: number): number {
  const number = cellNumber(row, cell, POINT);
  if (Number.isInteger(number) && number >= 1 && number <= size) return number - 1;
  throw refusal(
    row.place(),
    `${quoted(row.text(cell))} is not a ${cell ? "column" : "row"} from 1 to ${figure(size)}`,
  );
}
