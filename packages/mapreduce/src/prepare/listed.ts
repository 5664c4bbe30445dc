// Lists of elements may name them by id. They are looked up in the ids that were kept as the input
// was read, so it is not read again.
import type { ElementList, SearchedInput } from "@greedi/core";
import type { InputBlocks } from "./input-blocks.ts";

type Found = Awaited<ReturnType<SearchedInput["find"]>>;

async function search(
  blocks: InputBlocks,
  test: (id: string, index: number) => boolean,
): Promise<Found> {
  const found: Found = [];
  let index = 0;
  for await (const ids of blocks.ids()) {
    for (const id of ids) {
      if (test(id, index)) found.push({ index, id });
      index++;
    }
  }
  return found;
}

/** The indices in each list. */
export async function resolveLists(
  lists: (number[] | ElementList)[],
  blocks: InputBlocks,
  about: Pick<SearchedInput, "idColumn" | "notice" | "warn">,
): Promise<number[][]> {
  const { name, count, hasIds } = blocks;
  const input: SearchedInput = {
    name,
    count,
    hasIds,
    find: (test) => search(blocks, test),
    ...about,
  };
  const resolved: number[][] = [];
  for (const list of lists) resolved.push(Array.isArray(list) ? list : await list(input));
  return resolved;
}

/** The ids of these elements, if there are any and the input has ids. */
export async function idsOf(indices: number[], blocks: InputBlocks): Promise<string[] | undefined> {
  if (!blocks.hasIds || indices.length === 0) return undefined;
  const wanted = new Set(indices);
  const found = await search(blocks, (_, index) => wanted.has(index));
  const ids = new Map(found.map(({ index, id }) => [index, id]));
  return indices.map((index) => ids.get(index) as string);
}
