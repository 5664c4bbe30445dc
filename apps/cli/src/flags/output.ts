import type { Command } from "commander";

export interface PrintFlags {
  json?: boolean;
  quiet?: boolean;
}

export interface FileFlags {
  output?: string;
  assignments?: string;
  report?: string;
}

export function addPrintFlags(command: Command): Command {
  return command
    .optionsGroup("Output:")
    .option("--json", "print one JSON document instead of a table")
    .option("-q, --quiet", "no progress and no notices")
    .optionsGroup("Options:");
}

export function addFileFlags(command: Command): Command {
  return command
    .optionsGroup("Output:")
    .option(
      "-o, --output <file>",
      "write the chosen rows: .csv, .jsonl, .parquet, .geojson or .npy",
    )
    .option("--assignments <file>", "write every row's nearest pick, for the clustering objectives")
    .option("--report <file.html>", "write a page that shows how good the selection is")
    .optionsGroup("Options:");
}

export function wantsFiles({ output, assignments, report }: FileFlags): boolean {
  return (output ?? assignments ?? report) !== undefined;
}
