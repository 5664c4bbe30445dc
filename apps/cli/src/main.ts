import "./head-start.ts";
import { Command } from "commander";
import manifest from "../../../package.json" with { type: "json" };
import { registerClusterCommands } from "./cluster/index.ts";
import { registerEvaluate } from "./commands/evaluate.ts";
import { registerSelect } from "./commands/select.ts";
import { registerGenerate } from "./generate.ts";
import { runToExit } from "./terminal/exit.ts";
import { usageLine } from "./terminal/help.ts";

// Commands inherit these settings, so they come first.
const program = new Command("greedi")
  .description(manifest.description)
  .version(manifest.version)
  .exitOverride()
  .configureOutput({ outputError: (message, write) => write(usageLine(message)) });

registerSelect(program);
registerEvaluate(program);
registerGenerate(program);
registerClusterCommands(program);

runToExit(() => program.parseAsync());
