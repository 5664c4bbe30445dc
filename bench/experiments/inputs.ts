import { basename } from "node:path";
import { type Batch, type Dataset, InputError, type ReadRequest } from "@greedi/core";
import { openDataset } from "@greedi/formats";
import type { SetInstance, VectorInstance } from "@greedi/instances";

/** A generated instance as an input. Its groups are the one column that can be asked for. */
export function datasetOf(instance: SetInstance | VectorInstance, name = "generated"): Dataset {
  async function* read({ columns }: ReadRequest): AsyncGenerator<Batch> {
    const groups = "groups" in instance ? instance.groups : undefined;
    let start = 0;
    for (const rows of instance.chunks()) {
      const labels = (): string[] =>
        Array.from({ length: rows.count }, (_, row) => String(groups?.of(start + row)));
      yield { rows, columns: columns.map(labels) };
      start += rows.count;
    }
  }
  return { name, read };
}

/**
 * From `LABEL=PATH` or `PATH`. The page shows the label or the file's name, and never its folder.
 */
export function labelledFile(argument: string): Dataset {
  const at = argument.indexOf("=");
  const path = argument.slice(at + 1);
  const file = openDataset(path);
  return {
    name: at > 0 ? argument.slice(0, at) : basename(path),
    read: (request) => file.read(request),
  };
}

export async function readSets(dataset: Dataset): Promise<number[][]> {
  const sets: number[][] = [];
  for await (const { rows } of dataset.read({ columns: [], prefer: "sets" })) {
    if (rows.kind !== "sparse") throw new InputError(`${dataset.name}: holds vectors, not sets`);
    for (let row = 0; row < rows.count; row++)
      sets.push([...rows.items.subarray(rows.offsets[row], rows.offsets[row + 1])]);
  }
  return sets;
}
