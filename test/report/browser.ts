import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { announce } from "../support/docker.ts";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const ON_MACOS = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";

/** Without one it says so, or with GREEDI_TEST_BROWSER=required it throws. */
export function findChromium(): string | undefined {
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const found = process.env.CHROME_BIN ?? [...onPath, ON_MACOS].find((path) => existsSync(path));
  const reason = "there is no Chromium or Chrome on PATH, nor in CHROME_BIN";
  if (!found && process.env.GREEDI_TEST_BROWSER === "required") throw new Error(reason);
  announce(found !== undefined, "the report's tests in a browser", reason);
  return found;
}
