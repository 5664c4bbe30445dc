import { checkOutputPath, writeAtomically } from "./atomic.ts";
import { outputFormat, recordText } from "./records.ts";

/** The nearest pick of each row from `start` on: its index, or -1 for none. */
export interface AssignmentChunk {
  start: number;
  nearest: Int32Array;
  distance: Float64Array;
  ids?: string[];
}

/** For use before the job runs. */
export async function checkAssignmentsPath(path: string, inputs: string[]): Promise<void> {
  outputFormat(path);
  await checkOutputPath(path, inputs);
}

/** Writes one row for each row of the input. The ids of `picks` name the nearest pick too. */
export async function writeAssignments(
  path: string,
  chunks: AsyncIterable<AssignmentChunk>,
  picks: { index: number; id?: string }[] = [],
): Promise<void> {
  const format = outputFormat(path);
  const pickIds = new Map(
    picks.flatMap(({ index, id }) => (id === undefined ? [] : [[index, id]])),
  );
  const iterator = chunks[Symbol.asyncIterator]();
  try {
    // The first chunk shows whether the rows have ids.
    let next = await iterator.next();
    const hasIds = !next.done && next.value.ids !== undefined;
    const names = [
      "index",
      ...(hasIds ? ["id"] : []),
      "nearest",
      ...(pickIds.size > 0 ? ["nearest_id"] : []),
      "distance",
    ];
    const blocks = async function* (): AsyncGenerator<unknown[][]> {
      for (; !next.done; next = await iterator.next()) {
        const { start, nearest, distance, ids } = next.value;
        yield Array.from(nearest, (pick, row) => [
          start + row,
          ...(ids ? [ids[row]] : []),
          pick < 0 ? null : pick,
          ...(pickIds.size > 0 ? [pickIds.get(pick)] : []),
          distance[row],
        ]);
      }
    };
    await writeAtomically(path, recordText(format, names, blocks()));
  } finally {
    await iterator.return?.();
  }
}
