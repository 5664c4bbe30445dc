// Which lines of a file of sets or edges are no data.
import { body, type Sample, type SampleRow } from "../text/sample.ts";

const ITEMS_NAME = /^((item|product)\W?(s|\(s\)|_?\d+)|tags|genres|keywords)$/i;
const EDGE_NAME = /^(source|target|from|to|src|dst|weight|node\W?_?[12ab])$/i;

function isHeaderCell(cell: string): boolean {
  return ITEMS_NAME.test(cell) || EDGE_NAME.test(cell);
}

/**
 * Rows of words above rows of numbers, names such as item1 or source, or one cell set apart by a
 * blank line.
 */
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
  const isHeader = rows.length > title + 1 && filled(rows[title]).every(isHeaderCell);
  return isHeader && !occursLater(rows, title) ? title + 1 : title;
}

/** Whether a later row has one of this row's cells, or cells like a header's too. */
function occursLater(rows: SampleRow[], row: number): boolean {
  const own = new Set(rows[row].cells.filter(Boolean));
  return rows
    .slice(row + 2)
    .some(({ cells }) => cells.some((cell) => own.has(cell) || isHeaderCell(cell)));
}

/**
 * The first line at which `#tag` is an item and no comment. Among numbers it never is. Among names
 * it is below the first row, and above it too if the rows have such items.
 */
export function firstHashtagLine({ rows, lines }: Sample): number {
  const [first] = rows;
  if (!first) return lines.every(({ cells }) => isHashtag(cells[0])) ? 1 : Infinity;
  const later = lines.filter(({ line }) => line >= first.line);
  if (body(rows).every(({ cells }) => cells.every((cell) => /^[-\d.e]*$/.test(cell))))
    return Infinity;
  return later.some(({ cells }) => cells.some(isHashtag)) ? 1 : first.line;
}

export function isHashtag(cell: string): boolean {
  return /^#[^\s#]/.test(cell);
}
