import { describe, expect, test } from "vitest";
import { chosenRows, openDataset } from "../src/index.ts";
import { contents, file, matrix, type Options, read, refused, warning } from "./support.ts";

const ORDERS = "kit,part,cost,day\nb,x,2.5,1\na,y,1,1\nb,y,2.50,2\nc,,4,1\nb,x,,3\n";
const long = ["kit", "part"];
const distances = { long: ["from", "to", "km"], request: { metric: "distances" } };

describe("a table with a line for each pair", () => {
  test.each<[string, string, string[]]>([
    ["t.csv", ORDERS, long],
    ["t.txt", "b\tx\na\ty\nb\ty\nc\t\n", ["1", "2"]],
    [
      "t.json",
      '[{"kit":"b","part":7},{"kit":"a","part":3},{"kit":"b","part":3},{"kit":"c","part":null}]',
      long,
    ],
  ])("%s gives sets in order of first appearance", async (name, text, long) => {
    const header = long[0] === "1" ? false : undefined;
    expect(await read(name, text, { long, header })).toMatchObject({
      kind: "sets",
      ids: ["b", "a", "c"],
      rows: [[0, 1], [1], []],
      warnings: [],
    });
  });

  test("a column with one value for each element serves constraints, and is written", async () => {
    const dataset = openDataset(file("t.csv", ORDERS), { long });
    const all = await contents(dataset, { columns: [{ name: "cost", type: "cost" }] });
    expect(all.columns).toEqual([[2.5, 1, 4]]);
    expect(all.notices).toContain("left out, for differing within an element: day");
    expect(await chosenRows(dataset, [1, 0])).toEqual({
      names: ["kit", "part", "cost"],
      rows: [
        ["a", '["y"]', "1"],
        ["b", '["x","y"]', "2.5"],
      ],
    });
  });

  test("attributes are for the elements, and weights for the items", async () => {
    const dataset = openDataset(file("t.csv", ORDERS), {
      long,
      attributes: file("a.csv", "size\n7\n8\n9\n"),
      itemWeights: file("w.csv", "item,weight\ny,5\nx,3\n"),
    });
    const all = await contents(dataset, { columns: [{ name: "size", type: "cost" }] });
    expect(all.columns).toEqual([[7, 8, 9]]);
    expect([...((await dataset.itemWeights?.()) ?? [])]).toEqual([3, 5]);
  });

  test("a distance of 0 is an entry, and a missing or infinite one is none", async () => {
    const text = "from,to,km\nA,p,0\nA,q,\nB,q,4\nB,p,inf\nB,r,2\n";
    expect(await read("t.csv", text, distances)).toMatchObject({
      kind: "sparse",
      rows: matrix("0 0|1 4 2 2"),
      warnings: [],
    });
  });

  test("so it is in other sparse files", async () => {
    const { request } = distances;
    const entries = "%%MatrixMarket matrix coordinate real general\n1 3 2\n1 1 0\n1 3 2\n";
    expect((await read("m.mtx", entries, { request })).rows).toEqual(matrix("0 0 2 2"));
    expect((await read("v.svm", "1 0:0 2:2\n", { request })).rows).toEqual(matrix("0 0 2 2"));
  });

  test("in a matrix between the elements, column i is element i", async () => {
    const text = "from,to,km\nA,B,3\nA,A,0\nB,A,5\nB,B,0\n";
    expect((await read("t.csv", text, distances)).rows).toEqual(matrix("1 3 0 0|0 5 1 0"));
  });

  test("such a matrix with no diagonal gets a warning", async () => {
    const { warnings } = await read("t.csv", "from,to,km\nA,B,3\nB,A,5\n", distances);
    expect(warnings).toEqual([expect.stringContaining("no pick serves its own place")]);
  });

  test("a repeated pair counts once, with a warning if its values differ", async () => {
    const same = await read("t.csv", "from,to,km\nA,p,3\nA,p,3\n", distances);
    expect(same).toMatchObject({ rows: [[0, 3]], warnings: [] });
    const differing = "from,to,km\nA,p,3\nA,p,2\n";
    expect(await read("t.csv", differing, distances)).toMatchObject({
      rows: [[0, 2]],
      warnings: [expect.stringContaining('"A" and "p" (3 and 2), and only the least counts')],
    });
    expect((await read("t.csv", differing, { long: distances.long })).rows).toEqual([[0, 3]]);
  });

  test("elements span many batches", async () => {
    const count = 270_000;
    const lines = Array.from({ length: count }, (_, i) => `${count - i},${i % 7},${i}\n`);
    const { rows, ids } = await read("t.csv", `e,i,v\n${lines.join("")}`, {
      long: ["e", "i", "v"],
    });
    expect([rows.length, rows.at(-1), ids?.at(-1)]).toEqual([
      count,
      [(count - 1) % 7, count - 1],
      "1",
    ]);
  });

  test.each<[string, Options, RegExp]>([
    [
      ORDERS,
      { long, request: { columns: [{ name: "day", type: "label" }] } },
      /line 4, column "day": "b" has "2" here and "1" above/,
    ],
    ["kit,part\na,x\n,y\n", { long }, /line 3, column "kit": the element is missing/],
    [ORDERS, { long: ["kit", "part", "cost"] }, /line 6, column "cost": the value is missing/],
    [ORDERS, { long: ["kit", "kit"] }, /names one column twice/],
    [ORDERS, { long: ["kit", "bit"] }, /no column "bit" for --long/],
    [ORDERS, { long, columns: ["day"] }, /drop --columns/],
    [ORDERS, { long, request: distances.request }, /needs --long ELEMENT,ITEM,VALUE/],
    ["kit,part\n", { long }, /no rows of data/],
  ])("refusal %#", async (text, options, message) => {
    expect(await refused(read("t.csv", text, options))).toMatch(message);
  });
});

describe("a table with a line for each pair gets a warning", () => {
  const purchases = "member,product\n1501,tea\n1502,tea\n1501,jam\n1804,oats\n";

  test.each<[string, Options]>([
    [purchases, {}],
    [purchases, { idColumn: "product", columns: ["member"], request: { prefer: "sets" } }],
    ["site,customer,minutes\nn,a,2.5\nn,b,3.5\ns,a,8.5\ns,b,7.5\n", {}],
    ["origin,destination,km\n1,2,3.5\n1,3,4.5\n2,3,1.5\n", {}],
    ["customer,product,qty,price\nann,tea,1,2.5\nann,jam,2,3.5\nbo,tea,3,2.5\n", {}],
    ["userId,movieId,rating\n1,7,4\n1,9,3.5\n2,7,5\n", {}],
  ])("%j %j", async (text, options) => {
    expect((await read("t.csv", text, options)).warnings).toEqual(warning(/--long/));
  });

  test("and so do its distances under the wrong metric", async () => {
    const options = { long: ["a", "b", "km"], request: { metric: "precomputed" } };
    expect((await read("t.csv", "a,b,km\np,q,3\n", options)).warnings).toEqual(
      warning(/pass --metric distances/),
    );
  });
});
