import type { ReadContext } from "../base/context.ts";
import { grown } from "../base/grown.ts";
import { LIMITS } from "../base/limits.ts";
import { counted, refusal } from "../base/messages.ts";
import type { RangeReading } from "../base/ranges.ts";
import type { InputFile } from "../io/file.ts";
import { CR, countLines, endOfLines, LF, type Piece, pieces } from "./pieces.ts";

export const TAB = 9;
export const COMMA_BYTE = 44;
/** As a delimiter, any run of spaces and tabs. */
export const SPACE = 32;
const QUOTE = 34;
const HASH = 35;
const PERCENT = 37;
const ZERO = 48;
const OPEN = 91;
const CLOSE = 93;
const INCOMPLETE = -1;
const LITERAL = -2;

export interface Syntax {
  delimiter: number;
  skipLines?: number;
  /** Lines that start with % are comments too. */
  percentComments?: boolean;
  /** Quotes, brackets and # are characters like any other. */
  literal?: boolean;
  /** With `false`, quotes are. */
  quotes?: boolean;
  /** A quote that is never closed is text, as suits a sample. */
  isLenient?: boolean;
  /** A line of delimiters alone, or of `""`, is a row. */
  hasEmptyRows?: boolean;
}

/**
 * Splits text into rows of cells. A cell is only a range of bytes until it is asked for, so that
 * millions of numbers are read with no string for each. Blank rows are skipped.
 */
export class Tokenizer {
  bytes: Buffer = Buffer.alloc(0);
  /** The number of cells in the current row. */
  count = 0;
  starts = new Int32Array(64);
  ends = new Int32Array(64);
  /** A cell's value if it is up to nine digits with no leading zero, otherwise -1. */
  wholes = new Int32Array(64);
  /** Where the current row starts. */
  line = 0;
  isComment = false;
  /** All its cells are blank. */
  isEmpty = false;
  piece!: Piece;
  /** Where the piece's whole lines end. */
  end = 0;
  /** Line ends inside the current row's quoted cells. */
  innerLines = 0;
  private rowStart = 0;
  private readonly name: string;
  private readonly syntax: Syntax;

  constructor(name: string, syntax: Syntax) {
    this.name = name;
    this.syntax = syntax;
  }

  load(piece: Piece): this {
    this.piece = piece;
    this.bytes = piece.bytes;
    this.end = endOfLines(piece);
    while (piece.line <= (this.syntax.skipLines ?? 0) && piece.used < this.end)
      this.pass(this.lineEnd(piece.used));
    return this;
  }

  /** Moves to the next row that is not a comment, if the piece holds all of it. */
  nextRow(): boolean {
    while (this.next()) if (!this.isComment) return true;
    return false;
  }

  /** Moves to the next row or comment. */
  next(): boolean {
    while (this.piece.used < this.end) {
      const first = this.bytes[this.piece.used];
      this.isComment =
        first === HASH ? !this.syntax.literal : first === PERCENT && !!this.syntax.percentComments;
      this.line = this.piece.line;
      this.innerLines = 0;
      this.rowStart = this.piece.used;
      const end = this.split(this.rowStart);
      if (end === INCOMPLETE) return false;
      this.piece.line += this.innerLines;
      this.pass(end);
      this.isEmpty = this.wholes[0] < 0 && this.isBlankFrom(0);
      if (!this.isEmpty) return true;
      if (this.syntax.hasEmptyRows && (this.count > 1 || first === QUOTE)) return true;
    }
    return false;
  }

  text(cell: number): string {
    const start = this.starts[cell];
    const text = this.bytes.toString("utf8", start, this.ends[cell]);
    return this.bytes[start - 1] === QUOTE ? text.replaceAll('""', '"') : text;
  }

  texts(): string[] {
    return Array.from({ length: this.count }, (_, cell) => this.text(cell));
  }

  /** The lines of the current row as they stand in the file. */
  rawLines(): string[] {
    const text = this.bytes.toString("utf8", this.rowStart, this.piece.used);
    return text.split(/\r\n?|\n/).slice(0, -1);
  }

  isBlankFrom(first: number): boolean {
    for (let cell = first; cell < this.count; cell++) {
      const lead = this.bytes[this.starts[cell]];
      if (this.starts[cell] === this.ends[cell]) continue;
      if ((lead > SPACE && lead < 0x80) || this.text(cell).trim() !== "") return false;
    }
    return true;
  }

  place(): string {
    return `${this.name}, line ${this.line}`;
  }

  /**
   * Returns the position of the row's line end. Every loop stops at a line end, and the piece ends
   * in one.
   */
  private split(from: number): number {
    const { bytes } = this;
    const { delimiter } = this.syntax;
    const spaced = delimiter === SPACE;
    const alternative = spaced ? TAB : delimiter;
    let p = from;
    let count = 0;
    let byte = bytes[p];
    if (spaced) while (byte === SPACE || byte === TAB) byte = bytes[++p];
    for (;;) {
      if (count === this.starts.length) this.grow();
      const start = p;
      let whole = 0;
      for (; (byte - ZERO) >>> 0 < 10; byte = bytes[++p])
        whole = (Math.imul(whole, 10) + byte - ZERO) | 0;
      const digits = p - start;
      const enclosed =
        digits === 0 && (byte <= QUOTE || byte === OPEN) ? this.enclosed(start, count) : LITERAL;
      if (enclosed === INCOMPLETE) return INCOMPLETE;
      if (enclosed === LITERAL) {
        while (byte !== delimiter && byte !== LF && byte !== alternative && byte !== CR)
          byte = bytes[++p];
        this.starts[count] = start;
        this.ends[count] = p;
      } else {
        p = enclosed;
        byte = bytes[p];
      }
      const isWhole =
        p - start === digits &&
        (digits === 1 || (digits > 1 && digits < 10 && bytes[start] !== ZERO));
      this.wholes[count++] = isWhole ? whole : -1;
      if (spaced) while (byte === SPACE || byte === TAB) byte = bytes[++p];
      if (byte === LF || byte === CR) break;
      if (!spaced) byte = bytes[++p];
    }
    this.count = count;
    return p;
  }

  /**
   * Takes a cell in quotes or brackets and returns where it ends. Marks that do not enclose a whole
   * cell are text.
   */
  private enclosed(start: number, cell: number): number {
    const { bytes } = this;
    const { delimiter, literal, quotes = true } = this.syntax;
    let open = start;
    while (bytes[open] === SPACE) open++;
    const quoted = quotes && bytes[open] === QUOTE;
    if (literal || (!quoted && bytes[open] !== OPEN)) return LITERAL;
    const close = quoted ? this.closingQuote(open) : this.closingBracket(open);
    if (close < 0) return close;
    let after = close + 1;
    if (delimiter !== SPACE) while (bytes[after] === SPACE) after++;
    const byte = bytes[after];
    if (byte !== delimiter && byte !== LF && byte !== CR && !(delimiter === SPACE && byte === TAB))
      return LITERAL;
    this.starts[cell] = quoted ? open + 1 : open;
    this.ends[cell] = quoted ? close : close + 1;
    if (quoted) this.innerLines += countLines(bytes, open, close);
    return after;
  }

  private closingQuote(open: number): number {
    const { bytes } = this;
    // A line such as "#1 Hits" may be a row, unlike one that starts with "# ".
    const isRemark = this.isComment && bytes[this.rowStart + 1] === SPACE;
    const oneLine = isRemark || this.syntax.delimiter === SPACE;
    for (let p = open + 1; p < this.end; p++) {
      if (bytes[p] === QUOTE && bytes[++p] !== QUOTE) return p - 1;
      if (oneLine && (bytes[p] === LF || bytes[p] === CR)) return LITERAL;
    }
    // Near the end of a sample, the closing quote may lie just beyond it.
    if (this.syntax.isLenient && (this.piece.last || open < this.end / 2)) return LITERAL;
    if (!this.piece.last) return INCOMPLETE;
    if (this.isComment) return LITERAL;
    const hint = "--no-quotes reads quotes as plain text";
    throw refusal(this.place(), `a quote is opened and never closed; ${hint}`);
  }

  private closingBracket(open: number): number {
    const { bytes } = this;
    let depth = 0;
    for (let p = open; bytes[p] !== LF && bytes[p] !== CR && depth <= LIMITS.nesting; p++) {
      if (bytes[p] === OPEN) depth++;
      else if (bytes[p] === CLOSE && --depth === 0) return p;
    }
    return LITERAL;
  }

  private lineEnd(from: number): number {
    let p = from;
    while (this.bytes[p] !== LF && this.bytes[p] !== CR) p++;
    return p;
  }

  private pass(lineEnd: number): void {
    this.piece.used =
      lineEnd + (this.bytes[lineEnd] === CR && this.bytes[lineEnd + 1] === LF ? 2 : 1);
    this.piece.line++;
  }

  private grow(): void {
    if (this.starts.length >= LIMITS.cells) {
      throw refusal(
        this.place(),
        `the row has more than the limit of ${counted(LIMITS.cells, "cell")}`,
      );
    }
    const size = Math.min(2 * this.starts.length, LIMITS.cells);
    this.starts = grown(this.starts, size);
    this.ends = grown(this.ends, size);
    this.wholes = grown(this.wholes, size);
  }
}

/** The same tokenizer, loaded with each piece of the file in turn. */
export async function* tokenize(
  file: InputFile,
  context: ReadContext,
  syntax: Syntax,
  range?: RangeReading,
): AsyncGenerator<Tokenizer> {
  const tokenizer = new Tokenizer(file.name, { skipLines: context.options.skipLines, ...syntax });
  for await (const piece of pieces(file, context, range)) yield tokenizer.load(piece);
  // The lines above the data go on into the next range.
  if (tokenizer.piece?.line <= (syntax.skipLines ?? 0)) range?.doubt?.();
}
