import type { Command } from "commander";
import { registerControls } from "./control.ts";
import { registerJobs } from "./jobs.ts";
import { registerRemove } from "./remove.ts";
import { registerResult } from "./result.ts";
import { registerServers } from "./serve.ts";
import { registerStatus } from "./status.ts";
import { registerSubmit } from "./submit.ts";

export function registerClusterCommands(program: Command): void {
  program.commandsGroup("Cluster commands:");
  for (const register of [
    registerSubmit,
    registerJobs,
    registerStatus,
    registerResult,
    registerControls,
    registerRemove,
    registerServers,
  ]) {
    register(program);
  }
}
