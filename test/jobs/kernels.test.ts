import { UsageError } from "@greedi/core";
import { runEmbedded } from "@greedi/mapreduce";
import { afterEach, expect, test, vi } from "vitest";
import { NATIVE_PATHS, requirePath } from "../../packages/kernels/test/paths.ts";
import { CLOUDS, Dice } from "../reference/index.ts";
import { answerOf } from "../support/jobs.ts";
import { jobOf } from "./jobs.ts";

afterEach(() => vi.unstubAllEnvs());

// The first is large enough for the idle thread to help, and its certificate shows the bounds.
const JOBS = [
  [CLOUDS.floats(new Dice(1), 1200, 40), { k: 9, algorithm: "greedy", certify: true }],
  [CLOUDS["zero rows"](new Dice(2), 300, 11), { k: 7, shards: 3, metric: "cosine" }],
];

async function answersOn(path) {
  vi.stubEnv("GREEDI_KERNEL", path);
  const answers = [];
  for (const [rows, options] of JOBS) {
    const result = await runEmbedded(jobOf({ rows }, options), { threads: 2 });
    expect(result.kernel).toBe(path);
    answers.push(answerOf(JSON.stringify(result)));
  }
  return answers;
}

let onWasm: ReturnType<typeof answersOn>;

test.for(NATIVE_PATHS)(
  "a result on %s is WebAssembly's, to the last bit",
  async (path, { skip }) => {
    requirePath(path, skip);
    onWasm ??= answersOn("wasm");
    const expected = await onWasm;
    expect(await answersOn(path)).toEqual(expected);
  },
);

test("a kernel that does not exist is bad usage", async () => {
  await expect(answersOn("neon")).rejects.toThrow(UsageError);
});
