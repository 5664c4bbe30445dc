// `result JOB INPUT --output` must write the rows that were picked, or nothing.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { npyHeader, openDataset } from "@greedi/formats";
import { select } from "@greedi/library";
import { expect, onTestFinished, test, vi } from "vitest";
import { matchJob } from "../../apps/cli/src/cluster/job-input.ts";
import { runInProcess, submitInProcess } from "../support/in-process.ts";
import { useScene } from "../support/scene.ts";

const scene = useScene();
const run = ({ prefix }, ...args) => runInProcess(scene.url(), prefix, args);

function write(name: string, content: string | Uint8Array): string {
  writeFileSync(join(scene.folder, name), content);
  return join(scene.folder, name);
}

const match = (path: string, result, layout = {}) =>
  matchJob({ input: { dataset: openDataset(path, layout), options: {} }, sources: [path] }, result);

const ROWS = Array.from({ length: 40 }, (_, i) =>
  [(i * 7) % 11, i % 2, (i * i) % 37].map((x) => x / 2),
);
const ENCODINGS = {
  csv: (rows) => `x,y,z\n${rows.join("\n")}`,
  jsonl: (rows) => rows.map((vector) => JSON.stringify({ vector })).join("\n"),
  npy: (rows) =>
    Buffer.concat([
      npyHeader("f32", [rows.length, 3]),
      Buffer.from(new Float32Array(rows.flat()).buffer),
    ]),
  mtx(rows) {
    const entries = rows.flatMap((row, i) =>
      row.flatMap((x, j) => (x ? `${i + 1} ${j + 1} ${x}` : [])),
    );
    const header = `%%MatrixMarket matrix coordinate real general\n${rows.length} 3 ${entries.length}`;
    return [header, ...entries.reverse()].join("\n");
  },
};

function swapped<T>(rows: T[], a: number, b: number): T[] {
  return rows.with(a, rows[b]).with(b, rows[a]);
}

test("the same rows are accepted in any encoding, and refused in another order", async () => {
  const result = await select(ROWS, { k: 3, shards: 2, normalize: "standardize", initial: [5] });
  const [first, second] = result.selected.map(({ index }) => index);
  const changed = ROWS.with(first, ROWS[first].with(0, 99.5));
  for (const [extension, encode] of Object.entries(ENCODINGS)) {
    await match(write(`same.${extension}`, encode(ROWS)), result);
    for (const rows of [ROWS.toReversed(), swapped(ROWS, first, second), changed]) {
      await expect(match(write(`other.${extension}`, encode(rows)), result)).rejects.toThrow(
        "is not the job's input: it has other rows in the picks' places",
      );
    }
  }
});

test("sets are checked too", async () => {
  const lines = ["1 2", "2 3 4", "5 1 6", "6 2"];
  const result = await select(write("sets.dat", lines.join("\n")), { k: 2 });
  await match(write("same.dat", `${lines.join("\r\n")}\r\n`), result);
  await expect(match(write("other.dat", swapped(lines, 1, 2).join("\n")), result)).rejects.toThrow(
    "other rows",
  );
});

test("ids tell equal rows apart, and check a result of version 0.1", async () => {
  const layout = { idColumn: "name" };
  const path = write("named.csv", "name,x\na,1.5\nb,1.5\nc,0.5\nd,2.5\n");
  const other = write("renamed.csv", "name,x\nb,1.5\na,1.5\nc,0.5\nd,2.5\n");
  const result = await select(path, { k: 1, ...layout });
  const old = { ...result, fingerprint: undefined };
  for (const each of [result, old])
    await expect(match(other, each, layout)).rejects.toThrow('element 0 has the id "b", not "a"');

  const stderr = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  onTestFinished(() => stderr.mockRestore());
  await match(path, old, layout);
  expect(stderr).not.toHaveBeenCalled();
  await match(write("nameless.csv", "x\n1.5\n1.5\n0.5\n2.5\n"), old);
  expect(stderr).toHaveBeenCalledWith(expect.stringMatching(/warning: .*cannot be checked/));
});

test("the command writes no file from a cluster's input in another order", async () => {
  const tenant = await scene.tenant();
  const input = write("input.csv", ENCODINGS.csv(ROWS));
  const [id] = await Promise.all([
    submitInProcess(scene.url(), tenant.prefix, [input, "-k", "3"]),
    tenant.worker(),
  ]);
  const { selected } = await tenant.client.result(id, { wait: true });
  const output = join(scene.folder, "picks.json");
  const reversed = write("reversed.csv", ENCODINGS.csv(ROWS.toReversed()));
  expect((await run(tenant, "result", id, reversed, "-o", output)).error.name).toBe("UsageError");
  expect(existsSync(output)).toBe(false);
  expect((await run(tenant, "result", id, input, "-o", output)).error).toBeUndefined();
  expect(
    JSON.parse(readFileSync(output, "utf8")).map(({ x, y, z }) => [x, y, z].map(Number)),
  ).toEqual(selected.map(({ index }) => ROWS[index]));
});
