import { KERNEL_PATHS, obstacleTo } from "../src/index.ts";

/**
 * Skips a test of a path that this machine cannot run, and says why. GREEDI_TEST_NATIVE=required
 * makes it a failure that the native kernels are missing.
 */
export function requirePath(path: (typeof KERNEL_PATHS)[number], skip: (note: string) => void) {
  const obstacle = obstacleTo(path);
  if (!obstacle) return;
  if (process.env.GREEDI_TEST_NATIVE === "required" && obstacleTo("avx2"))
    throw new Error(obstacle);
  skip(obstacle);
}

export const NATIVE_PATHS = KERNEL_PATHS.filter((path) => path !== "wasm");
