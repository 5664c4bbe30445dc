import { defineConfig } from "vitest/config";
import { SLOW_TESTS } from "../../vitest.config.ts";

// These tests mostly wait, so more of their files run at once than there are cores.
export default defineConfig({
  test: {
    include: ["test/faults/*.faults.ts", ...SLOW_TESTS],
    maxWorkers: 3,
    testTimeout: 200_000,
    hookTimeout: 120_000,
  },
});
