import { Command } from "commander";
import { vi } from "vitest";
import { registerClusterCommands } from "../../apps/cli/src/cluster/index.ts";

/**
 * Runs one of the cluster's commands without the second that a new process takes to start. What
 * would have set the exit code is in `error`. Only one may run at a time.
 */
export async function runInProcess(url: string, prefix: string, args: string[]) {
  const printed = { stdout: "", stderr: "" };
  const spies = (["stdout", "stderr"] as const).map((stream) =>
    vi.spyOn(process[stream], "write").mockImplementation((text) => {
      printed[stream] += text;
      return true;
    }),
  );
  const program = new Command().exitOverride();
  registerClusterCommands(program);
  const error = await program
    .parseAsync([...args, "--redis", url, "--prefix", prefix], { from: "user" })
    .then(() => undefined)
    .catch((thrown: Error) => thrown);
  for (const spy of spies) spy.mockRestore();
  return { ...printed, error };
}

/** Submits a job in this process, and returns its id. */
export async function submitInProcess(url: string, prefix: string, args: string[]) {
  const { stdout, error } = await runInProcess(url, prefix, ["submit", ...args]);
  if (error) throw error;
  return stdout.trim();
}
