import { describe, expect, test } from "vitest";
import { npyHeader } from "../src/index.ts";
import { matrix, type Options, read, refused } from "./support.ts";

const warning = (pattern: RegExp) => [expect.stringMatching(pattern)];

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

describe("a file that is one JSON object", () => {
  const rows = matrix("0.5 1.5|9.5 0.5|2.5 3.5");
  const abc = ["a", "b", "c"];

  test.each<[string, string, string[]?]>([
    ["columns", '{"p":{"0":0.5,"1":9.5,"2":2.5},"q":{"0":1.5,"1":0.5,"2":3.5}}'],
    ["columns of an array", '{"0":{"0":0.5,"1":9.5,"2":2.5},"1":{"0":1.5,"1":0.5,"2":3.5}}'],
    [
      "shuffled columns",
      '{"p":{"40":0.5,"10":9.5,"30":2.5},"q":{"40":1.5,"10":0.5,"30":3.5}}',
      ["40", "10", "30"],
    ],
    [
      "columns of two types",
      '{"doc":{"u":"a","v":"b","w":"c"},"e":{"u":[0.5,1.5],"v":[9.5,0.5],"w":[2.5,3.5]}}',
      ["u", "v", "w"],
    ],
    [
      "a shuffled index",
      '{"7":{"p":0.5,"q":1.5},"2":{"p":9.5,"q":0.5},"5":{"p":2.5,"q":3.5}}',
      ["7", "2", "5"],
    ],
    ["records by name", '{"a":{"x":0.5,"y":1.5},"b":{"x":9.5,"y":0.5},"c":{"x":2.5,"y":3.5}}', abc],
    [
      "records of which one has a list",
      '{"a":{"x":0.5,"y":1.5,"notes":[{"k":1}]},"b":{"x":9.5,"y":0.5},"c":{"x":2.5,"y":3.5}}',
      abc,
    ],
    [
      "wrapped records",
      '{"vectors":{"a":{"values":[0.5,1.5]},"b":{"values":[9.5,0.5]},"c":{"values":[2.5,3.5]}},"namespace":"n"}',
      abc,
    ],
    [
      "split",
      '{"columns":["p","q"],"index":["a","b","c"],"data":[[0.5,1.5],[9.5,0.5],[2.5,3.5]]}',
      abc,
    ],
    [
      "a split series",
      '{"name":"e","index":["a","b","c"],"data":[[0.5,1.5],[9.5,0.5],[2.5,3.5]]}',
      abc,
    ],
    [
      "a table with a schema",
      '{"schema":{"fields":[{"name":"p"},{"name":"q"},{"name":"n"}]},"data":[{"p":0.5,"q":1.5,"n":"a"},{"p":9.5,"q":0.5,"n":"b"},{"p":2.5,"q":3.5,"n":"c"}]}',
      abc,
    ],
    ["values", '[["a",[0.5,1.5]],["b",[9.5,0.5]],["c",[2.5,3.5]]]', abc],
    [
      "parallel lists",
      '{"ids":["a","b","c"],"embeddings":[[0.5,1.5],[9.5,0.5],[2.5,3.5]],"uris":null,"included":["e"]}',
      abc,
    ],
    [
      "a nested list",
      '{"texts":["a","b","c"],"embeddings":{"float":[[0.5,1.5],[9.5,0.5],[2.5,3.5]]}}',
      abc,
    ],
    [
      "a wrapped list",
      '{"result":{"points":[{"vector":[0.5,1.5]},{"vector":[9.5,0.5]},{"vector":[2.5,3.5]}]}}',
    ],
    [
      "series",
      '{"columns":[{"name":"p","datatype":"Float64","values":[0.5,9.5,2.5]},{"name":"q","datatype":"Float64","values":[1.5,0.5,3.5]}]}',
    ],
  ])("%s", async (_, text, ids) => {
    const all = await read("t.json", text);
    expect([all.rows, all.ids, all.warnings]).toEqual([rows, ids, []]);
  });

  test.each([
    '{"0":{"a":0.5,"b":9.5,"c":2.5,"d":1},"1":{"a":1.5,"b":0.5,"c":3.5,"d":2}}',
    '{"p":[0.5,9.5,2.5,1],"q":[1.5,0.5,3.5,2]}',
  ])("gets a warning where it could be the other way round (%#)", async (text) => {
    const guessed = await read("t.json", text);
    expect([guessed.rows.length, guessed.warnings]).toEqual([4, warning(/--orient index/)]);
    const turned = await read("t.json", text, { orient: "index" });
    expect([turned.rows[0], turned.warnings]).toEqual([[0.5, 9.5, 2.5, 1], []]);
  });

  const keyed = (count: number, value: (key: number) => unknown, stem = "k"): object =>
    Object.fromEntries(Array.from({ length: count }, (_, key) => [stem + key, value(key)]));
  const list = (length: number, key: number): number[] =>
    Array.from({ length }, (_, i) => 1.5 * key + i / 4);

  test.each<[string, object, number, number]>([
    ["more lists than entries", keyed(5, (key) => list(2, key)), 5, 2],
    ["as many lists as entries", keyed(3, (key) => list(3, key)), 3, 3],
    ["lists under numbers", keyed(3, (key) => list(2, key), "202"), 3, 2],
    ["lists of a round length", keyed(5, (key) => list(128, key)), 5, 128],
    ["lists of true and false", keyed(3, (key) => [key > 0, key > 1]), 3, 2],
    ["one list", { price: [0.5, 2, 7] }, 1, 3],
    ["many objects over an index", keyed(12, (key) => ({ ...list(2, key) })), 12, 2],
    ["many objects over names", keyed(12, (key) => keyed(2, (i) => 1.5 * key + i / 4, "s")), 12, 2],
  ])("with %s is read as rows, with a warning", async (_, document, keys, entries) => {
    const shape = async (orient?: "columns" | "index"): Promise<unknown[]> => {
      const { rows, warnings } = await read("t.json", JSON.stringify(document), { orient });
      return [rows.length, rows[0].length, warnings];
    };
    expect(await shape()).toEqual([keys, entries, warning(/--orient columns turns it round/)]);
    expect(await shape("index")).toEqual([keys, entries, []]);
    expect(await shape("columns")).toEqual([entries, keys, []]);
  });

  test("with lists of words is read as sets, with a warning if they are equally long", async () => {
    expect(await read("t.json", '{"p":["a","b"],"q":["b","c"]}')).toMatchObject({
      ids: ["p", "q"],
      warnings: warning(/--orient index confirms/),
    });
    expect((await read("t.json", '{"p":["a","b"],"q":["c"]}')).warnings).toEqual([]);
  });

  test("is settled by the names of columns, or by the length of an embedding", async () => {
    expect(await read("t.json", '{"x":[0.5,9.5],"y":[1.5,0.5]}')).toMatchObject({
      rows: rows.slice(0, 2),
      warnings: [],
    });
    const { ids, warnings } = await read("t.json", JSON.stringify(keyed(4, (i) => list(384, i))));
    expect([ids, warnings]).toEqual([["k0", "k1", "k2", "k3"], []]);
  });

  test("that is a square matrix gets a warning unless it is symmetric", async () => {
    const warnings = async (back: number): Promise<string[]> => {
      const text = `{"a":{"a":0,"b":2},"b":{"a":${back},"b":0}}`;
      return (await read("t.json", text, { request: { metric: "distances" } })).warnings;
    };
    expect([await warnings(2), await warnings(3)]).toEqual([[], warning(/--orient/)]);
  });

  test("with uneven lists has no columns", async () => {
    expect(await refused(read("t.json", '{"p":[1,2],"q":[3]}', { orient: "columns" }))).toBe(
      't.json: "q" has 1 value, but "p" has 2; --orient columns needs lists of one length',
    );
  });

  test("with two lists of rows is refused", async () => {
    expect(await refused(read("t.json", '{"train":[[1],[2]],"test":[[3]]}'))).toMatch(
      /several lists could be the rows \(train, test\)/,
    );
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
