import { describe, expect, test } from "vitest";
import { openDataset } from "../src/index.ts";
import { contents, file, fixture, matrix, type Options, read, refused } from "./support.ts";

describe("what a text file holds", () => {
  test.each<[string, string, string, string, Options?]>([
    ["s.dat", "9 4 9 \n\n4\t7\n", "sets", "0 1|1 2"],
    ["s.dat", "7 07 70000000000\n7 x\n", "sets", "0 1 2|0 3"],
    ["s.dat", "1 2\n3 4\n", "sets", "0 1|2 3"],
    ["s.dat", "0.5 2\n3 4.5\n", "vectors", "0.5 2|3 4.5"],
    ["s.txt", "1 2 3\n2\n3 4\n", "sets", "0 1 2|1|2 3"],
    ["s.txt", "a b c\nb\nc d\n", "sets", "0 1 2|1|2 3"],
    ["s.txt", "5 1 3\n2 9 1\n", "vectors", "5 1 3|2 9 1"],
    ["s.txt", "5 1 3\n2 9 1\n", "sets", "0 1 2|3 4 1", { request: { prefer: "sets" } }],
    ["s.csv", "5,1,3\n1\n", "sets", "0 1 2|1", { request: { prefer: "sets" } }],
    ["s.csv", "0,1,1\n1,0,0\n", "vectors", "0 1 1|1 0 0", { request: { prefer: "sets" } }],
    ["s.csv", "a,b\nA\n", "sets", "0 1|2", { format: "sets" }],
    ["s.csv", "a,b\nb,c\n", "sets", "0 1|1 2", { format: "baskets" }],
    ["s.txt", "whole milk\nrye bread\nwhole milk\n", "sets", "0|1|0", { format: "baskets" }],
    ["s.txt", "1 3:0.5 7:2 # a\n-1 qid:4 0:1e-2\n1\n", "sparse", "3 0.5 7 2|0 0.01|"],
  ])("%s %j is %s", async (name, text, kind, rows, options) => {
    expect(await read(name, text, options)).toMatchObject({ kind, rows: matrix(rows) });
  });

  test("pairs that could be edges are not guessed at", async () => {
    const text = Array.from({ length: 30 }, (_, node) => `0 ${node + 1}\n`).join("");
    expect(await refused(read("g.txt", text))).toMatch(
      /could be edges, points or sets of two; pass --format/,
    );
  });

  test("files share their items", async () => {
    expect(
      (await contents(openDataset([file("a.dat", "5 6"), file("b.dat", "6 7")]))).rows,
    ).toEqual(matrix("0 1|1 2"));
  });
});

describe("edge lists", () => {
  test.each<[string, string, Options]>([
    ["g.txt", "# Nodes: 3\n7\t5\n5\t9\n5 7\n9\t9\n", {}],
    ["g.csv", "Source,Target,Weight\n7,5,0.5\n5,9,1\n", { format: "edges" }],
    ["g.edges", "% a remark\n7 5 {}\n5 9 {}\n", {}],
    [
      "g.mtx",
      "%%MatrixMarket matrix coordinate pattern symmetric\n9 9 2\n7 5\n5 9\n",
      { format: "edges" },
    ],
  ])("%s: a node covers itself and its neighbours", async (name, text, options) => {
    expect(await read(name, text, options)).toMatchObject({
      ids: ["7", "5", "9"],
      rows: matrix("0 1|1 0 2|2 1"),
    });
  });

  test("directed, with names", async () => {
    const { rows, ids } = await read("g.tsv", "New York\tOslo\nOslo\tRome\n", {
      format: "edges",
      directed: true,
    });
    expect({ rows, ids }).toEqual({ rows: matrix("0 1|1 2|2"), ids: ["New York", "Oslo", "Rome"] });
  });
});

describe("sparse matrices", () => {
  const banner = "%%MatrixMarket matrix";
  test.each([
    ["coordinate real general\n% a remark\n3 4 3\n3 2 3\n1 1 1.5\n1 4 2\n", "0 1.5 3 2||1 3"],
    ["coordinate integer general\n1 2 2\n1 2 3\n1 2 4\n", "1 7"],
    ["coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n", "0 1|0"],
    ["coordinate real skew-symmetric\n2 2 1\n2 1 5\n", "1 -5|0 5"],
    ["array real general\n2 2\n1\n2\n0\n4\n", "0 1|0 2 1 4"],
    ["array real symmetric\n2 2\n1\n2\n4\n", "0 1 1 2|0 2 1 4"],
  ])("Matrix Market %j", async (text, rows) => {
    expect((await read("m.mtx", `${banner} ${text}`)).rows).toEqual(matrix(rows));
  });

  test.each(["csr.npz", "csc.npz"])("SciPy's %s", async (name) => {
    expect(await contents(openDataset(fixture(name)))).toMatchObject({
      kind: "sparse",
      rows: matrix("0 1.5 3 2||1 3"),
    });
  });

  test("svmlight's label is a column", async () => {
    const request = { columns: [{ name: "label", type: "label" as const }] };
    expect(
      await read("v.svm", "+1 1:2 # doc a\n-1 2:3 #b\n", { request, idColumn: "comment" }),
    ).toMatchObject({
      columns: [["+1", "-1"]],
      ids: ["doc a", "b"],
    });
  });

  test.each([
    [
      "m.mtx",
      `${banner} coordinate real general\n2 2 3\n1 1 1\n`,
      /cut short: it has 1 of its 3 entries/,
    ],
    [
      "m.mtx",
      `${banner} coordinate real general\n2 2 1\n1 3 1\n`,
      /line 3: "3" is not a column from 1 to 2/,
    ],
    [
      "m.mtx",
      `${banner} coordinate real general\n2 2 1\n1 1 nan\n`,
      /line 3: the value is missing/,
    ],
    ["m.mtx", `${banner} coordinate complex general\n2 2 0\n`, /only real, integer and pattern/],
    ["v.svm", "1 1:2\n1 oops\n", /line 2: "oops" is not index:value/],
    ["g.edges", "1 2\n3\n4 5\n", /line 2: an edge needs two nodes/],
  ])("a damaged %s is refused (%#)", async (name, text, message) => {
    expect(await refused(read(name, text))).toMatch(message);
  });
});

describe("item weights", () => {
  const weigh = async (
    name: string,
    weights: string,
    input = file("b.csv", "tea,007\njam\n007,tea\n"),
  ) => {
    const dataset = openDataset(input, { itemWeights: file(name, weights) });
    const { notices } = await contents(dataset);
    return { notices, weights: [...((await dataset.itemWeights?.()) ?? [])] };
  };

  test.each([
    ["w.csv", "item,weight\n007,2.5\ntea,0\nunused,9\n"],
    ["w.txt", "tea 0\n007 2.5\nale 1\nrum 1\n"],
    ["w.csv", "Weight;Item\n2,5;007\n0;tea\n"],
    ["w.json", '{"tea": 0, "007": 2.5}'],
    ["w.jsonl", '{"item":"tea","weight":0}\n{"item":"007","weight":2.5}\n'],
  ])("from %s %j", async (name, text) => {
    const { weights, notices } = await weigh(name, text);
    expect(weights).toEqual([0, 2.5, 1]);
    expect(notices).toContain('no weight for 1 item, such as "jam"');
  });

  test("of a table's columns", async () => {
    expect((await weigh("w.csv", "b,3\na,2\n", file("t.csv", "a,b\n0,1\n1,1\n"))).weights).toEqual([
      2, 3,
    ]);
  });

  test.each([
    ["tea,1\njam,-1\n", /line 2, column 2: -1 is negative/],
    ["tea,1\ntea,2\n", /line 2, column 2: "tea" has another weight above/],
    ["ale,1\n", /names none of the input's items/],
  ])("%j is refused", async (text, message) => {
    expect(await refused(weigh("w.csv", text))).toMatch(message);
  });
});
