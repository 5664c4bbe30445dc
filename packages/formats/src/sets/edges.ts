import type { ReadContext } from "../base/context.ts";
import { refusal } from "../base/messages.ts";
import { type InputFile, nameOf } from "../io/file.ts";
import { Entries } from "../items/entries.ts";
import { Items } from "../items/items.ts";
import type { Reader } from "../tables/reader.ts";
import { tokenize } from "../text/tokenizer.ts";
import { itemSyntax } from "./lines.ts";
import { matrixMarketBanner } from "./matrix-market.ts";

/** Each node is the set of itself and its neighbours. Cells after the first two, such as weights, are ignored. */
export function edgeReader(files: InputFile[], context: ReadContext): Reader {
  const nodes = new Items(nameOf(files));
  const { directed } = context.options;
  context.notice(
    `${nameOf(files)}: read as ${directed ? "a directed" : "an undirected"} edge list; ids: the nodes`,
  );
  return {
    idColumn: "id",
    itemName: (node) => nodes.name(node),
    async *batches() {
      const covers = new Entries(false);
      let seen = 0;
      for (const file of files) {
        const banner = await matrixMarketBanner(file, context);
        const isOneWay = directed && (banner?.symmetry ?? "general") === "general";
        const syntax = await itemSyntax(file, context);
        for await (const row of tokenize(file, context, {
          ...syntax,
          ...(banner && { skipLines: banner.sizeLine }),
        })) {
          while (row.nextRow()) {
            const from = nodes.ofCell(row, 0);
            const to = row.count > 1 ? nodes.ofCell(row, 1) : -1;
            if (from < 0 || to < 0) throw refusal(row.place(), "an edge needs two nodes");
            for (; seen < nodes.count; seen++) covers.add(seen, seen);
            covers.add(from, to);
            if (!isOneWay) covers.add(to, from);
          }
        }
      }
      let start = 0;
      for (const rows of covers.batches(seen, seen)) {
        yield {
          rows,
          ids: Array.from({ length: rows.count }, (_, row) => nodes.name(start + row)),
          columns: [],
        };
        start += rows.count;
      }
    },
  };
}
