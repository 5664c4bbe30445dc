import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Result } from "@greedi/mapreduce";
import { startWorker } from "../../test/support/greedi.ts";
import { PrivateRedis } from "../../test/support/redis.ts";
import {
  CACHE,
  cost,
  embeddings,
  generated,
  printHeader,
  printRow,
  type Run,
  race,
  select,
} from "../measure.ts";

export const WORKERS_HEADER = [
  "Time",
  "Submitter",
  "Largest worker",
  "Redis",
  "Redis commands",
  "Loss or value",
];

function peakOf(pid?: number): number {
  return (
    (1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1])) / 1e6
  );
}

interface Places {
  store?: string;
  readFrom?: string;
}

type RunJob = (name: string, input: string, flags: string) => Promise<Run<Result>>;

/** Lends a new Redis and new workers of one thread each. Every job prints its row. */
async function withWorkers<T>(
  count: number,
  { store, readFrom }: Places,
  use: (runJob: RunJob) => Promise<T>,
): Promise<T> {
  const redis = await PrivateRedis.start();
  const shared = ["--redis", redis.url, ...(store ? ["--store", store] : [])];
  const own = ["--concurrency", "1", ...(readFrom ? ["--read-from", readFrom] : [])];
  const workers = await Promise.all(
    Array.from({ length: count }, () => startWorker([...shared, ...own])),
  );
  const figure = (name: string): number => {
    const info = execFileSync("redis-cli", ["-u", redis.url, "info"], { encoding: "utf8" });
    return Number(new RegExp(`${name}:(\\d+)`).exec(info)?.[1]);
  };
  try {
    return await use(async (name, input, flags) => {
      const commandsBefore = figure("total_commands_processed");
      const run = await select(input, `${flags} ${shared.join(" ")}`);
      const peaks = [
        Math.max(...workers.map(({ pid }) => peakOf(pid))),
        figure("used_memory_peak") / 1e6,
      ];
      printRow(
        name,
        ...cost(run),
        ...peaks.map((peak) => `${peak.toFixed(0)} MB`),
        figure("total_commands_processed") - commandsBefore,
        run.output.loss ?? run.output.value,
      );
      return run;
    });
  } finally {
    await Promise.all(workers.map((worker) => worker.stop()));
    await redis.stop();
  }
}

/** Runs one job on workers that have run no other. */
export function onWorkers(
  name: string,
  count: number,
  input: string,
  flags: string,
  places: Places = {},
): Promise<Run<Result>> {
  return withWorkers(count, places, (runJob) => runJob(name, input, flags));
}

async function embedded(input: string, flags: string): Promise<Run<Result>> {
  const run = await select(input, `${flags} --threads 2`);
  printRow("Embedded, two threads", ...cost(run), "", "", "", run.output.loss);
  return run;
}

function ratio(a: Run<unknown>, b: Run<unknown>): string {
  return (a.seconds / b.seconds).toFixed(2);
}

/** A job that mostly moves data: many small shards, which the submitter uploads. */
export async function uploaded(): Promise<void> {
  const input = await embeddings(1_000_000);
  const flags = "-k 100 --shards 1000";
  printHeader("1,000,000 × 128, 1,000 shards", ...WORKERS_HEADER);
  const [local, two, one] = await race(
    [
      () => embedded(input, flags),
      () => onWorkers("Two workers", 2, input, flags),
      () => onWorkers("One worker", 1, input, flags),
    ],
    3,
  );
  console.log(
    `\nBy medians, two workers take ${ratio(two, local)} of the embedded time, and one ${ratio(one, two)} of theirs.`,
  );
}

/**
 * With the default options, on a file that the workers read where it lies. A worker's first job
 * also compiles its code, so new workers and standing ones are both timed.
 */
export async function inPlace(): Promise<void> {
  const places = { readFrom: CACHE };
  for (const rows of [250_000, 1_000_000]) {
    const input = await embeddings(rows);
    printHeader(`${rows.toLocaleString("en")} × 128`, ...WORKERS_HEADER);
    const [local, standing, fresh] = await withWorkers(2, places, async (runJob) => {
      await runJob("Two workers' first job", input, "-k 100");
      return race(
        [
          () => embedded(input, "-k 100"),
          () => runJob("The same workers again", input, "-k 100"),
          () => onWorkers("Two new workers", 2, input, "-k 100", places),
        ],
        5,
      );
    });
    console.log(
      `\nBy medians, standing workers take ${ratio(standing, local)} of the embedded time, and ` +
        `new ones ${ratio(fresh, local)}. The submitter uses ${standing.cpuSeconds.toFixed(2)} s ` +
        "of processor time.",
    );
  }
}

/** The counts from which docs/performance.md projects larger jobs. */
export async function rounds(): Promise<void> {
  const input = await embeddings(10_000_000);
  const flags = "-k 100 --algorithm randgreedi";
  printHeader("10,000,000 × 128", ...WORKERS_HEADER);
  const run = await onWorkers("Two workers, in place", 2, input, flags, { readFrom: CACHE });
  printHeader("Round", "Tasks", "Seconds", "MB read", "MB written");
  for (const { name, tasks, seconds, bytesRead, bytesWritten } of run.output.rounds)
    printRow(name, tasks, seconds, bytesRead / 1e6, bytesWritten / 1e6);
  console.log(`\nThe submitter uses ${run.cpuSeconds.toFixed(2)} s of processor time.`);
}

export async function paper(): Promise<void> {
  const input = await generated("clusters --rows 1000000 --dimensions 3072 --type u8");
  const flags =
    "-k 64 --objective exemplar --normalize center-unit --shards 100 --no-refine --reducer-sample";
  const store = mkdtempSync(join(CACHE, "store-"));
  printHeader("1,000,000 × 3,072, 100 shards", ...WORKERS_HEADER);
  try {
    await onWorkers("Candidates only, data in Redis", 2, input, `${flags} 0`);
    await onWorkers("Candidates and 10,000 rows, `--store`", 2, input, `${flags} 10000`, { store });
  } finally {
    rmSync(store, { recursive: true });
  }
}

export async function largeK(): Promise<void> {
  printHeader("1,000,000 × 128", ...WORKERS_HEADER);
  const input = await embeddings(1_000_000);
  for (const algorithm of ["neighbours", "randgreedi"])
    await onWorkers(`k = 10,000, ${algorithm}`, 2, input, `-k 10000 --algorithm ${algorithm}`);
}
