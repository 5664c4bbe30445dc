// The package's own tests are in tests/, and check.sh runs them.
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { announce } from "../../test/support/docker.ts";
import { cleanEnvironment } from "../../test/support/greedi.ts";
import { GENERATED_PATH, generatedSource } from "./generate.ts";

const path = (name: string) => fileURLToPath(new URL(name, import.meta.url));

const PROBE = `
import importlib.util, sys
assert sys.version_info >= (3, 10)
assert all(map(importlib.util.find_spec, ["numpy", "pandas", "scipy"]))`;
const python = ["python3", "/usr/bin/python3"].find(
  (name) => spawnSync(name, ["-c", PROBE]).status === 0,
);
const reason = "there is no Python 3.10 or later with NumPy, pandas and SciPy";

test("the Python functions have every flag of the command", () => {
  const hint = "the flags have changed: run `npm run generate:python`";
  expect(readFileSync(GENERATED_PATH, "utf8"), hint).toBe(generatedSource());
});

test.runIf(announce(python !== undefined, "the Python example", reason))(
  "the Python example runs",
  () => {
    const env = {
      ...cleanEnvironment(),
      PYTHONPATH: path("src"),
      GREEDI_BIN: path("../../dist/cli.cjs"),
    };
    const args = ["-B", "-W", "error::UserWarning", path("../../examples/python.py")];
    const printed = execFileSync(python, args, { env, encoding: "utf8", stdio: "pipe" });
    expect(printed).toMatch(/^10 of 2,000 picked.*town \d+.*use \d+ words$/ms);
  },
);
