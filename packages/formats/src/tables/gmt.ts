import type { ReadContext } from "../base/context.ts";
import { refusal } from "../base/messages.ts";
import type { InputFile } from "../io/file.ts";
import { type Line, lineBlocks } from "../text/lines.ts";
import { blockCursor, type Table } from "./table.ts";

/** Enrichr's libraries put a weight after each gene, as in `TP53,1.0`. */
const WEIGHT = /,-?\d+(\.\d+)?(e[-+]?\d+)?$/i;

/** Gene sets: on each line a name, a description and the genes, with tabs between them. */
export async function gmtTable(file: InputFile, context: ReadContext): Promise<Table> {
  const place = ({ number }: Line): string => `${file.name}, line ${number}`;
  const geneOf = (cell: string): string => {
    if (WEIGHT.test(cell)) context.notice(`${file.name}: the weights after genes are left out`);
    return cell.replace(WEIGHT, "");
  };
  const rowOf = (line: Line): unknown[] => {
    const [name, description, ...genes] = line.text.split("\t").map(unquoted);
    if (description === undefined)
      throw refusal(place(line), "expected a name, a description and genes, with tabs between");
    return [name, description, genes.filter(Boolean).map(geneOf)];
  };
  return {
    name: file.name,
    description: "GMT",
    names: ["name", "description", "genes"],
    named: true,
    defaults: { columns: ["genes"], idColumn: "name" },
    async *cursors() {
      for await (const block of lineBlocks(file, context)) {
        const lines = block.filter(({ text }) => !/^#[^\t]*\t*$/.test(text));
        const rows = lines.map(rowOf);
        yield blockCursor(
          rows.length,
          (row, column) => rows[row][column],
          (row) => place(lines[row]),
        );
      }
    },
  };
}

/** Spreadsheets quote a cell that has a comma, even between tabs. */
function unquoted(cell: string): string {
  const inner = /^"(.*)"$/.exec(cell.trim())?.[1];
  return (inner?.replaceAll('""', '"') ?? cell).trim();
}
