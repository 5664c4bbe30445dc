import type { ReadContext } from "../base/context.ts";
import { counted, quoted, refusal } from "../base/messages.ts";
import { type Heading, headingOf } from "../guesses/header.ts";
import { LineJudge } from "../guesses/rows.ts";
import { extensionOf, type InputFile } from "../io/file.ts";
import { lineRanges } from "../text/line-ranges.ts";
import { cellNumber, type Marks } from "../text/numbers.ts";
import { marksOf, type Sample, sampleOf, usualDelimiter } from "../text/sample.ts";
import { type Tokenizer, tokenize } from "../text/tokenizer.ts";
import { type Cursor, positionNames, type Table } from "./table.ts";

const KINDS: Record<string, string> = {
  ",": "CSV",
  ";": "semicolon-separated values",
  "\t": "TSV",
  " ": "a space-separated table",
};

export function textSample(file: InputFile, context: ReadContext): Promise<Sample> {
  return sampleOf(file, context, usualDelimiter(context.options.format ?? extensionOf(file.name)));
}

export async function delimitedTable(file: InputFile, context: ReadContext): Promise<Table> {
  const sample = await textSample(file, context);
  const heading = headingOf(file.name, sample, context);
  const marks = marksOf(sample, context.options.decimal);
  for (const { line, cells } of heading.titles) {
    context.notice(
      `${file.name}, line ${line}: skipped as a title: ${quoted(cells.join(" ").trim())}`,
    );
  }
  const width = usedWidth(heading, sample);
  const syntax = {
    ...sample.syntax,
    hasEmptyRows: true,
    skipLines: Math.max(heading.lastLine, sample.syntax.skipLines ?? 0),
  };
  const delimiter = String.fromCharCode(syntax.delimiter);
  const textKind = KINDS[delimiter] ?? `values separated by ${quoted(delimiter)}`;
  const kind = context.isSheet ? "an Excel sheet" : textKind;
  const header = heading.names ? "with a header" : "with no header";
  return {
    name: file.name,
    description: `${kind} ${header}${marks["."] === "thousands" ? " and decimal commas" : ""}`,
    names: heading.names?.slice(0, width) ?? positionNames(width),
    named: heading.names !== undefined,
    isText: true,
    ranges: (bytes) => lineRanges(file, context, bytes),
    async *cursors(_, range) {
      const judge = new LineJudge(heading.numeric, syntax.delimiter, context);
      let cursor: LineCursor | undefined;
      for await (const row of tokenize(file, context, syntax, range)) {
        cursor ??= new LineCursor(row, marks, width, heading, judge);
        yield cursor;
      }
      // A row in a later range would make that a warning.
      if (judge.firstEmpty) range?.doubt?.();
      if (judge.comments > 0)
        context.notice(
          `${file.name}: skipped ${counted(judge.comments, "comment")} among the rows`,
        );
    },
  };
}

/** Spreadsheets often save empty columns to the right of the data. */
function usedWidth({ width, names, lastLine }: Heading, { lines }: Sample): number {
  const rows = [
    names ?? [],
    ...lines.filter(({ line }) => line > lastLine).map(({ cells }) => cells),
  ];
  return Math.min(width, Math.max(...rows.map((cells) => cells.findLastIndex(Boolean) + 1)));
}

class LineCursor implements Cursor {
  readonly marks: Marks;
  private readonly row: Tokenizer;
  private readonly width: number;
  private readonly heading: Heading;
  private readonly judge: LineJudge;

  constructor(row: Tokenizer, marks: Marks, width: number, heading: Heading, judge: LineJudge) {
    this.row = row;
    this.marks = marks;
    this.width = width;
    this.heading = heading;
    this.judge = judge;
  }

  next(): boolean {
    const { row, width } = this;
    while (row.next()) {
      if (!this.judge.isRow(row)) continue;
      if (row.count === width || (row.count > width && row.isBlankFrom(width))) return true;
      const above = this.heading.names ? "the header" : "the first row";
      const hint =
        row.innerLines > 0
          ? "a quote joins it to later lines, and --no-quotes reads quotes as plain text"
          : "--format baskets reads rows of items, and --skip-lines skips a title";
      throw refusal(
        row.place(),
        `the row has ${counted(row.count, "column")}, but ${above} has ${width} (${hint})`,
      );
    }
    return false;
  }

  value(column: number): string {
    return this.row.text(column);
  }

  number(column: number): number {
    return cellNumber(this.row, column, this.marks);
  }

  place(): string {
    return this.row.place();
  }
}
