import { linkSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import {
  arrayDataset,
  checkOutputPath,
  checkSelectionPath,
  chosenRows,
  npyHeader,
  openDataset,
  openSelection,
  type Source,
  writeAssignments,
  writeAtomically,
  writeSelection,
} from "../src/index.ts";
import { contents, file, fixture, folder, matrix, refused } from "./support.ts";

const picks = [
  { index: 2, gain: 5.5, clusterSize: 2 },
  { index: 0, gain: 1, clusterSize: 1 },
];

async function written(
  name: string,
  source: Source,
  chosen: Parameters<typeof writeSelection>[2] = picks,
): Promise<string> {
  const path = join(folder(), name);
  await writeSelection(path, source, chosen);
  return path;
}

/** The indices that a file lists, for an input without ids. */
async function readSelection(path: string, list: "picks" | "chosen" = "picks"): Promise<number[]> {
  return (await openSelection(path))[list]({ name: "t.csv", count: 10, hasIds: false, warn() {} });
}

const text = async (...all: Parameters<typeof written>) =>
  readFileSync(await written(...all), "utf8");

describe("the chosen rows", () => {
  const table = () =>
    openDataset(
      file("t.csv", 'zip,note,x\n00501,"a ""b"",\r\nc",1.50\n00544,,2\n00601, é ,-3e0\n'),
    );

  test("come back as typed, in pick order", async () => {
    expect(parse(await text("o.csv", table()))).toEqual([
      ["rank", "index", "gain", "cluster_size", "zip", "note", "x"],
      ["1", "2", "5.5", "2", "00601", " é ", "-3e0"],
      ["2", "0", "1", "1", "00501", 'a "b",\r\nc', "1.50"],
    ]);
    expect(await chosenRows(table(), [1])).toEqual({
      names: ["zip", "note", "x"],
      rows: [["00544", "", "2"]],
    });
  });

  test("keep JSON's types and long ids", async () => {
    const source = openDataset(
      file("t.jsonl", '{"id":9007199254740993,"v":[0.5],"m":{"ok":true}}\n{"id":2,"v":[1]}\n'),
    );
    const line = '{"rank":1,"index":0,"gain":1,"id":9007199254740993,"v":[0.5],"m.ok":true}';
    expect(await text("o.jsonl", source, [{ index: 0, gain: 1 }])).toBe(`${line}\n`);
    expect(await text("o.json", source, [{ index: 0, gain: 1 }])).toBe(`[\n${line}\n]\n`);
    expect(JSON.parse(await text("o.json", source, []))).toEqual([]);
  });

  test("of sets name their items, beside their attributes", async () => {
    const source = openDataset(file("b.csv", "tea,jam\nale\njam,rye\n"), {
      attributes: file("a.csv", "shop,n\np,1\nq,2\nr,3\n"),
    });
    expect(JSON.parse(await text("o.json", source))[0]).toMatchObject({
      items: ["jam", "rye"],
      shop: "r",
      n: 3,
    });
  });

  test("as .npy are the features that the job used", async () => {
    const source = openDataset(file("t.csv", "price,x,y\n1,1.5,2\n5,3,4\n2,5,6\n"));
    await contents(source, { columns: [{ name: "price", type: "cost" }] });
    const values = Buffer.from(Float64Array.of(5, 6, 1.5, 2).buffer);
    expect(readFileSync(await written("o.npy", source))).toEqual(
      Buffer.concat([npyHeader("f64", [2, 2]), values]),
    );
    expect(
      (await contents(openDataset(await written("o.npy", openDataset(fixture("csr.npz")))))).rows,
    ).toEqual(matrix("0 3 0 0|1.5 0 0 2"));
  });

  test("of a matrix have a column for each dimension", async () => {
    expect(
      await text("o.tsv", arrayDataset(matrix("1 2|3 4")), [{ index: 1, gain: 2, id: "b" }]),
    ).toBe("rank\tindex\tgain\tid\tcolumn_1\tcolumn_2\n1\t1\t2\tb\t3\t4\n");
  });

  test("never run as formulas", async () => {
    const cells = ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =A1", "-2.5"];
    const source = openDataset(
      file("t.csv", `=name,x\n${cells.map((cell) => `${cell},0.5\n`).join("")}`),
      {
        columns: ["x"],
      },
    );
    const rows: string[][] = parse(
      await text(
        "o.csv",
        source,
        cells.map((_, index) => ({ index, gain: 1 })),
      ),
    );
    expect(rows.map((row) => row[3])).toEqual([
      "'=name",
      "'=1+1",
      "'+A1",
      "'-2+3",
      "'@SUM(A1)",
      "' =A1",
      "-2.5",
    ]);
  });

  test.each(["o.csv", "o.tsv", "o.jsonl", "o.json"])(
    "in %s read back as a selection, whatever the input's names",
    async (name) => {
      const once = await written(
        name,
        openDataset(file("t.csv", "Index,rank,x\n70,1,2\n80,3,4\n90,5,6\n")),
      );
      expect(await readSelection(once)).toEqual([2, 0]);
      const twice = await written(name, openDataset(once), [{ index: 1, gain: 1 }]);
      expect(await readSelection(twice)).toEqual([1]);
    },
  );
});

test("assignments give each row's nearest pick", async () => {
  const path = join(folder(), "a.csv");
  async function* chunks() {
    yield {
      start: 0,
      nearest: Int32Array.of(1, 1),
      distance: Float64Array.of(0.5, 0),
      ids: ["a", "=b"],
    };
    yield { start: 2, nearest: Int32Array.of(-1), distance: Float64Array.of(2), ids: ["c"] };
  }
  await writeAssignments(path, chunks(), [{ index: 1, id: "=b" }]);
  expect(readFileSync(path, "utf8")).toBe(
    "index,id,nearest,nearest_id,distance\n0,a,1,'=b,0.5\n1,'=b,1,'=b,0\n2,c,,,2\n",
  );
});

describe("an output path", () => {
  test("is never an input, under any name", async () => {
    const input = file("t.csv", "1,2\n");
    const beside = (name: string) => join(dirname(input), name);
    symlinkSync(input, beside("soft.csv"));
    linkSync(input, beside("hard.csv"));
    for (const name of ["t.csv", "soft.csv", "hard.csv"]) {
      expect(await refused(writeSelection(beside(name), openDataset(input), []))).toMatch(
        /it is an input/,
      );
    }
    expect(await refused(checkOutputPath(beside("new.csv"), [dirname(input)]))).toMatch(
      /would become a part of the input/,
    );
    expect(readFileSync(input, "utf8")).toBe("1,2\n");
  });

  test.each([
    ["no/o.csv", /no such file or directory/],
    ["o.xlsx", /must end in .csv/],
    ["o.npy", /sets do not fit in an array/],
  ])("%s is refused before the job", async (name, message) => {
    expect(
      await refused(checkSelectionPath(join(folder(), name), openDataset(file("s.dat", "1 2\n")))),
    ).toMatch(message);
  });

  test("keeps its old content when writing fails", async () => {
    const path = file("o.csv", "old");
    async function* failing() {
      yield "new";
      throw new Error("stopped");
    }
    await expect(writeAtomically(path, failing())).rejects.toThrow("stopped");
    expect([readdirSync(dirname(path)), readFileSync(path, "utf8")]).toEqual([["o.csv"], "old"]);
  });
});

describe("a selection", () => {
  test("can include what its job started from", async () => {
    const path = file("s.json", JSON.stringify({ initial: [9], selected: [{ index: 4 }] }));
    expect([await readSelection(path), await readSelection(path, "chosen")]).toEqual([[4], [9, 4]]);
  });

  test.each<[string, string | Uint8Array]>([
    [
      "s.json",
      JSON.stringify(
        {
          n: 9,
          selected: [
            { index: 4, gain: 2 },
            { index: 0, gain: 1 },
            { index: 7, gain: 1 },
          ],
        },
        null,
        2,
      ),
    ],
    ["s.json", '{"ranking": [4, 0, 7]}'],
    ["s.json", "[4, 0, 7]"],
    ["s.txt", "\ufeff4\r\n0\r\n7\r\n"],
    ["s.txt", "4,0,7"],
    ["s.txt", "array([4, 0,\n 7])"],
    ["s.txt", "4.000000000000000000e+00\n0.0\n7.0\n"],
    ["s.txt", "[(4, 2.5), (0, 1.0), (7, 1e-3)]"],
    ["s.csv", "pick\n4\n0\n7\n"],
    ["s.csv", "gain;Index\n2,5;4\n1;0\n1;7\n"],
    ["s.npy", Buffer.concat([npyHeader("u8", [3]), Buffer.of(4, 0, 7)])],
  ])("is read from %s (%#)", async (name, content) => {
    expect(await readSelection(file(name, content))).toEqual([4, 0, 7]);
  });

  test.each([
    ["4\n-1\n", /entry 2: "-1" is not the index of a row/],
    ["index\n4\n1.5\n", /line 3: "1.5" is not the index/],
    ["a,b\n1,2\n3,4\n", /none is named index/],
  ])("%j is refused", async (content, message) => {
    expect(await refused(readSelection(file("s.csv", content)))).toMatch(message);
  });
});
