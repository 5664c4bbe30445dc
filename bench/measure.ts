import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Result } from "@greedi/mapreduce";
import { cleanEnvironment } from "../test/support/greedi.ts";

const fromRoot = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

export const CACHE: string = fromRoot(".cache/bench");
export const PYTHON: string = process.env.PYTHON ?? "python3";
const CLI = [process.execPath, fromRoot("dist/cli.cjs")];

const ENVIRONMENT: NodeJS.ProcessEnv = {
  ...cleanEnvironment(),
  GREEDI_KERNEL: process.env.GREEDI_KERNEL,
  // Some machines pin OpenBLAS to older kernels, which would halve the baselines' speed.
  OPENBLAS_CORETYPE: undefined,
  OPENBLAS_L2_SIZE: undefined,
};

export interface Run<Output> {
  seconds: number;
  /** The process's peak resident memory. */
  megabytes: number;
  /** Its processor time, on all threads. */
  cpuSeconds: number;
  output: Output;
}

export function baseline(name: string): string {
  return fromRoot(`bench/baselines/${name}`);
}

/** Times a whole process, which must print JSON or nothing. GNU time reports its memory. */
export async function timed<Output>(
  command: string[],
  env: NodeJS.ProcessEnv = {},
): Promise<Run<Output>> {
  mkdirSync(CACHE, { recursive: true });
  const usage = join(CACHE, "usage.txt");
  const began = performance.now();
  const child = spawn("time", ["-f", "%M %U %S", "-o", usage, ...command], {
    env: { ...ENVIRONMENT, ...env },
  });
  const printed = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const)
    child[name].on("data", (text) => (printed[name] += text));
  const [code] = await once(child, "close");
  const seconds = (performance.now() - began) / 1000;
  if (code !== 0) throw new Error(`${command.join(" ")} failed:\n${printed.stderr}`);
  const [kibibytes, user, system] = readFileSync(usage, "utf8").split(" ").map(Number);
  const output = JSON.parse(printed.stdout || "null");
  return { seconds, megabytes: (1024 * kibibytes) / 1e6, cpuSeconds: user + system, output };
}

export function select(
  input: string,
  flags: string,
  env?: NodeJS.ProcessEnv,
): Promise<Run<Result>> {
  return timed([...CLI, "select", input, ...flags.split(" "), "--json"], env);
}

/** Scores any tool's picks on the whole input. */
export async function evaluate(input: string, picks: number[]): Promise<Result> {
  const selection = join(CACHE, "selection.json");
  writeFileSync(selection, JSON.stringify(picks));
  return (await timed<Result>([...CLI, "evaluate", input, "--selection", selection, "--json"]))
    .output;
}

/**
 * Runs the contenders in turn, so that a slow spell hits them all, and keeps each one's median run.
 */
export async function race<Output>(
  contenders: (() => Promise<Run<Output>>)[],
  turns: number,
): Promise<Run<Output>[]> {
  const runs = contenders.map((): Run<Output>[] => []);
  for (let turn = 0; turn < turns; turn++) {
    for (const [place, contender] of contenders.entries()) runs[place].push(await contender());
  }
  return runs.map((all) => all.sort((a, b) => a.seconds - b.seconds)[turns >> 1]);
}

/** The path of a generated input, which is kept for later runs. */
export async function generated(flags: string): Promise<string> {
  const path = join(
    CACHE,
    `${flags.replace(/\W+/g, "-")}.${flags.startsWith("sets") ? "dat" : "npy"}`,
  );
  if (!existsSync(path)) await timed([...CLI, "generate", ...flags.split(" "), "-o", path]);
  return path;
}

export function embeddings(rows: number): Promise<string> {
  return generated(`clusters --rows ${rows} --dimensions 128`);
}

export function cost({ seconds, megabytes }: Run<unknown>): string[] {
  return [
    `${seconds.toFixed(seconds < 10 ? 2 : seconds < 100 ? 1 : 0)} s`,
    `${megabytes.toFixed(0)} MB`,
  ];
}

export function printRow(...cells: (string | number | undefined)[]): void {
  console.log(
    `| ${cells.map((cell) => (typeof cell === "number" ? Number(cell.toPrecision(6)) : cell)).join(" | ")} |`,
  );
}

export function printHeader(...names: string[]): void {
  console.log();
  printRow(...names);
  console.log(`|${"---|".repeat(names.length)}`);
}
