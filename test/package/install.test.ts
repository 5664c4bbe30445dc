// Installs the package the two ways that users do, outside the checkout. It needs the npm registry,
// or a warm cache.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { kernelPath } from "@greedi/kernels";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { NATIVE_FILE } from "../../packages/kernels/src/native.ts";
import { indicesOf, ROOT, Workspace } from "../cli/workspace.ts";
import { readmeCommand } from "../support/manual.ts";
import { startRedis, type TestRedis } from "../support/redis.ts";

const INSTALL_MS = 600_000;
const NPM_INSTALL = "npm install --prefer-offline --no-audit --no-fund";

const source = new Workspace();
const checkout = source.path("greedi");
let started = "";
let tarball = "";
let redis: TestRedis;

// Packing builds, which would pull dist/ from under the other tests. So it works on a copy of the
// working tree.
beforeAll(async () => {
  const skipped = /^(\.git|\.cache|\.env|dist|node_modules|depots\..*)$/;
  for (const name of readdirSync(ROOT).filter((entry) => !skipped.test(entry))) {
    cpSync(join(ROOT, name), join(checkout, name), { recursive: true });
  }
  const git = (...args) =>
    execFileSync("git", ["-C", checkout, ...args], { env: { PATH: process.env.PATH } });
  git("init", "--quiet");
  git("add", "--all");
  git(
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.invalid",
    "commit",
    "--quiet",
    "--message",
    "Snapshot",
  );
  started = await source.run(`cd greedi && ${readmeCommand("npm start")}`, {
    npm_config_prefer_offline: "true",
  });
  await source.run("cd greedi && npm pack --pack-destination ..");
  tarball = source.path(readdirSync(source.folder).find((name) => name.endsWith(".tgz")));
  redis = await startRedis();
}, INSTALL_MS);

afterAll(() => redis?.stop());

test("in a fresh clone, npm start places the depots", () => {
  expect(started).toMatch(/^Picks +50 of 42,049\b/m);
  expect(source.read("greedi/depots.csv").trim().split("\n")).toHaveLength(51);
  expect(source.read("greedi/depots.html")).toContain('class="picks"');
});

test("npm link makes a command of the clone", { timeout: INSTALL_MS }, async () => {
  const prefix = source.path("global");
  mkdirSync(join(prefix, "lib"), { recursive: true });
  await source.run(`cd greedi && ${readmeCommand("npm link")}`, {
    npm_config_prefix: prefix,
    npm_config_audit: "false",
  });
  const { version } = JSON.parse(source.read("greedi/package.json"));
  expect(await source.run("global/bin/greedi --version")).toBe(`${version}\n`);
});

test("the tarball holds the build alone, and publint has no complaint", async () => {
  const files = (await source.run(`tar tzf "${tarball}"`)).trim().split("\n");
  const others = files.filter((file) => !file.startsWith("package/dist/"));
  expect(others.sort()).toEqual(["package/LICENSE", "package/README.md", "package/package.json"]);
  expect(files).toContain("package/dist/licenses/commander.txt");
  expect(
    await source.run(`"${ROOT}/node_modules/.bin/publint" run "${tarball}" --strict`),
  ).toContain("All good");
});

const TYPED = `import { connectCluster, defineConstraint, evaluate, type Result, select, UsageError } from "greedi";
const result: Result = await select([[1, 2]], { k: 1, metric: "cosine", onProgress: ({ stage }) => stage.trim() });
const feasible: boolean = (await evaluate("a.csv", [result.selected[0].index], { idColumn: "name" })).feasible;
const id: string = await (await connectCluster()).submit({ sets: [["a"]] }, { k: 1 });
defineConstraint({ name: id, create: ({ count }) => ({ allows: (at) => feasible && at < count, add() {} }) });
export const error: Error = new UsageError("");
// @ts-expect-error There is no such metric.
await select("a.csv", { metric: "manhattan" });
// @ts-expect-error A gain is a number.
result.selected[0].gain.trim();
`;

/** A PATH with all that installing needs, and no C compiler. */
async function withoutCompiler(app: Workspace): Promise<NodeJS.ProcessEnv> {
  mkdirSync(app.path("tools"));
  const forGit = ["git", "git-upload-pack", "basename", "sed", "uname"];
  for (const tool of ["node", "npm", "sh", "bash", ...forGit]) {
    symlinkSync((await app.run(`command -v ${tool}`)).trim(), app.path(`tools/${tool}`));
  }
  return { PATH: app.path("tools"), CC: undefined };
}

// A tarball brings the native kernels that were built with it. A git URL is built as it installs.
describe.for([
  ["npm pack", () => tarball, kernelPath()],
  ["a git URL", () => `git+${pathToFileURL(checkout)}`, "wasm"],
])("installed from %s with no C compiler", ([, specifier, kernel]) => {
  const app = new Workspace();
  const bin = "node_modules/.bin/greedi";

  beforeAll(async () => {
    app.write("package.json", JSON.stringify({ private: true, type: "module" }));
    app.write("points.csv", "x,y\n0,0\n1,0\n2,0\n100,0\n101,0\n102,0\n");
    await app.run(`${NPM_INSTALL} "${specifier()}"`, await withoutCompiler(app));
  }, INSTALL_MS);

  test("the command runs, and draws a report", async () => {
    expect(
      indicesOf(await app.json(`${bin} select points.csv -k 2 --report report.html`)).sort(),
    ).toEqual([1, 4]);
    expect(app.read("report.html")).toContain("<svg");
    expect(existsSync(app.path("node_modules/@greedi"))).toBe(false);
  });

  test("native kernels are used if they are there, and are not needed", async () => {
    const job = `${bin} select points.csv -k 2`;
    const before = await app.json(job);
    expect(before.kernel).toBe(kernel);
    const native = `node_modules/greedi/dist/${NATIVE_FILE}`;
    rmSync(app.path(native), { force: true });
    app.write(native, "damaged");
    expect(await app.json(job)).toMatchObject({ kernel: "wasm", selected: before.selected });
    const forced = await app.sh(job, { GREEDI_KERNEL: "avx2" });
    expect(forced.code).toBe(2);
    expect(forced.stderr).toMatch(/^greedi: GREEDI_KERNEL is avx2, but the native kernels .*\n$/);
  });

  test("the worker serves a job", async () => {
    const script = `${bin} worker >worker.log 2>&1 & trap "kill $!; wait" EXIT; ${bin} select points.csv -k 2 --json`;
    const stdout = await app.run(script, { GREEDI_REDIS_URL: redis.url });
    expect(indicesOf(JSON.parse(stdout)).sort()).toEqual([1, 4]);
    expect(app.read("worker.log")).toContain('"shard":0');
  });

  test("the library runs, with plugins", async () => {
    cpSync(join(ROOT, "examples"), app.path("examples"), { recursive: true });
    expect(await app.run("node examples/plugins.js")).toContain("[ 0, 1 ] 4.5");
  });

  test("the types resolve", async () => {
    mkdirSync(app.path("src"));
    app.write("src/typed.ts", TYPED);
    const tsc = `"${ROOT}/node_modules/.bin/tsc" --strict --noEmit --module nodenext --target es2023 src/typed.ts`;
    expect(await app.sh(tsc)).toEqual({ code: 0, stdout: "", stderr: "" });
  });
});
