// Loads the kernels of native/, which exist only where the build found a C compiler.
import { fileURLToPath } from "node:url";
import { builtFile } from "./built.ts";
import type { Kernels } from "./exports.ts";

/** A package that was built on another kind of machine has no file of this name. */
export const NATIVE_FILE: string = `kernels-${process.platform}-${process.arch}.node`;

export interface NativeModule {
  /** Whether this processor can run each path. */
  avx2: boolean;
  avx512: boolean;
  /** Stand-ins for some kernels, on the memory that `view` begins. The caller keeps that alive. */
  bind(view: Uint8Array, isAvx512: boolean): Partial<Kernels>;
}

let loaded: NativeModule | Error | undefined;

function load(): NativeModule | Error {
  const module = { exports: {} };
  try {
    process.dlopen(module, fileURLToPath(builtFile(NATIVE_FILE)));
    return module.exports as NativeModule;
  } catch (error) {
    return error as Error;
  }
}

/** The module, or why it cannot be loaded. */
export function nativeModule(): NativeModule | Error {
  loaded ??= load();
  return loaded;
}
