// Tasks that fetch a few elements, or store the ids.
import { type Elements, narrowed, take as takeRows, union } from "@greedi/core";
import { IDS_PER_BLOB, idsBlob } from "../blobs.ts";
import { type Block, elementsOf, overlap, type Span } from "./blocks.ts";
import type { ReadingHost } from "./host.ts";

/** Reading this much of a file costs no more than seeking past it. */
const GAP_BYTES = 2 ** 16;

/** The indices of a block in groups that are best read at once. */
function runsOf(block: Block, indices: number[]): number[][] {
  const gap = typeof block.rows === "string" ? block.count : 1 + GAP_BYTES / block.rows.rowBytes;
  const runs: number[][] = [];
  for (const [place, index] of indices.entries()) {
    if (place === 0 || index - indices[place - 1] > gap) runs.push([]);
    runs[runs.length - 1].push(index);
  }
  return runs;
}

/** The elements with these indices, which are in rising order. The span has at least one block. */
export async function take(
  host: ReadingHost,
  { span, indices }: { span: Span; indices: Uint32Array },
): Promise<Elements> {
  const found: Elements[] = [];
  let next = 0;
  for (const block of span.blocks) {
    const own: number[] = [];
    while (indices[next] < block.start + block.count) own.push(indices[next++]);
    // Even an empty answer needs the rows' kind and width.
    for (const run of indices.length === 0 ? [[]] : runsOf(block, own)) {
      const [start = block.start] = run;
      const part = { ...span, start, end: (run.at(-1) ?? start) + 1, blocks: [block] };
      let place = 0;
      for await (const batch of elementsOf(part, host, { attributes: true })) {
        const rows: number[] = [];
        while (run[place] < batch.index[0] + batch.rows.count)
          rows.push(run[place++] - batch.index[0]);
        const taken = takeRows(batch, rows);
        found.push({ ...taken, rows: narrowed(taken.rows) });
      }
    }
  }
  return union(found);
}

/** Stores a span's ids where they can be found by index. It starts where a blob of ids does. */
export async function storeIds(host: ReadingHost, span: Span): Promise<null> {
  let ids: string[] = [];
  let index = span.start;
  for (const block of span.blocks) {
    await host.pause?.();
    const { from, to } = overlap(span, block);
    for (const id of (await host.read<string[]>(block.ids as string)).slice(from, to)) {
      ids.push(id);
      if (++index < span.end && ids.length < IDS_PER_BLOB) continue;
      await host.write(idsBlob(index - 1), ids);
      ids = [];
    }
  }
  return null;
}
