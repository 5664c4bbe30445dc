// Edge lists, in text or in any table. Each node is the set of itself and its neighbours.
import { UsageError } from "@greedi/core";
import type { ReadContext } from "../base/context.ts";
import { counted, refusal } from "../base/messages.ts";
import { doubtLoneEdge, endsOf, guessEnds, hasEdgeHeader, isEdgeTable } from "../guesses/edges.ts";
import { headingRows } from "../guesses/item-lines.ts";
import { type InputFile, nameOf } from "../io/file.ts";
import { Entries } from "../items/entries.ts";
import { Items } from "../items/items.ts";
import { textSample } from "../tables/delimited.ts";
import { requireColumns } from "../tables/names.ts";
import type { Reader } from "../tables/reader.ts";
import { eachRow, positionNames, type Table } from "../tables/table.ts";
import { textOf } from "../tables/values.ts";
import { tokenize } from "../text/tokenizer.ts";
import { itemSyntax } from "./lines.ts";
import { matrixMarketBanner } from "./matrix-market.ts";

const SAMPLE_ROWS = 20;
/** The two ends, a weight and a time. */
const MOST_ARRAY_COLUMNS = 4;

class Graph {
  readonly nodes: Items;
  readonly covers = new Entries(false);
  /** The number of edges that touch either end of the first. */
  nearFirst = 0;
  private seen = 0;

  constructor(name: string) {
    this.nodes = new Items(name);
  }

  /** A node is -1 where its cell is blank. */
  add(from: number, to: number, isOneWay: boolean, row: { place(): string }): void {
    if (from < 0 || to < 0) throw refusal(row.place(), "an edge needs two nodes");
    for (; this.seen < this.nodes.count; this.seen++) this.covers.add(this.seen, this.seen);
    this.covers.add(from, to);
    if (!isOneWay) this.covers.add(to, from);
    if (from < 2 || to < 2) this.nearFirst++;
  }
}

/** Lines of text are split here, and not as a table, since they may differ in their lengths. */
export function edgeReader(files: InputFile[], context: ReadContext): Reader {
  return graphReader(nameOf(files), context, async (graph) => {
    const { nodes } = graph;
    for (const file of files) {
      const banner = await matrixMarketBanner(file, context);
      const isOneWay = !!context.options.directed && (banner?.symmetry ?? "general") === "general";
      const sample = await textSample(file, context);
      const heading = Math.max(headingRows(sample), Number(hasEdgeHeader(sample, context)));
      const syntax = itemSyntax(file.name, sample, heading, context);
      if (banner) syntax.skipLines = banner.sizeLine;
      const above = sample.rows.filter(({ line }) => line <= (syntax.skipLines ?? 0));
      const rows = sample.rows.slice(above.length).map(({ cells }) => cells);
      const width = Math.max(2, rows[0]?.length ?? 0);
      const header = banner ? undefined : above.at(-1)?.cells;
      const named = header?.length === width;
      const columns = { name: file.name, named, names: named ? header : positionNames(width) };
      const [from, to] = banner ? [0, 1] : endColumns(columns, rows, context);
      for await (const row of tokenize(file, context, syntax)) {
        while (row.nextRow()) {
          const source = from < row.count ? nodes.ofCell(row, from) : -1;
          graph.add(source, to < row.count ? nodes.ofCell(row, to) : -1, isOneWay, row);
        }
      }
      if (files.length === 1 && above.length === 0 && graph.nearFirst === 1)
        doubtLoneEdge(file.name, sample, context);
    }
  });
}

export async function looksLikeEdges(table: Table, context: ReadContext): Promise<boolean> {
  if (!table.named || !endsOf(table.names)) return false;
  const [first] = await firstRows(table);
  return first !== undefined && isEdgeTable(table.names, first, context);
}

export function tableEdgeReader(table: Table, context: ReadContext): Reader {
  if (table.isMatrix && table.names.length > MOST_ARRAY_COLUMNS && !context.options.columns) {
    const cause = `it has ${counted(table.names.length, "column")}, but an edge list has a row`;
    throw refusal(table.name, `${cause} for each edge; transpose it, or pass --columns FROM,TO`);
  }
  return graphReader(table.name, context, async (graph) => {
    const ends = endColumns(table, await firstRows(table), context);
    await eachRow(
      table,
      (row) => {
        const [from, to] = ends.map((column) => {
          const name = textOf(row.value(column)).trim();
          return name === "" ? -1 : graph.nodes.ofName(name);
        });
        graph.add(from, to, !!context.options.directed, row);
      },
      ends,
    );
  });
}

async function firstRows(table: Table): Promise<string[][]> {
  const rows: string[][] = [];
  await eachRow(table, (row) => {
    rows.push(table.names.map((_, column) => textOf(row.value(column)).trim()));
    return rows.length < SAMPLE_ROWS;
  });
  return rows;
}

function endColumns(
  table: Pick<Table, "name" | "names" | "named">,
  firstRows: string[][],
  context: ReadContext,
): number[] {
  const { columns, excludeColumns = [] } = context.options;
  const excluded = requireColumns(table, excludeColumns, "--exclude-columns");
  const free = [...table.names.keys()].filter((column) => !excluded.includes(column));
  const names = table.named ? table.names : undefined;
  const ends = columns
    ? requireColumns(table, columns, "--columns")
    : guessEnds({ name: table.name, names, firstRows }, free, context);
  if (ends.length === 2) return ends;
  throw new UsageError(`${table.name}: an edge list needs two columns, as in --columns FROM,TO`);
}

function graphReader(
  name: string,
  context: ReadContext,
  load: (graph: Graph) => Promise<void>,
): Reader {
  const kind = context.options.directed ? "a directed" : "an undirected";
  context.notice(`${name}: read as ${kind} edge list; ids: the nodes`);
  let graph = new Graph(name);
  return {
    idColumn: "id",
    itemName: (node) => graph.nodes.name(node),
    async *batches() {
      graph = new Graph(name);
      await load(graph);
      const { nodes, covers } = graph;
      let start = 0;
      for (const rows of covers.batches(nodes.count, nodes.count)) {
        const ids = Array.from({ length: rows.count }, (_, row) => nodes.name(start + row));
        yield { rows, ids, columns: [] };
        start += rows.count;
      }
    },
  };
}
