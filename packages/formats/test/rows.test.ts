import { describe, expect, test } from "vitest";
import { npyHeader } from "../src/index.ts";
import { matrix, type Options, read, refused, warning } from "./support.ts";

describe("a row of empty cells", () => {
  test.each([
    ["a,b\n1,2\n,\n3,4\n", 3, "1 2|0 0|3 4"],
    ["a,b\n,\n1,2\n3,4\n", 2, "0 0|1 2|3 4"],
    [",\n1,2\n3,4\n", 1, "0 0|1 2|3 4"],
    ['a\n1\n""\n3\n', 3, "1|0|3"],
  ])("in %j is skipped with a warning, and kept by --missing", async (text, line, rows) => {
    const skipped = await read("t.csv", text);
    expect([skipped.rows.length, skipped.warnings]).toEqual([
      2,
      warning(new RegExp(`^t.csv, line ${line}: rows of empty cells.*--missing`)),
    ]);
    expect(await read("t.csv", text, { missing: "zero" })).toMatchObject({
      rows: matrix(rows),
      warnings: [],
    });
  });

  test("that --missing keeps gets a warning if it could be a spreadsheet's padding", async () => {
    const { rows, warnings } = await read("t.csv", "a,b\n1,2\n,\n,\n", { missing: "zero" });
    expect([rows.length, warnings]).toEqual([3, warning(/line 4: .*if they are padding/)]);
  });

  test("below the last row, like a blank line anywhere, changes no index", async () => {
    expect(await read("t.csv", "a,b\n1,2\n\n3,4\n,\n,\n")).toMatchObject({
      rows: matrix("1 2|3 4"),
      warnings: [],
    });
  });
});

describe("quotes", () => {
  const stray = 'text\ta\nok\t0.5\n"Hello\t1.5\nbob\t2.5\nthe end"\t3.5\n';

  test("that join whole rows get a warning, which either flag settles", async () => {
    expect((await read("t.tsv", stray)).warnings).toEqual(warning(/line 3: a quote joins/));
    expect(await read("t.tsv", stray, { quotes: false })).toMatchObject({
      ids: ["ok", '"Hello', "bob", 'the end"'],
      warnings: [],
    });
    expect(await read("t.tsv", stray, { quotes: true })).toMatchObject({
      rows: [[0.5], [3.5]],
      warnings: [],
    });
  });

  test("that join baskets get one too", async () => {
    const { warnings } = await read("t.csv", 'tea,jam,rye\n"ale\nrum\nnail 2"\ntea\n');
    expect(warnings).toEqual(warning(/line 2: a quote joins/));
  });

  test("around several lines of prose get none", async () => {
    const text = 'a,text\n1.5,"Dear Bo,\nwell, well"\n2.5,b\n';
    expect(await read("t.csv", text)).toMatchObject({ rows: [[1.5], [2.5]], warnings: [] });
  });

  test.each([1, 40_000])("left open above %d rows are named as the cause", async (count) => {
    const text = `name,a\n"Big Joe,1.5\n${"bob,2.5\n".repeat(count)}`;
    expect(await refused(read("t.csv", text))).toMatch(/line 2: a quote is opened.*--no-quotes/);
  });
});

describe("a line that starts with #", () => {
  test.each([
    ["title,tags\nIntro,a|b\n#1 Hits,c|d\n# a remark\nLive,b|c\n", ["Intro", "#1 Hits", "Live"]],
    ["title,tags\n#1 Hits,c|d\nLive,b|c\nEnd,a|c\n", ["#1 Hits", "Live", "End"]],
    ['title,v\nA,"[1.5\n 2]"\n#1,"[3.5\n 4]"\n', ["A", "#1"]],
  ])("is a row if it has the table's shape (%#)", async (text, ids) => {
    expect(await read("t.csv", text)).toMatchObject({ ids, warnings: [] });
  });

  test("gets a warning if it is skipped all the same", async () => {
    const { rows, warnings } = await read("t.csv", "a,b\n1,2\n#3,4\n5,6\n");
    expect([rows.length, warnings]).toEqual([2, warning(/line 3: a line that starts with #/)]);
  });

  test("is a basket of hashtags, but not among numbers", async () => {
    const options: Options = { format: "baskets" };
    expect((await read("t.csv", "#a,b\n# remark\nb,#c\n#c\n", options)).rows).toEqual(
      matrix("0 1|1 2|2"),
    );
    expect((await read("t.dat", "1 2\n#remark\n2 3\n")).rows).toEqual(matrix("0 1|1 2"));
  });
});

describe("a first row", () => {
  test.each<[string, number, RegExp?]>([
    ["0,1,2\n40,50,60\n41,55,62\n", 2, /is read as the header.*--no-header/],
    ["0,1\n4.5,5.5\n4.25,3.5\n", 3, /is read as a row.*--header/],
    ["0\n4.5\n5.5\n", 3, /is read as a row.*--header/],
    ["0,1,2\nann,5,6\nbo,7,3\n", 2],
    [",101,205\nann,5,6\nbo,7,3\n", 2],
    ["0,1\n1,0\n1,1\n", 3],
    ["0,1,2\n1,7,3\n2,3,9\n3,1,1\n", 4],
    ["Intro,a|b\nLive,b|c\n", 2],
  ])("of %j leaves %d rows", async (text, count, doubt) => {
    const { rows, warnings } = await read("t.csv", text, { format: "csv" });
    expect([rows.length, warnings]).toEqual([count, doubt ? warning(doubt) : []]);
    expect((await read("t.csv", text, { header: true, format: "csv" })).warnings).toEqual([]);
  });

  test("of numbers labels a matrix", async () => {
    const text = "km,17,40,3\n17,0,5,7\n40,5,0,2\n3,7,2,0\n";
    expect(await read("t.csv", text, { request: { metric: "distances" } })).toMatchObject({
      ids: ["17", "40", "3"],
      rows: matrix("0 5 7|5 0 2|7 2 0"),
      warnings: [],
    });
  });

  test.each(["Report\n\ntitle,tags\nIntro,a|b\nLive,b|c\nEnd,c\n", "tags\na|b\nb|c\nc\n"])(
    "above tags is no set (%#)",
    async (text) => {
      expect((await read("t.csv", text)).rows).toEqual(matrix("0 1|1 2|2"));
    },
  );

  test("of words that recur below may be a row", async () => {
    const { warnings } = await read("t.csv", "ann,tea\nann,jam\nbo,tea\n", { long: ["1", "2"] });
    expect(warnings).toEqual(warning(/--no-header/));
  });
});

describe("edge lists", () => {
  const PATH = { ids: ["7", "5", "9"], rows: matrix("0 1|1 0 2|2 1") };
  const format = "edges";
  const array = Buffer.concat([npyHeader("u8", [2, 2]), Buffer.of(7, 5, 5, 9)]);

  test.each<[string, string | Buffer, Options?]>([
    ["g.csv", "node_1,node_2\n7,5\n5,9\n"],
    ["g.csv", ",source,target\n0,7,5\n1,5,9\n"],
    ["g.csv", "weight,to,from\n0.5,5,7\n2,9,5\n"],
    ["g.txt", "from to\n7 5\n5 9\n"],
    ["g.jsonl", '{"src":7,"dst":5}\n{"src":5,"dst":9}\n'],
    [
      "g.json",
      '{"nodes":[{"id":7},{"id":5},{"id":9}],"links":[{"source":7,"target":5},{"source":5,"target":9}]}',
    ],
    ["g.csv", ",p,q\n0,7,5\n1,5,9\n", { format }],
    ["g.csv", "Id,Source,Target,Type\n1,7,5,Undirected\n2,5,9,Undirected\n", { format }],
    ["g.csv", "day,p,q\n1,7,5\n1,5,9\n", { format, columns: ["p", "q"] }],
    ["g.txt", "0 5 7\n1 9 5\n", { format, columns: ["3", "2"] }],
    ["g.jsonl", '{"day":1,"p":7,"q":5}\n{"day":1,"p":5,"q":9}\n', { format, columns: ["p", "q"] }],
    ["g.npy", array, { format }],
  ])("%s %#", async (name, text, options) => {
    expect(await read(name, text, options)).toMatchObject({ ...PATH, warnings: [] });
  });

  test.each([
    ["Source,Target,Label\nann,bo,x\nann,cy,y\n", ["ann", "bo", "cy"]],
    ["who,whom,weight\nann,bo,1\nann,cy,2\n", ["ann", "bo", "cy"]],
    ["node1,node2\nnode3,node4\nnode1,node3\n", ["node1", "node2", "node3", "node4"]],
  ])("no header cell of %j is a node", async (text, ids) => {
    expect(await read("g.csv", text, { format })).toMatchObject({ ids, warnings: [] });
  });

  test.each<[string, string, RegExp, Options?]>([
    ["g.txt", "0 1\n2 3\n2 4\n5 6\n5 7\n", /could be edges.*--format edges/],
    ["g.csv", "4,1\n2,3\n2,4\n", /could be edges/],
    ["g.txt", "4 1 0.5\n2 3 1\n2 4 2.5\n", /could be edges/],
    ["g.csv", "source,target\n7,5\n5,9\n", /--format edges/, { request: { prefer: "vectors" } }],
    ["g.csv", "who,whom\nann,bo\nann,cy\nbo,cy\n", /"who whom" is read as an edge/, { format }],
    ["g.csv", "day,p,q\n1,7,5\n1,5,9\n", /--columns FROM,TO/, { format }],
    ["g.csv", "0,7,5\n1,5,9\n2,9,7\n", /column 1 counts the rows/, { format }],
    ["g.csv", "Source,Target,Type\nann,bo,Directed\n", /--directed/],
  ])("%s %j gets a warning", async (name, text, doubt, options) => {
    expect((await read(name, text, options)).warnings).toContainEqual(expect.stringMatching(doubt));
  });

  test.each<Options>([{ format: "table" }, { request: { prefer: "vectors" } }])(
    "%j says that pairs are points",
    async (options) => {
      const all = await read("g.txt", "0 1\n2 3\n2 4\n", options);
      expect(all).toMatchObject({ kind: "vectors", warnings: [] });
    },
  );

  test("--directed shows that a table is one", async () => {
    const { rows } = await read("g.jsonl", '{"p":7,"q":5}\n{"p":5,"q":9}\n', { directed: true });
    expect(rows).toEqual(matrix("0 1|1 2|2"));
  });
});
