import { execFileSync, spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  symlinkSync,
} from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const CACHE = fileURLToPath(new URL("../../.cache", import.meta.url));
const UNPACKED = join(CACHE, "redis");

export const HOW_TO_INSTALL =
  "redis-server is missing: install it (macOS: `brew install redis`; Linux: the package redis or redis-server)";

export interface RedisBinary {
  command: string;
  env: NodeJS.ProcessEnv;
}

/** Unpacks Debian's or Ubuntu's Redis, and the libraries that are missing, without root. */
function download(): void {
  mkdirSync(CACHE, { recursive: true });
  const work = mkdtempSync(join(CACHE, "redis-"));
  const run = (command: string, args: string[]) =>
    execFileSync(command, args, {
      cwd: work,
      encoding: "utf8",
      stdio: "pipe",
      env: { ...process.env, LC_ALL: "C" },
    });
  function fetchPackages(options: string[]): void {
    const plan = run("apt-get", [
      ...options,
      "install",
      "--simulate",
      "--no-install-recommends",
      "redis-tools",
    ]);
    const missing = [...plan.matchAll(/^Inst (\S+)/gm)].map((match) => match[1]);
    run("apt-get", [...options, "download", ...new Set(["redis-tools", ...missing])]);
  }
  try {
    try {
      fetchPackages([]);
    } catch {
      // The system's package lists are missing or stale, and only root may update them.
      mkdirSync(join(work, "lists/partial"), { recursive: true });
      const options = ["-o", `Dir::State::Lists=${work}/lists`, "-o", `Dir::Cache=${work}`];
      run("apt-get", [...options, "update"]);
      fetchPackages(options);
    }
    for (const file of readdirSync(work))
      if (file.endsWith(".deb")) run("dpkg", ["-x", file, "root"]);
    // The server and its checker are one program, which goes by the name that it is called with.
    symlinkSync("redis-check-rdb", join(work, "root/usr/bin/redis-server"));
    renameSync(join(work, "root"), UNPACKED);
  } catch (error) {
    // Another test file may have got there first.
    if (!existsSync(UNPACKED))
      throw new Error(`${HOW_TO_INSTALL}. Fetching it with apt-get failed.`, { cause: error });
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

function isInstalled(command: string): boolean {
  return spawnSync(command, ["--version"], { stdio: "ignore" }).status === 0;
}

/** The installed redis-server, or a private copy. Undefined if there is no way to get one. */
export function findRedisBinary(): RedisBinary | undefined {
  if (isInstalled("redis-server")) return { command: "redis-server", env: process.env };
  if (!existsSync(UNPACKED)) {
    if (!isInstalled("apt-get")) return undefined;
    download();
  }
  const libraries = ["usr/lib", "lib"]
    .map((folder) => join(UNPACKED, folder))
    .filter((folder) => existsSync(folder))
    .flatMap((folder) => [folder, ...readdirSync(folder).map((name) => join(folder, name))]);
  return {
    command: join(UNPACKED, "usr/bin/redis-server"),
    env: { ...process.env, LD_LIBRARY_PATH: libraries.join(":") },
  };
}
