import { FLOAT64, INT64, TEXT } from "../tables/column-type.ts";
import { checkOutputPath, writeAtomically } from "./atomic.ts";
import { outputFormat, WRITERS } from "./formats.ts";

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

/**
 * Writes one row for each row of the input. `picks` are all the elements that can be nearest, the
 * initial ones too, and their ids fill `nearest_id`.
 */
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
    const columns = [
      { name: "index", type: INT64 },
      ...(hasIds ? [{ name: "id", type: TEXT }] : []),
      { name: "nearest", type: INT64 },
      ...(pickIds.size > 0 ? [{ name: "nearest_id", type: TEXT }] : []),
      { name: "distance", type: FLOAT64 },
    ];
    const blocks = async function* (): AsyncGenerator<unknown[][]> {
      for (; !next.done; next = await iterator.next()) {
        const { start, nearest, distance, ids } = next.value;
        yield Array.from(nearest, (pick, row) => [
          start + row,
          ...(ids ? [ids[row]] : []),
          pick < 0 ? null : pick,
          ...(pickIds.size > 0 ? [pickIds.get(pick)] : []),
          Number.isFinite(distance[row]) ? distance[row] : null,
        ]);
      }
    };
    await writeAtomically(path, WRITERS[format]({ columns, blocks: blocks() }));
  } finally {
    await iterator.return?.();
  }
}
