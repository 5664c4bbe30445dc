import { UsageError } from "@greedi/core";
import { listed, printable, quoted } from "../base/messages.ts";
import { wordsOf } from "../guesses/names.ts";
import { namedPlace } from "../guesses/places.ts";
import { folded } from "../text/folded.ts";
import type { Table } from "./table.ts";

type Named = Pick<Table, "name" | "names" | "named">;

/** The latitude and the longitude, in that order, if the names show them among these columns. */
export function placeColumns(table: Named, columns: number[]): number[] | undefined {
  const named = columns.map((column) => ({ column, words: wordsOf(table.names[column]) }));
  return namedPlace(named)?.map(({ column }) => column);
}

/** By name, or by 1-based position where no column has that name. */
export function findColumn(table: Named, name: string): number | undefined {
  for (const form of [(text: string): string => text, folded]) {
    const wanted = form(name);
    const matches = table.names.flatMap((candidate, column) =>
      form(candidate) === wanted ? [column] : [],
    );
    if (matches.length === 1) return matches[0];
    if (matches.length > 1) {
      const positions = matches.map((column) => column + 1).join(" and ");
      throw new UsageError(
        `${table.name}: columns ${positions} are all called ${quoted(name)}; give a position`,
      );
    }
  }
  return /^[1-9]\d*$/.test(name) && Number(name) <= table.names.length
    ? Number(name) - 1
    : undefined;
}

export function requireColumn(table: Named, name: string, purpose: string): number {
  const column = findColumn(table, name);
  if (column !== undefined) return column;
  throw new UnknownColumnError(
    `${table.name} has no column ${quoted(name)} for ${purpose}; ${knownColumns(table)}`,
    name,
  );
}

export class UnknownColumnError extends UsageError {
  /** The name that was asked for. */
  readonly column: string;

  constructor(message: string, column: string) {
    super(message);
    this.column = column;
  }

  alsoNotIn(attributes: Named): UsageError {
    return new UsageError(
      `${this.message}. As for ${attributes.name}, ${knownColumns(attributes)}`,
    );
  }
}

function knownColumns(table: Named): string {
  if (!table.named) return `it has no header, so its columns are 1 to ${table.names.length}`;
  const names = table.names.map((_, column) => shortName(table, column));
  return `its columns are ${listed(names, 30)}`;
}

/** Names, positions and ranges of positions, without repeats. */
export function requireColumns(table: Named, names: string[], purpose: string): number[] {
  const columns = names.flatMap((name) => {
    const [from, to] = /^(\d+)-(\d+)$/.exec(name)?.slice(1).map(Number) ?? [];
    const isRange =
      from >= 1 && from <= to && to <= table.names.length && !table.names.includes(name);
    return isRange
      ? Array.from({ length: to - from + 1 }, (_, i) => from - 1 + i)
      : requireColumn(table, name, purpose);
  });
  return [...new Set(columns)];
}

/** A column with no name goes by its position. */
export function shortName(table: Named, column: number): string {
  return printable(table.names[column].slice(0, 60)) || String(column + 1);
}

/** The same, as a shell takes it after a flag. */
export function flagValue(table: Named, column: number): string {
  const name = table.names[column];
  if (/^\w[\w.-]*$/.test(name)) return name;
  return /^\w[^',\p{Cc}]{0,60}$/u.test(name) ? `'${name}'` : String(column + 1);
}

export function columnLabel(table: Named, column: number): string {
  return `column ${table.named && table.names[column] ? quoted(table.names[column]) : column + 1}`;
}
