import { join } from "node:path";
import { openDataset, openSelection, writeSelection } from "@greedi/formats";
import { evaluate, select } from "@greedi/library";
import { describe, expect, test } from "vitest";
import { file, folder, refused } from "../../packages/formats/test/support.ts";
import { loadPlugins } from "../../packages/mapreduce/src/plugins.ts";
import { loadJob } from "../../packages/mapreduce/src/prepare/load.ts";

const table = (column: string, ids: string) =>
  `${column},x\n${ids
    .split(",")
    .map((id, row) => `${id},${row}.5\n`)
    .join("")}`;
const DOCS = table("doc", "c,New York,a,=b");
const STORES = table("store_id", "1,2,3,40");

/** The indices that a file stands for in an input, and the warnings about that file. */
async function listed(input: string, path: string, purpose: "chosen" | "picks" = "chosen") {
  const list = (await openSelection(path))[purpose];
  const dataset = openDataset(file("t.csv", input), { columns: ["x"], idColumn: "1" });
  const job = { dataset, options: { k: 1 } };
  const { selections, warnings, close } = await loadJob(
    job,
    await loadPlugins([]),
    {},
    { scored: [list] },
  );
  await close();
  return { indices: selections[0], warnings: warnings.filter((each) => each.startsWith(path)) };
}

const saved = (more: object) => JSON.stringify({ formatVersion: 1, objective: "x", ...more });

describe("a list goes by id", () => {
  test.each([
    ["s.csv", "rank,index,doc\n1,0,a\n2,1,c\n"],
    ["s.csv", "Doc\na\nc\n"],
    ["s.csv", "id\na\nc\n"],
    ["s.csv", "label;id\n1;a\n0;c\n"],
    ["s.txt", "a\r\nc\r\n"],
    ["s.txt", "a, c"],
    ["s.txt", "['a', 'c']"],
    ["s.json", '["a", "c"]'],
    ["s.jsonl", '{"doc":"a"}\n{"doc":"c"}\n'],
    ["s.json", saved({ initial: [7], initialIds: ["a"], selected: [{ index: 9, id: "c" }] })],
  ])("in %s holding %j", async (name, content) => {
    expect(await listed(DOCS, file(name, content))).toEqual({ indices: [2, 0], warnings: [] });
  });

  test("where ids have spaces", async () => {
    expect((await listed(DOCS, file("s.txt", "a\nNew York\n"))).indices).toEqual([2, 1]);
  });

  test.each(["o.csv", "o.tsv", "o.jsonl", "o.json", "o.parquet"])(
    "in the output %s, after the input was reordered",
    async (name) => {
      const path = join(folder(), name);
      const before = openDataset(file("t.csv", table("doc", "=b,a")));
      await writeSelection(
        path,
        before,
        [0, 1].map((index) => ({ index, gain: 1 })),
      );
      expect(await listed(DOCS, path, "picks")).toEqual({ indices: [3, 2], warnings: [] });
    },
  );

  test.each([
    ["store_id\n1\n3\n", [0, 2]],
    ["store_id\n1.0\n3.0\n", [0, 2]],
    ["Store number\n1\n3\n", [0, 2]],
    ['["1", "3"]', [0, 2]],
    ["1\n40\n", [0, 3]],
  ])("for the store numbers %j", async (content, indices) => {
    expect(await listed(STORES, file("s.txt", content))).toEqual({ indices, warnings: [] });
  });
});

describe("a list goes by index", () => {
  test.each([
    [DOCS, "1\n3\n"],
    [STORES, "index\n1\n3\n"],
    [STORES, saved({ selected: [{ index: 1 }, { index: 3 }] })],
  ])("where it has no ids (%#)", async (input, content) => {
    expect(await listed(input, file("s.txt", content))).toEqual({ indices: [1, 3], warnings: [] });
  });

  test("with a warning, where its numbers are ids too", async () => {
    expect(await listed(STORES, file("s.txt", "1\n3\n"))).toEqual({
      indices: [1, 3],
      warnings: [expect.stringMatching(/read as indices.*head the list with "store_id"/)],
    });
  });

  test("with a warning, where its ids are another column's", async () => {
    const content = saved({ idColumn: "title", selected: [{ index: 1, id: "z" }] });
    expect(await listed(DOCS, file("s.json", content))).toEqual({
      indices: [1],
      warnings: [expect.stringMatching(/"title".*"doc"; it goes by index/)],
    });
  });

  test("with a warning, for initial elements that were saved without ids", async () => {
    const content = saved({ initial: [1], selected: [{ index: 0, id: "a" }] });
    expect(await listed(DOCS, file("s.json", content))).toEqual({
      indices: [1, 2],
      warnings: [expect.stringMatching(/have no id and go by index/)],
    });
  });
});

describe("an id that", () => {
  const REPEATS = table("doc", "a,b,a,a");

  test("the input lacks is skipped as initial, and refused in a selection", async () => {
    const path = file("s.csv", "doc\nz\na\n");
    expect(await listed(DOCS, path)).toEqual({
      indices: [2],
      warnings: [expect.stringMatching(/lacks 1 id in its column "doc": "z"/)],
    });
    expect(await refused(listed(DOCS, path, "picks"))).toMatch(/t.csv lacks 1 id/);
  });

  test("the input repeats is settled by an index beside it, or by its count", async () => {
    const picks = async (text: string) => listed(REPEATS, file("s.csv", text), "picks");
    expect(await picks("index,doc\n2,a\n")).toEqual({ indices: [2], warnings: [] });
    expect(await picks("doc\na\nb\na\na\n")).toEqual({ indices: [0, 1, 2, 3], warnings: [] });
    expect(await refused(picks("doc\na\n"))).toMatch(/repeats 1 id/);
    expect(await listed(REPEATS, file("s.csv", "doc\na\n"))).toEqual({
      indices: [0, 2, 3],
      warnings: [expect.stringMatching(/takes every row/)],
    });
  });
});

test("the library takes ids, and finds a result's elements in reordered data", async () => {
  const [points, ids] = [
    [[0], [1], [2], [50], [51], [52]],
    ["a", "b", "c", "d", "e", "f"],
  ];
  const result = await select(points, { ids, initialIds: ["b"], k: 1, threads: 1 });
  expect(result).toMatchObject({ initial: [1], initialIds: ["b"], selected: [{ id: "e" }] });
  const reversed = { ids: ids.toReversed(), threads: 1 };
  const expected = { loss: expect.closeTo(4 / 6, 9), selected: [{ index: 1 }], warnings: [] };
  expect(await evaluate(points.toReversed(), result, reversed)).toMatchObject(expected);
  expect(
    await evaluate(points.toReversed(), ["e"], { ...reversed, initialIds: ["b"] }),
  ).toMatchObject(expected);
  expect(await refused(evaluate(points, ["e"]))).toMatch(/lists ids, but the data has none/);
});
