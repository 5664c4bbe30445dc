#!/usr/bin/env node
// Runs the program's bundle from V8's cache of its compiled code, since short jobs feel the
// compiling. The cache lies beside the bundle, so whoever could tamper with the one could with the
// other.
import { existsSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire, Module } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { cachedDataVersionTag } from "node:v8";
import { Script } from "node:vm";
import { isLocalJob } from "./local-job.ts";

const bundle = fileURLToPath(new URL("program.cjs", import.meta.url));
// V8 checks its own version and flags, but of the source only the length.
const cache = `${bundle}.${process.version}-${Math.round(statSync(bundle).mtimeMs)}.cache`;

function readCache(): Buffer | undefined {
  try {
    return readFileSync(cache);
  } catch {
    return undefined;
  }
}

function writeCache(script: Script): void {
  const partial = `${cache}.${process.pid}.cache`;
  try {
    writeFileSync(partial, script.createCachedData());
    renameSync(partial, cache);
  } catch {
    // A read-only installation just goes without.
    if (existsSync(partial)) rmSync(partial);
  }
}

// A script that is compiled by hand has no `import()`, so it is lent this module's.
const source = readFileSync(bundle, "utf8").replaceAll(/\bimport\(/g, "lentImport(");
const wrapped = `(function(exports, require, module, __filename, __dirname, lentImport) {${source}\n})`;
const cachedData = readCache();
const script = new Script(wrapped, { filename: bundle, cachedData });
// Functions are compiled on their first call, so only a whole job leaves a cache worth having.
if ((!cachedData || script.cachedDataRejected) && isLocalJob()) {
  // A cache that is made after V8's flags have changed would be rejected at the next start.
  const tag = cachedDataVersionTag();
  process.once(
    "exit",
    (code) => code === 0 && tag === cachedDataVersionTag() && writeCache(script),
  );
}

// Chunks that load later require the bundle, and must find this very instance.
const program = Object.assign(new Module(bundle), { filename: bundle, loaded: true });
const load = createRequire(bundle);
load.cache[bundle] = program;
script.runInThisContext()(
  program.exports,
  load,
  program,
  bundle,
  dirname(bundle),
  (name: string) => import(name),
);
