import type { ColumnRequest } from "@greedi/core";
import type { ReadOptions } from "./options.ts";

/** What one reading of an input is for. */
export interface ReadContext {
  options: ReadOptions;
  /** The columns wanted from the input itself. */
  columns: ColumnRequest[];
  prefer?: "sets" | "vectors";
  /** The features are a latitude and a longitude, in that order. */
  places?: boolean;
  /** Says what was done. */
  notice(message: string): void;
  /** Says that a guess could change the answer, and names the flag that settles it. */
  warn(message: string): void;
}

/** The reading of a file that comes beside the input, and so shares no option but the encoding. */
export function sideContext({
  options,
  notice,
  warn,
}: Pick<ReadContext, "options" | "notice" | "warn">): ReadContext {
  return { options: { encoding: options.encoding }, columns: [], notice, warn };
}
