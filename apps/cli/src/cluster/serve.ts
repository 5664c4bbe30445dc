import { availableParallelism } from "node:os";
import { type ClusterOptions, ROLES, type Role } from "@greedi/cluster";
import { repeated } from "@greedi/core";
import { runDashboard, runWorker } from "@greedi/worker";
import { type Command, Option } from "commander";
import { say } from "../terminal/exit.ts";
import { examples } from "../terminal/help.ts";
import { addClusterFlags, MOUNT_HELP } from "./connect.ts";
import { size, wholeNumber } from "./values.ts";

const LOG_LEVELS = ["info", "warn", "error", "silent"];

interface WorkerFlags extends ClusterOptions {
  role: Role;
  concurrency: number;
  memory?: number;
  plugin?: string[];
  readFrom?: string[];
  lockSeconds: number;
  logLevel: string;
  host: string;
  port?: number;
}

function addListenFlags(command: Command, portHelp: string, defaultPort?: number): Command {
  return command
    .option("--port <n>", portHelp, wholeNumber(0, 65535), defaultPort)
    .option("--host <address>", "the address to listen on", "127.0.0.1");
}

function registerWorker(program: Command): void {
  const command = program
    .command("worker")
    .description("run a cluster's tasks, until SIGTERM or Ctrl-C")
    .addOption(new Option("--role <role>", "the queues to serve").choices(ROLES).default("all"))
    .addOption(
      new Option("--concurrency <n>", "computing threads")
        .argParser(wholeNumber(1, 1024))
        .default(availableParallelism(), "one for each core")
        .env("GREEDI_CONCURRENCY"),
    )
    .option(
      "--memory <size>",
      "decline jobs whose largest task needs more (default: the machine's or container's memory)",
      size,
    )
    .option(
      "--plugin <module>",
      "an objective or a constraint that jobs may name; repeats",
      repeated(String),
    )
    .option(
      "--read-from <dir|url>",
      "a folder or s3:// prefix in which jobs' input may be read in place; repeats",
      repeated(String),
    )
    .addOption(
      new Option("--lock-seconds <s>", "how long a silent worker keeps its tasks")
        .argParser(wholeNumber(1, 86_400))
        .default(15)
        .env("GREEDI_LOCK_SECONDS"),
    )
    .addOption(
      new Option("--log-level <level>", "what to log on stderr")
        .choices(LOG_LEVELS)
        .default("info"),
    );
  addListenFlags(command, "serve /health and /metrics on this port");
  addClusterFlags(command, { store: MOUNT_HELP })
    .addHelpText(
      "after",
      examples(
        "greedi worker --redis redis://cache:6379",
        "greedi worker --read-from /mnt/data --read-from s3://datasets",
        "greedi worker --role mapper --concurrency 8 --port 9464",
      ),
    )
    .action(({ plugin = [], readFrom = [], lockSeconds, ...flags }: WorkerFlags) =>
      runWorker({ ...flags, plugins: plugin, readFrom, lockMs: lockSeconds * 1000 }),
    );
}

export function registerServers(program: Command): void {
  registerWorker(program);
  const command = program
    .command("dashboard")
    .description("show the cluster's jobs in a browser, and serve its queue depth");
  addClusterFlags(addListenFlags(command, "the port to listen on", 3000))
    .addHelpText("after", examples("greedi dashboard --port 8080"))
    .action((flags: ClusterOptions & { host: string; port: number }) =>
      runDashboard(flags, (url) => say(`the dashboard is at ${url}`)),
    );
}
