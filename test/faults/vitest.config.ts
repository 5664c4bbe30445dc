import { defineConfig } from "vitest/config";

// These tests mostly wait, so more of their files run at once than there are cores.
export default defineConfig({
  test: {
    include: ["test/faults/*.faults.ts"],
    maxWorkers: 3,
    testTimeout: 200_000,
    hookTimeout: 120_000,
  },
});
