import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { randomStream } from "@greedi/core";
import type { Result } from "@greedi/mapreduce";
import { greedi } from "./greedi.ts";

/** Writes a CSV file of seeded random points, and returns its path. */
export function writePoints(folder: string, count: number, width: number): string {
  const random = randomStream(1, "points");
  const rows = Array.from({ length: count }, () =>
    Array.from({ length: width }, () => random().toFixed(4)).join(","),
  );
  const file = join(folder, `points-${count}x${width}.csv`);
  writeFileSync(file, `${rows.join("\n")}\n`);
  return file;
}

/**
 * All of a result that must not depend on the runner, the machine or faults. The bytes that tasks
 * read do depend on whether the rows were left in their file.
 */
export function answerOf(json: string) {
  const { rounds, kernel: _, bytesShuffled: __, ...answer } = JSON.parse(json) as Result;
  return { ...answer, rounds: rounds.map(({ name, tasks }) => ({ name, tasks })) };
}

const answers = new Map<string, Promise<ReturnType<typeof answerOf>>>();

/** What the embedded runner makes of these arguments. */
export function embeddedAnswer(args: string[]): Promise<ReturnType<typeof answerOf>> {
  const key = JSON.stringify(args);
  const answer =
    answers.get(key) ??
    greedi(["select", ...args, "--json"]).then(({ code, stdout, stderr }) => {
      if (code !== 0) throw new Error(`the embedded run failed: ${stderr}`);
      return answerOf(stdout);
    });
  answers.set(key, answer);
  return answer;
}
