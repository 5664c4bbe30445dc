import {
  baseline,
  cost,
  embeddings,
  evaluate,
  generated,
  PYTHON,
  printHeader,
  printRow,
  select,
  timed,
} from "../measure.ts";

const MILLION = 1_000_000;

async function report(name: string, input: string, flags: string): Promise<void> {
  const run = await select(input, flags);
  const { algorithm, shards, loss, value } = run.output;
  printRow(name, `${algorithm}, ${shards}`, ...cost(run), loss ?? value);
}

/** The largest file is over 4 GB. A smaller generated file is the start of a larger one. */
export async function growth(): Promise<void> {
  printHeader("Rows × 128, k = 100", "Algorithm, shards", "Time", "Memory", "Loss");
  for (const rows of [10_000, 100_000, MILLION, 10 * MILLION]) {
    await report(rows.toLocaleString("en"), await embeddings(rows), "-k 100");
  }
  const sample = await timed<{ picks: number[] }>([
    PYTHON,
    baseline("facility_location.py"),
    await embeddings(10_000),
    "100",
  ]);
  const { loss } = await evaluate(await embeddings(MILLION), sample.output.picks);
  printRow("NumPy on 10,000, scored on 1,000,000", "", ...cost(sample), loss);
}

/** One task at a time, so that the process's memory is a task's. */
export async function limits(): Promise<void> {
  printHeader("Job", "Algorithm, shards", "Time", "Memory", "Loss or value");
  await report("100,000 × 128, Greedy", await embeddings(100_000), "-k 100 --algorithm greedy");
  await report(
    "1,000,000 × 128 in 64 MiB",
    await embeddings(MILLION),
    "-k 100 --memory 64MiB --threads 1",
  );
  const wide = await generated("clusters --rows 300000 --dimensions 3072");
  await report(
    "3.7 GB in one task",
    wide,
    "-k 10 --objective log-det --algorithm greedy --memory 14GiB",
  );
}

async function compareOptimizers(title: string, input: string, flags: string): Promise<void> {
  printHeader(title, "Algorithm, shards", "Time", "Memory", "Loss or value");
  for (const optimizer of ["lazy", "stochastic"])
    await report(optimizer, input, `${flags} --optimizer ${optimizer}`);
}

export async function optimizersOnPairs(): Promise<void> {
  await compareOptimizers(
    "facility-location, 100,000 × 128, k = 5,000",
    await embeddings(100_000),
    "-k 5000",
  );
}

export async function optimizersOnFeatures(): Promise<void> {
  const input = await generated("clusters --rows 10000 --dimensions 784 --type u8");
  await compareOptimizers(
    "feature-based, 10,000 × 784, k = 2,000",
    input,
    "-k 2000 --objective feature-based",
  );
}
