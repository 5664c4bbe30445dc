import { GreediError, UsageError } from "@greedi/core";
import { npyHeader } from "../arrays/npy-header.ts";
import type { Reading } from "../input/reading.ts";
import type { Source } from "../input/source.ts";
import { bytesPerValue, chosenElements } from "./elements.ts";

const TYPES = {
  1: ["u8", Uint8Array],
  4: ["f32", Float32Array],
  8: ["f64", Float64Array],
} as const;

function setsRefusal(path: string): UsageError {
  return new UsageError(`cannot write ${path}: sets do not fit in an array; use .csv or .jsonl`);
}

/** For use before the job runs. */
export async function checkVectors(path: string, source: Source): Promise<void> {
  let areSets = false;
  try {
    for await (const { rows } of (await source.reopen()).batches()) {
      areSets = !rows.values;
      break;
    }
  } catch (error) {
    // The job may read the input another way, and reports its faults itself.
    if (!(error instanceof GreediError)) throw error;
  }
  if (areSets) throw setsRefusal(path);
}

/** The features of these rows as a matrix, in the widest type that any of them was read in. */
export async function* npyBytes(
  path: string,
  reading: Reading,
  indices: number[],
): AsyncGenerator<Uint8Array> {
  const { elements, width } = await chosenElements(reading, indices);
  const [dtype, Values] = TYPES[bytesPerValue(elements) as keyof typeof TYPES];
  yield npyHeader(dtype, [elements.length, width]);
  for (const { values, items } of elements) {
    if (!values) throw setsRefusal(path);
    const row = new Values(width);
    for (let p = 0; p < values.length; p++) row[items ? items[p] : p] = values[p];
    yield new Uint8Array(row.buffer);
  }
}
