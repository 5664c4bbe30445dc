import { spawnSync } from "node:child_process";

let answers: boolean | undefined;

/** GREEDI_TEST_DOCKER=off never asks for Docker, and `required` makes its absence a failure. */
export function dockerAnswers(): boolean {
  const mode = process.env.GREEDI_TEST_DOCKER;
  answers ??=
    mode !== "off" &&
    spawnSync("docker", ["info"], { stdio: "ignore", timeout: 30_000 }).status === 0;
  if (!answers && mode === "required")
    throw new Error("GREEDI_TEST_DOCKER is required, and no Docker engine answers");
  return answers;
}

/** Returns `available`, having said which tests are left out if it is false. */
export function announce(available: boolean, tests: string, reason: string): boolean {
  if (!available) process.stderr.write(`\nNOT RUN: ${tests}, because ${reason}.\n`);
  return available;
}
