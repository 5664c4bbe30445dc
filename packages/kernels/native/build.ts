// Compiles the native kernels into dist/, where that is possible. Everything works without them, so
// a failure is only a note.
//
//   --strict    Warnings are errors, and a failure is a failure.
//   --sanitize  Builds for AddressSanitizer, and implies --strict.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { NATIVE_FILE } from "../src/native.ts";

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

const TARGET = here(`../../../dist/${NATIVE_FILE}`);
const CACHE = here("../../../.cache/native");

const FLAGS = [
  ...["-std=gnu11", "-O3", "-shared", "-fPIC", "-fvisibility=hidden", "-DNAPI_VERSION=8"],
  // A fused product and sum would round differently from WebAssembly.
  "-ffp-contract=off",
  // One memory is read as many types, and no square root needs to report an error.
  ...["-fno-strict-aliasing", "-fno-math-errno"],
  // Nothing traps on a float's exceptions, and saying so lets loops with a choice be vectorized.
  "-fno-trapping-math",
  ...(process.platform === "darwin" ? ["-undefined", "dynamic_lookup"] : []),
];
const STRICT = ["-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-Werror"];
const SANITIZE = ["-g", "-fsanitize=address", "-fno-omit-frame-pointer", "-DGREEDI_SANITIZE"];

const SHARED_RECORDS = ["Vectors", "Change"];
/** Addresses and records, which AssemblyScript types by other names, are 32 bits too. */
const C_TYPES: Record<string, string> = { i32: "int32_t", f32: "float", f64: "double" };
const cType = (type: string): string => C_TYPES[type] ?? "uint32_t";

/** The exported constants and the shared records, so that they are written in one place only. */
function assemblyHeader(): string {
  const folder = here("../assembly");
  const source = readdirSync(folder)
    .map((name) => readFileSync(join(folder, name), "utf8"))
    .join("\n");
  const constants = [...source.matchAll(/^export const (\w+): (\w+) = (.+);/gm)].map(
    ([, name, type, value]) => `#define ${name} ((${cType(type)})(${value}))`,
  );
  const records = SHARED_RECORDS.flatMap((record) => {
    const body = source.match(`class ${record} {([^}]*)}`)?.[1] ?? "";
    const fields = [...body.matchAll(/^ +(\w+): (\w+);/gm)].map(
      ([, name, type]) => `  ${cType(type)} ${name};`,
    );
    return ["typedef struct {", ...fields, `} ${record};`];
  });
  return [...constants, ...records, ""].join("\n");
}

function run(command: string, args: string[]): string {
  const { error, status, stdout, stderr } = spawnSync(command, args, {
    cwd: here("."),
    encoding: "utf8",
  });
  if (error) throw new Error(`the C compiler "${command}" cannot be run`);
  if (status !== 0) throw new Error(`${command} failed:\n${stderr}`);
  return stdout;
}

/** Returns the compiled file. Compiling takes seconds, so it is kept by a hash of its inputs. */
function compile(flags: string[]): string {
  if (process.arch !== "x64" || process.platform === "win32") {
    throw new Error(`there are none for ${process.platform} on ${process.arch}`);
  }
  const compiler = process.env.CC || "cc";
  const header = assemblyHeader();
  const files = readdirSync(here(".")).filter((name) => /\.[ch]$/.test(name));
  const texts = files.map((name) => readFileSync(here(name), "utf8"));
  const inputs = JSON.stringify([run(compiler, ["--version"]), flags, header, texts]);
  const folder = join(CACHE, createHash("sha256").update(inputs).digest("hex"));
  const compiled = join(folder, NATIVE_FILE);
  if (existsSync(compiled)) return compiled;

  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "assembly.h"), header);
  const { include_dir: nodeHeaders } = createRequire(import.meta.url)("node-api-headers");
  const sources = files.filter((name) => name.endsWith(".c"));
  const partial = `${compiled}.${process.pid}`;
  run(compiler, [
    ...flags,
    "-I",
    folder,
    "-isystem",
    nodeHeaders,
    ...sources,
    "-lm",
    "-o",
    partial,
  ]);
  renameSync(partial, compiled);
  return compiled;
}

const { values } = parseArgs({
  options: { strict: { type: "boolean" }, sanitize: { type: "boolean" } },
});
const isStrict = values.strict || values.sanitize;
try {
  // A running process may have the old file mapped, so it is never written over.
  rmSync(TARGET, { force: true });
  const flags = [...FLAGS, ...(isStrict ? STRICT : []), ...(values.sanitize ? SANITIZE : [])];
  copyFileSync(compile(flags), TARGET);
} catch (error) {
  console.error(`No native kernels, so greedi will use WebAssembly: ${(error as Error).message}`);
  if (isStrict) process.exitCode = 1;
}
