// What stands above the rows of a text table: titles, a header, or nothing.
import type { ReadContext } from "../base/context.ts";
import { refusal } from "../base/messages.ts";
import { isMissingText, isNumber } from "../text/numbers.ts";
import { body, commonest, likelyRows, type Sample, type SampleRow, share } from "../text/sample.ts";
import { COMMA_BYTE, SPACE } from "../text/tokenizer.ts";
import { isHeaderRow } from "./header-row.ts";
import { isHashRow, isValue } from "./rows.ts";

const MOST_TITLE_ROWS = 20;

/** What stands above a table's data. */
export interface Heading {
  titles: SampleRow[];
  names?: string[];
  width: number;
  /** The data starts after this line. */
  lastLine: number;
  /** Whether each column holds numbers or vectors. */
  numeric: boolean[];
}

export function headingOf(name: string, sample: Sample, context: ReadContext): Heading {
  const { header } = context.options;
  const later = body(likelyRows(sample));
  const width = commonest(later.map(({ cells }) => cells.length));
  const numeric = Array.from({ length: width }, (_, column) => {
    const present = later
      .map(({ cells }) => cells[column] ?? "")
      .filter((cell) => !isMissingText(cell));
    return share(present.slice(0, 20), isValue) > 0.5;
  });
  const lines = sample.lines.filter(
    ({ isComment, cells }) =>
      !isComment || (isHashRow(cells, numeric) && (width > 1 || isMissingText(cells[0]))),
  );
  const isSpaced = sample.syntax.delimiter === SPACE;
  const isHeader = (row: number): boolean =>
    header ?? isHeaderRow(name, lines.slice(row), { numeric, isSpaced }, context);
  const start = titleCount(lines, width, sample, isHeader);
  const titles = lines.slice(0, start);
  const first = lines.at(start);
  if (!first) return { titles, width, lastLine: 0, numeric };
  const above = sample.lines[sample.lines.indexOf(first) - 1];
  if (isHeader(start)) {
    // R leaves out the name of its row names.
    const names = lacksFirstName(first, lines.slice(start + 1), width)
      ? ["", ...first.cells]
      : first.cells;
    return {
      titles,
      names,
      width: names.length,
      lastLine: first.lastLine,
      numeric,
    };
  }
  const isSplitNumber = ({ cells }: SampleRow): boolean => /^-?\d+,\d+$/.test(cells.join());
  const isUnderName =
    header === undefined &&
    sample.syntax.delimiter === COMMA_BYTE &&
    above?.line === first.line - 1;
  if (isUnderName && start === 1 && lines.slice(1).every(isSplitNumber)) {
    const flags = "pass --decimal , for one column, or --no-header for two";
    throw refusal(
      `${name}, line ${first.line}`,
      `${first.cells.join()} could be one number or two; ${flags}`,
    );
  }
  const names =
    header !== false && above?.isComment ? commentedNames(above, first.cells.length) : undefined;
  return { titles, names, width: first.cells.length, lastLine: above?.lastLine ?? 0, numeric };
}

/** NumPy's savetxt writes its header as a comment. A first column may also be called #. */
function commentedNames({ cells }: SampleRow, width: number): string[] | undefined {
  const names = cells[0] === "#" && cells.length > width ? cells.slice(1) : cells.slice();
  names[0] = names[0]?.replace(/^#\s*(?=\S)/, "");
  return names.length === width && width > 1 && !names.some(isValue) ? names : undefined;
}

function lacksFirstName(header: SampleRow, rows: SampleRow[], width: number): boolean {
  const firsts = new Set(rows.map(({ cells }) => cells[0]));
  const isShort = header.cells.length === width - 1 && width > 2 && rows.length > 1;
  return (
    isShort &&
    firsts.size === rows.length &&
    rows.every(({ cells }) => cells.length === width && cells.at(-1))
  );
}

/**
 * Titles are the rows above the first that fills the table's width. A short row of data is not a
 * title.
 */
function titleCount(
  lines: SampleRow[],
  width: number,
  sample: Sample,
  isHeader: (row: number) => boolean,
): number {
  const filled = ({ cells }: SampleRow): number => cells.filter(Boolean).length;
  const used = Math.max(...body(lines).map(filled));
  const spaced = sample.syntax.delimiter === SPACE;
  const start = lines.slice(0, MOST_TITLE_ROWS).findIndex((row, i) => {
    if (row.cells.length !== width) return false;
    if (spaced && lines[i + 1]?.cells.length === width && !lines[i + 1].cells.some(isValue))
      return lines.length < 3;
    return !row.cells[0] || isValue(row.cells[0]) || filled(row) > used / 2;
  });
  if (start <= 0) return 0;
  const titles = lines.slice(0, start);
  const [count, dimensions] = titles[0].cells.map(Number);
  // The first line of a word2vec file counts its words and dimensions.
  if (
    spaced &&
    start === 1 &&
    titles[0].cells.length === 2 &&
    count > 0 &&
    dimensions === width - 1
  ) {
    if (!body(lines).every(({ cells }) => isNumber(cells[0]))) return 1;
  }
  if (titles.some(({ cells }) => share(cells.filter(Boolean), isValue) > 0.5)) return 0;
  if (isHeader(start)) return start;
  if (lacksFirstName(titles[start - 1], lines.slice(start), width)) return start - 1;
  const isCaption = (row: SampleRow): boolean =>
    filled(row) === 1 || (spaced && !isValue(row.cells.at(-1) ?? ""));
  return titles.every(isCaption) ? start : 0;
}
