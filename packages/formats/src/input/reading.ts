import type { Batch } from "@greedi/core";
import type { ReadContext } from "../base/context.ts";
import { quoted } from "../base/messages.ts";
import { UnknownColumnError } from "../tables/names.ts";
import type { Reader } from "../tables/reader.ts";
import { columnName, type Table } from "../tables/table.ts";
import { type AttributedBatch, attributeColumn, withAttributes } from "./attributes.ts";
import { type Join, joinOf } from "./join.ts";
import { filledBatches } from "./missing.ts";

/** An input, and the table of attributes that may come with it. */
export interface Input {
  name: string;
  reader(context: ReadContext): Promise<Reader>;
  attributes?(context: ReadContext): Promise<Table>;
}

/** One reading of an input. */
export interface Reading {
  name: string;
  metric: ReadContext["metric"];
  reader: Reader;
  attributes?: Table;
  join?: Join;
  /** The name of the column that holds the elements' ids, in either table. */
  idColumn?: string;
  batches(): AsyncIterable<AttributedBatch>;
  /** Adds the attributes, if there are any, to the reader's batches when tasks have read those. */
  complete<R extends { count: number }>(batches: AsyncIterable<Batch<R>>): AsyncIterable<Batch<R>>;
}

export async function openReading(input: Input, context: ReadContext): Promise<Reading> {
  const { name } = input;
  const { metric } = context;
  const attributes = await input.attributes?.(context);
  if (!attributes) {
    const reader = await input.reader(context);
    const batches = () => filledBatches(reader, name, context);
    return { name, metric, reader, idColumn: reader.idColumn, batches, complete: (own) => own };
  }
  const { reader, join, idColumn } = await openBeside(attributes, input, context);
  const ids = attributeColumn(attributes, idColumn);
  if (join) {
    const column = quoted(attributes.names[join.column]);
    context.notice(`${attributes.name}: joined to ${name} on the column ${column}`);
  }
  const beside = { table: attributes, requests: context.columns, idColumn, join };
  return {
    name,
    metric,
    reader,
    attributes,
    join,
    idColumn: ids === undefined ? reader.idColumn : columnName(attributes, ids),
    batches: () => withAttributes(filledBatches(reader, name, context), name, beside),
    complete: (own) => withAttributes(own, name, beside),
  };
}

/**
 * Opens the input for the columns that the attributes lack. Which columns the two share is known
 * only once it is open, so that may take a second try. `idColumn` is in the answer if the ids must
 * come from the attributes.
 */
async function openBeside(
  attributes: Table,
  input: Input,
  context: ReadContext,
): Promise<{ reader: Reader; join?: Join; idColumn?: string }> {
  const isAttribute = (name?: string): boolean => attributeColumn(attributes, name) !== undefined;
  const columns = context.columns.filter(({ name }) => !isAttribute(name));
  const given = context.options.idColumn;
  let ownId = isAttribute(given) ? undefined : given;
  const open = (): Promise<Attempt> =>
    attempt(input, { ...context, options: { ...context.options, idColumn: ownId }, columns });
  try {
    let opened = await open();
    const { table } = opened.reader;
    const bothHaveIds =
      attributes.named && table?.named && attributeColumn(table, given) !== undefined;
    if (bothHaveIds && ownId === undefined) {
      ownId = given;
      opened = await open();
    }
    const join = joinOf(opened.reader, attributes);
    if (join?.inputColumn !== undefined) {
      columns.push({ name: join.inputColumn, type: "label" });
      opened = await open();
    }
    opened.accept();
    return { reader: opened.reader, join, idColumn: ownId === undefined ? given : undefined };
  } catch (error) {
    throw error instanceof UnknownColumnError ? error.alsoNotIn(attributes) : error;
  }
}

interface Attempt {
  reader: Reader;
  /** Until this is called, the reader's notices and warnings are held back. */
  accept(): void;
}

async function attempt(input: Input, context: ReadContext): Promise<Attempt> {
  let held: (() => void)[] | undefined = [];
  const holding =
    (say: (message: string) => void) =>
    (message: string): void => {
      if (held) held.push(() => say(message));
      else say(message);
    };
  const reader = await input.reader({
    ...context,
    notice: holding(context.notice),
    warn: holding(context.warn),
  });
  return {
    reader,
    accept() {
      for (const say of held ?? []) say();
      held = undefined;
    },
  };
}
