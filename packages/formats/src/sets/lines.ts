import type { ReadContext } from "../base/context.ts";
import { counted, quoted } from "../base/messages.ts";
import { rangesOfParts } from "../base/ranges.ts";
import { firstHashtagLine, headingRows, isHashtag } from "../guesses/item-lines.ts";
import { JOINED_LINES } from "../guesses/rows.ts";
import { type InputFile, nameOf } from "../io/file.ts";
import { SetBuilder } from "../items/builder.ts";
import { Items } from "../items/items.ts";
import { textSample } from "../tables/delimited.ts";
import type { Reader } from "../tables/reader.ts";
import { lineRanges } from "../text/line-ranges.ts";
import { body, type Sample } from "../text/sample.ts";
import { SPACE, type Syntax, TAB, type Tokenizer, tokenize } from "../text/tokenizer.ts";
import { wholeRowAdder } from "./whole-rows.ts";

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
  // A task reads many ranges of one file.
  let last: { file: InputFile; sample: Sample } | undefined;
  return {
    items,
    itemName: (item) => items.name(item),
    ranges: (bytes) => rangesOfParts(files, (file) => lineRanges(file, context, bytes)),
    async *batches(range) {
      const sets = new SetBuilder(items);
      const addWholeRows = wholeRowAdder(items, sets);

      for (const file of range ? [files[range.part]] : files) {
        let comments = 0;
        let joined: string | undefined;
        if (last?.file !== file) last = { file, sample: await textSample(file, context) };
        const { sample } = last;
        const syntax = itemSyntax(file.name, sample, headingRows(sample), context);
        const hashtagLine = firstHashtagLine(sample);
        const fill = (row: Tokenizer): boolean => {
          while (!sets.isFull()) {
            if (syntax.delimiter === SPACE) addWholeRows(row.piece, row.end);

            if (!row.next()) return sets.isFull();
            if (row.innerLines > 0) joined ??= row.place();
            // Whether it is a comment depends on its line's number.
            if (row.isComment) range?.doubt?.();
            if (row.isComment && !(row.line >= hashtagLine && isHashtag(row.text(0)))) comments++;
            else addRow(row, items, sets);
          }
          return true;
        };
        for await (const row of tokenize(file, context, syntax, range)) {
          while (fill(row)) yield { rows: sets.take(), columns: [] };
        }
        if (joined && !context.options.quotes) context.warn(`${joined}: ${JOINED_LINES}`);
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

/** The delimiter of a file of items or nodes, and the lines above its data: `heading` by guess. */
export function itemSyntax(
  name: string,
  sample: Sample,
  heading: number,
  context: ReadContext,
): Syntax {
  const { header, format, delimiter } = context.options;
  const above = sample.rows.slice(0, header === undefined ? heading : Number(header));
  for (const { line, cells } of header ? [] : above) {
    const text = quoted(cells.join(" ").trim());
    context.notice(
      `${name}, line ${line}: skipped as a title or header: ${text} (--no-header keeps it)`,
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
    skipLines: above.at(-1)?.lastLine ?? sample.syntax.skipLines,
  };
}
