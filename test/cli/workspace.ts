import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";
import { cleanEnvironment } from "../support/greedi.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/**
 * A folder for one test file, with a shell in which `greedi` is the built command and TMPDIR is the
 * folder's own.
 */
export class Workspace {
  readonly folder = realpathSync(mkdtempSync(join(tmpdir(), "greedi-test-")));
  readonly env: NodeJS.ProcessEnv;

  constructor() {
    for (const name of [".bin", ".tmp"]) mkdirSync(this.path(name));
    symlinkSync(join(ROOT, "dist/cli.cjs"), this.path(".bin/greedi"));
    const PATH = this.path(".bin") + delimiter + process.env.PATH;
    this.env = { ...cleanEnvironment(), PATH, FORCE_COLOR: undefined, TMPDIR: this.path(".tmp") };
    afterAll(() => rmSync(this.folder, { recursive: true, force: true }));
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  write(name: string, content: string | Uint8Array): string {
    writeFileSync(this.path(name), content);
    return this.path(name);
  }

  read(name: string): string {
    return readFileSync(this.path(name), "utf8");
  }

  async sh(script: string, env: NodeJS.ProcessEnv = {}) {
    const options = { cwd: this.folder, env: { ...this.env, ...env } };
    const shell = spawn("bash", ["-e", "-o", "pipefail", "-c", script], {
      ...options,
      stdio: ["ignore", "pipe", "pipe"],
    });
    const [stdout, stderr, [code]] = await Promise.all([
      text(shell.stdout),
      text(shell.stderr),
      once(shell, "close"),
    ]);
    return { code, stdout, stderr };
  }

  /** The output of a script that must succeed. */
  async run(script: string, env?: NodeJS.ProcessEnv): Promise<string> {
    const { code, stdout, stderr } = await this.sh(script, env);
    if (code !== 0) throw new Error(`exit ${code} from ${script}\n${stdout}${stderr}`);
    return stdout;
  }

  async json(command: string) {
    return JSON.parse(await this.run(`${command} --json`));
  }
}

export function indicesOf(result: { selected: { index: number }[] }): number[] {
  return result.selected.map(({ index }) => index);
}
