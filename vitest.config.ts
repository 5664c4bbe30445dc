import { configDefaults, defineConfig } from "vitest/config";

/** These start many processes, and take minutes together. `npm run test:slow` runs them. */
export const SLOW_TESTS: string[] = [
  "clear-failures",
  "connections",
  "in-place",
  "life-cycle",
  "operators",
  "random-jobs",
  "scale",
  "survived-faults",
  "worker",
]
  .map((name) => `test/cluster/${name}.test.ts`)
  .concat("test/package/install.test.ts");

export default defineConfig({
  test: {
    include: ["{apps,packages,test,bench}/**/*.test.ts"],
    exclude: [...configDefaults.exclude, ...SLOW_TESTS],
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
