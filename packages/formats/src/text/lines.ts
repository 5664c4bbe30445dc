import type { ReadContext } from "../base/context.ts";
import type { InputFile } from "../io/file.ts";
import { endOfLines, pieces } from "./pieces.ts";

export interface Line {
  /** From 1. */
  number: number;
  text: string;
}

/** The lines that are not blank, a block at a time, for formats that know no quotes. */
export async function* lineBlocks(file: InputFile, context: ReadContext): AsyncGenerator<Line[]> {
  const { skipLines = 0 } = context.options;
  for await (const piece of pieces(file, context)) {
    piece.used = endOfLines(piece);
    const texts = piece.bytes.toString("utf8", 0, piece.used).split(/\r\n|\r|\n/);
    const lines = texts.slice(0, -1).map((text, i) => ({ number: piece.line + i, text }));
    piece.line += lines.length;
    yield lines.filter(({ number, text }) => number > skipLines && text.trim() !== "");
  }
}
