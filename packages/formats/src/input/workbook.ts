// A sheet of an Excel workbook is read as the CSV file that Excel would save, but with every digit
// of its numbers. So titles, headers, gaps and edge lists follow the same rules in both.
import { UsageError } from "@greedi/core";
import type { Entry } from "yauzl";
import type { ReadContext } from "../base/context.ts";
import { LIMITS } from "../base/limits.ts";
import { explained, listed, quoted, refusal } from "../base/messages.ts";
import type { ReadOptions } from "../base/options.ts";
import { firstBytes, type InputFile, storedFile } from "../io/file.ts";
import { type Handle, readRange, spool } from "../io/handle.ts";
import { openZip } from "../io/zip.ts";
import { typedText } from "../tables/typed-text.ts";
import { folded } from "../text/folded.ts";

const ZIP_MARK = "PK\x03\x04";
const DAMAGED = "the Excel workbook is damaged, cut short or of a kind that cannot be read";
/** Excel's day 0. A time of day without a date falls on it. */
const DAY_ZERO = "1899-12-30T";

interface Sheet {
  name: string;
  text: Handle;
}

/** An input is opened several times, and parsing a workbook is slow. */
const parsed = new WeakMap<InputFile, Promise<Sheet[]>>();

/** Workbooks as text files, with the options for reading those. Undefined for other files. */
export async function sheetsAsText(
  files: InputFile[],
  context: ReadContext,
): Promise<{ files: InputFile[]; context: ReadContext } | undefined> {
  if (!(await isWorkbook(files[0]))) return undefined;
  const { format } = context.options;
  const sheets: InputFile[] = [];
  for (const file of files) {
    if (!(await isWorkbook(file)))
      throw refusal(file.name, `its format is not that of ${files[0].name}`);
    sheets.push(await sheetFile(file, context));
  }
  const options: ReadOptions = {
    ...context.options,
    format: format === "xlsx" ? undefined : format,
    delimiter: ",",
    decimal: ".",
    encoding: undefined,
  };
  return { files: sheets, context: { ...context, options, isSheet: true } };
}

/** Workbooks and NumPy's .npz files are both zip archives. */
async function isWorkbook(file: InputFile): Promise<boolean> {
  if ((await firstBytes(file, ZIP_MARK.length)).toString("latin1") !== ZIP_MARK) return false;
  return (await entriesOf(file)).some(({ fileName }) => fileName === "xl/workbook.xml");
}

async function entriesOf(file: InputFile): Promise<Entry[]> {
  const handle = await file.open();
  try {
    const entries: Entry[] = [];
    for await (const entry of (await openZip(handle)).eachEntry()) entries.push(entry);
    return entries;
  } catch (error) {
    throw explained(error, file.name, "the zip archive is damaged or cut short");
  } finally {
    handle.close();
  }
}

/** The sheet that the options name, or else the first one with data, as a CSV file. */
async function sheetFile(file: InputFile, context: ReadContext): Promise<InputFile> {
  if (!parsed.has(file)) parsed.set(file, sheetsOf(file));
  const sheets = await (parsed.get(file) as Promise<Sheet[]>);
  const wanted = context.options.sheet;
  const names = (some: Sheet[]): string => listed(some.map(({ name }) => quoted(name)));
  const filled = sheets.filter(({ text }) => text.size > 0);
  const sheet =
    wanted === undefined
      ? (filled[0] ?? sheets[0])
      : (sheets.find(({ name }) => folded(name) === folded(wanted)) ?? sheets[Number(wanted) - 1]);
  if (!sheet) {
    const lack = `${file.name} has no sheet ${quoted(wanted ?? "")}`;
    throw new UsageError(`${lack}; its sheets are ${names(sheets)}`);
  }
  if (wanted === undefined && filled.length > 1) {
    const choice = `only the sheet ${quoted(sheet.name)} is read, not ${names(filled.slice(1))}`;
    context.warn(`${file.name}: ${choice}; --sheet names the input's sheet`);
  }
  const name = `${file.name}, sheet ${quoted(sheet.name)}`;
  if (sheet.text.size === 0) throw refusal(name, "it is empty");
  return storedFile({ ...file, name, size: sheet.text.size, open: async () => sheet.text });
}

async function sheetsOf(file: InputFile): Promise<Sheet[]> {
  if ((await entriesOf(file)).some(({ uncompressedSize }) => uncompressedSize > LIMITS.sheetBytes))
    throw refusal(file.name, "a sheet is larger than the limit of 500 MiB; save it as CSV");
  const { default: readWorkbook } = await import("read-excel-file/node");
  const handle = await file.open();
  try {
    const workbook = await readWorkbook(await readRange(handle, 0, handle.size), { trim: false });
    const sheets: Sheet[] = [];
    for (const { sheet, data } of workbook)
      sheets.push({ name: sheet, text: await spool(file.name, csvChunks(data)) });
    return sheets;
  } catch (error) {
    throw explained(error, file.name, DAMAGED);
  } finally {
    handle.close();
  }
}

async function* csvChunks(rows: unknown[][]): AsyncGenerator<Buffer> {
  const rowsPerChunk = 1000;
  for (let start = 0; start < rows.length; start += rowsPerChunk) {
    const lines = rows.slice(start, start + rowsPerChunk).map((row) => row.map(csvCell).join(","));
    yield Buffer.from(`${lines.join("\n")}\n`);
  }
}

function csvCell(cell: unknown): string {
  if (typeof cell === "string") return `"${cell.replaceAll('"', '""')}"`;
  if (!(cell instanceof Date)) return String(cell ?? "");
  // Excel stores fractions of a day, which the library cuts off up to a millisecond early.
  const millis = Math.round(cell.getTime() / 10) * 10;
  const text = typedText({ kind: "timestamp", digits: 3, isUtc: false }, millis);
  return text.startsWith(DAY_ZERO) ? text.slice(DAY_ZERO.length) : text.replace(/T00:00:00$/, "");
}
