import { defineConfig, type UserConfig } from "tsdown";

/** Every job loads these, and tree-shaken they load several times faster. */
const BUNDLED = ["commander", "msgpackr", "zod"];
const LICENSES = BUNDLED.map((name) => ({
  from: `node_modules/${name}/LICENSE`,
  to: "dist/licenses",
  rename: `${name}.txt`,
}));
const ENTRIES = {
  cli: "apps/cli/src/launch.ts",
  program: "apps/cli/src/main.ts",
  index: "packages/library/src/index.ts",
  thread: "packages/mapreduce/src/pool/thread.ts",
};

const shared: UserConfig = {
  platform: "node",
  target: "node20",
  fixedExtension: false,
  deps: { onlyBundle: BUNDLED },
  checks: { pluginTimings: false },
};

export default defineConfig([
  // A file takes about a millisecond to load, so each entry gets one chunk of all that it needs at
  // the start.
  ...Object.entries(ENTRIES).map(
    ([name, path]): UserConfig => ({
      ...shared,
      name: "code",
      entry: { [name]: path },
      // Programs start sooner without the loader of ES modules. The oldest Node that we support can
      // require those too.
      format: name === "index" ? "esm" : "cjs",
      outputOptions: { strict: true, codeSplitting: { groups: [{ name, tags: ["$initial"] }] } },
      copy: name === "cli" ? LICENSES : [],
      // Without comments and spaces it loads faster. Names stay, for stack traces.
      minify: { compress: false, mangle: false },
      dts: false,
    }),
  ),
  {
    ...shared,
    name: "types",
    entry: { index: ENTRIES.index },
    clean: false,
    dts: { eager: true, emitDtsOnly: true },
    // Otherwise unused imports stay, and users would need the types of our dependencies.
    treeshake: { moduleSideEffects: false },
  },
]);
