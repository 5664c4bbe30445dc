import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { until } from "./until.ts";

const CLI = fileURLToPath(new URL("../../dist/cli.cjs", import.meta.url));

/** The environment without the user's own greedi settings. */
export function cleanEnvironment(): NodeJS.ProcessEnv {
  return Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !name.startsWith("GREEDI_")),
  );
}

/** A running `greedi` command, from the built package. */
export class Greedi {
  stdout = "";
  stderr = "";
  /** Resolves to the exit code, which is null after a fatal signal. */
  readonly exited: Promise<number | null>;
  private readonly child: ChildProcessWithoutNullStreams;

  constructor(args: string[], env: NodeJS.ProcessEnv = {}) {
    this.child = spawn(process.execPath, [CLI, ...args], {
      env: { ...cleanEnvironment(), ...env },
    });
    this.child.stdout.setEncoding("utf8").on("data", (text) => (this.stdout += text));
    this.child.stderr.setEncoding("utf8").on("data", (text) => {
      this.stderr += text;
      if (process.env.GREEDI_TEST_LOGS) process.stderr.write(text);
    });
    this.exited = once(this.child, "close").then(([code]) => code);
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  get isAlive(): boolean {
    return this.child.exitCode === null && this.child.signalCode === null;
  }

  /** A worker's log entries so far with this message. */
  logged(message: string): Record<string, string | number>[] {
    const lines = this.stderr.split("\n").slice(0, -1);
    return lines
      .filter((line) => line.includes(`"msg":${JSON.stringify(message)}`))
      .map((line) => JSON.parse(line));
  }

  /** Waits for its output to match, and fails if it exits first. */
  says(pattern: RegExp): Promise<RegExpExecArray> {
    let hasExited = false;
    this.exited.then(() => (hasExited = true));
    return until(`greedi to say ${pattern}`, () => {
      const match = pattern.exec(this.stdout + this.stderr);
      if (!match && hasExited)
        throw new Error(`greedi exited without saying ${pattern}:\n${this.stderr}`);
      return match;
    });
  }

  signal(signal: NodeJS.Signals): void {
    this.child.kill(signal);
  }

  stop(signal: NodeJS.Signals = "SIGKILL"): Promise<number | null> {
    this.signal(signal);
    return this.exited;
  }
}

/** Runs a command to its end. */
export async function greedi(args: string[], env?: NodeJS.ProcessEnv) {
  const command = new Greedi(args, env);
  return { code: await command.exited, stdout: command.stdout, stderr: command.stderr };
}

/** Starts `greedi worker` with these flags, and waits until it serves. The caller stops it. */
export async function startWorker(flags: string[], env?: NodeJS.ProcessEnv): Promise<Greedi> {
  const worker = new Greedi(["worker", ...flags], env);
  await worker.says(/worker ready/);
  return worker;
}
