import { cpSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { indicesOf, ROOT, Workspace } from "./workspace.ts";

const workspace = new Workspace();
workspace.write("sets.dat", "1 2\n2 3 4\n5\n");

/** A copy of the build, without the caches that other tests have left. */
function install(name) {
  cpSync(join(ROOT, "dist"), workspace.path(name), {
    recursive: true,
    filter: (path) => !path.endsWith(".cache"),
  });
  return {
    caches: () => readdirSync(workspace.path(name)).filter((file) => file.endsWith(".cache")),
    picks: async () => indicesOf(await workspace.json(`node ${name}/cli.cjs select sets.dat -k 2`)),
  };
}

test("only a whole job leaves a cache, which later jobs use as it is", async () => {
  const { caches, picks } = install("fresh");
  await workspace.run("node fresh/cli.cjs select --help");
  expect((await workspace.sh("node fresh/cli.cjs select missing.dat -k 2")).code).toBe(2);
  expect(caches()).toEqual([]);
  expect(await picks()).toEqual([1, 0]);
  expect(caches()).toHaveLength(1);
  const written = () => statSync(workspace.path(`fresh/${caches()[0]}`)).mtimeMs;
  const before = written();
  expect(await picks()).toEqual([1, 0]);
  expect(written()).toBe(before);
});

test("a cache that is cut short is replaced, and one that cannot be written is done without", async () => {
  const { caches, picks } = install("damaged");
  await picks();
  const cache = `damaged/${caches()[0]}`;
  await workspace.run(`truncate -s 5000 ${cache}`);
  expect(await picks()).toEqual([1, 0]);
  expect(statSync(workspace.path(cache)).size).toBeGreaterThan(5000);
  await workspace.run(`rm ${cache}; mkdir ${cache}`);
  expect(await picks()).toEqual([1, 0]);
  expect(caches()).toHaveLength(1);
});

test("a changed bundle of the same length is not run from the old cache", async () => {
  await install("changed").picks();
  workspace.write(
    "changed/program.cjs",
    workspace.read("changed/program.cjs").replace("on each line", "ON EACH LINE"),
  );
  expect((await workspace.sh("node changed/cli.cjs select sets.dat -k 2")).stderr).toContain(
    "ON EACH LINE",
  );
});

test("a build that lacks its kernels fails, and does not hang", async () => {
  install("lacking");
  rmSync(workspace.path("lacking/kernels.wasm"));
  const { code, stderr } = await workspace.sh(
    "timeout 20 node lacking/cli.cjs select sets.dat -k 2",
  );
  expect([code, stderr]).toEqual([1, expect.stringContaining("kernels.wasm")]);
});
