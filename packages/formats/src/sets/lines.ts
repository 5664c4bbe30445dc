import type { ReadContext } from "../base/context.ts";
import { counted, quoted } from "../base/messages.ts";
import { type InputFile, nameOf } from "../io/file.ts";
import { SetBuilder } from "../items/builder.ts";
import { Items } from "../items/items.ts";
import { textSample } from "../tables/delimited.ts";
import type { Reader } from "../tables/reader.ts";
import { body, type Sample, type SampleRow } from "../text/sample.ts";
import { SPACE, type Syntax, TAB, type Tokenizer, tokenize } from "../text/tokenizer.ts";
import { addWholeRows } from "./whole-rows.ts";

/** A set on each line: FIMI's `sets`, or `baskets` of names. */
export function lineSetReader(files: InputFile[], context: ReadContext): Reader {
  let hasRespelled = false;
  const onRespelled = (first: string, other: string): void => {
    const rule =
      "names that differ only in case or spacing are one item (--format sets keeps them apart)";
    if (!hasRespelled)
      context.notice(
        `${nameOf(files)}: ${quoted(other)} is read as ${quoted(first)}, since ${rule}`,
      );
    hasRespelled = true;
  };
  const items = new Items(
    nameOf(files),
    context.options.format === "baskets" ? onRespelled : undefined,
  );
  context.notice(`${nameOf(files)}: read as sets, one on each line`);
  return {
    itemName: (item) => items.name(item),
    async *batches() {
      const sets = new SetBuilder(items);

      for (const file of files) {
        let comments = 0;
        const syntax = await itemSyntax(file, context);
        const fill = (row: Tokenizer): boolean => {
          while (!sets.isFull()) {
            if (syntax.delimiter === SPACE) addWholeRows(row.piece, row.end, items, sets);

            if (!row.next()) return sets.isFull();
            if (row.isComment) comments++;
            else addRow(row, items, sets);
          }
          return true;
        };
        for await (const row of tokenize(file, context, syntax)) {
          while (fill(row)) yield { rows: sets.take(), columns: [] };
        }
        if (comments > 0)
          context.notice(`${file.name}: skipped ${counted(comments, "comment")} starting with #`);
      }
      if (sets.count > 0) yield { rows: sets.take(), columns: [] };
    },
  };
}

function addRow(row: Tokenizer, items: Items, sets: SetBuilder): void {
  for (let cell = 0; cell < row.count; cell++) {
    const item = items.ofCell(row, cell);
    if (item >= 0) sets.add(item);
  }
  sets.endRow();
}

/** The delimiter of a file of items or nodes, and the lines above its data. */
export async function itemSyntax(file: InputFile, context: ReadContext): Promise<Syntax> {
  const sample = await textSample(file, context);
  const { header, format, delimiter } = context.options;
  const above = sample.rows.slice(0, header === undefined ? headingRows(sample) : Number(header));
  for (const { line, cells } of header ? [] : above) {
    const text = quoted(cells.join(" ").trim());
    context.notice(
      `${file.name}, line ${line}: skipped as a title or header: ${text} (--no-header keeps it)`,
    );
  }
  // Tabs and spaces are often mixed, and only a name can have a space inside.
  const hasNames =
    format !== "sets" &&
    !body(sample.rows).every(({ cells }) => cells.every((cell) => /^[-\d.e]*$/.test(cell)));
  const isBlankSeparated = delimiter === undefined && sample.syntax.delimiter === TAB && !hasNames;
  return {
    ...sample.syntax,
    delimiter: isBlankSeparated ? SPACE : sample.syntax.delimiter,
    skipLines: above.at(-1)?.line ?? sample.syntax.skipLines,
  };
}

const HEADER_CELL =
  /^((item|product)\W?(s|\(s\)|_?\d+)|source|target|from|to|src|dst|weight|node\W?_?[12ab])$/i;

/** Rows of words above rows of numbers, names such as item1 or source, or one cell set apart by a blank line. */
export function headingRows({ rows }: Sample): number {
  const filled = ({ cells }: SampleRow): string[] => cells.filter(Boolean);
  const isNumbers = (row: SampleRow): boolean =>
    filled(row).every((cell) => /^[-\d.]+$/.test(cell));
  const firstNumbers = rows.findIndex(isNumbers);
  if (
    firstNumbers >= 0 &&
    firstNumbers <= 5 &&
    rows.length > 2 * firstNumbers &&
    rows.slice(firstNumbers).every(isNumbers)
  ) {
    return firstNumbers;
  }
  const isSetApart = rows.length > 3 && rows[1].line > rows[0].line + 1;
  const hasGaps = body(rows).some((row, i, all) => i > 0 && row.line > all[i - 1].line + 1);
  const title =
    isSetApart && !hasGaps && filled(rows[0]).length === 1 && !occursLater(rows, 0) ? 1 : 0;
  const isHeader =
    rows.length > title + 1 && filled(rows[title]).every((cell) => HEADER_CELL.test(cell));
  return isHeader && !occursLater(rows, title) ? title + 1 : title;
}

/** Whether a later row has one of this row's cells, or cells like a header's too. */
function occursLater(rows: SampleRow[], row: number): boolean {
  const own = new Set(rows[row].cells.filter(Boolean));
  return rows
    .slice(row + 2)
    .some(({ cells }) => cells.some((cell) => own.has(cell) || HEADER_CELL.test(cell)));
}
