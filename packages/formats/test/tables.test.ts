import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { openDataset } from "../src/index.ts";
import { contents, file, folder, matrix, type Options, read, refused } from "./support.ts";

const lines = (count: number, line: (row: number) => string): string =>
  Array.from({ length: count }, (_, row) => `${line(row)}\n`).join("");

describe("the header and the features", () => {
  test.each<[string, string, string, Options?]>([
    ["no header", "1,2,3\n4,9,6\n", "1 2 3|4 9 6"],
    ["one row", "1.5,2\n", "1.5 2"],
    ["one column", "x\n3\n1\n", "3|1"],
    ["years as names", "land,2019,2020\nA,5,3\nB,2,8\n", "5 3|2 8"],
    ["pandas' numbered columns", ",0,1\n0,5,3\n1,2,8\n", "5 3|2 8"],
    ["many numbered columns", "L,1,2,3,4,5,6,7,8\nA,5,3,1,1,1,1,1,1\n", "5 3 1 1 1 1 1 1"],
    ["a forced header", "7,9\n1,2\n", "1 2", { header: true }],
    ["NumPy's commented header", "# x,y\n1,2\n3,5\n", "2|5", { columns: ["y"] }],
    ["positions and ranges", "1,2,3,4\n5,7,6,8\n", "4 1 2|8 5 7", { columns: ["4", "1-2"] }],
    ["an excluded position", "1,2,3\n5,7,6\n", "1 2|5 7", { excludeColumns: ["3"] }],
    ["booleans and money", 'a,b\nTrue,"$1,200.50"\nFALSE,(3)\n', "1 1200.5|0 -3"],
    ["a row that starts with #", "colour,r\n#ff0000,255\n# a remark\n#00ff00,0\n", "255|0"],
    ["a bare vector between commas", "id,v\na,[1.5, 2]\nb,[3, 4]\n", "1.5 2|3 4"],
    ["spaces inside a cell", "phone,x\n+1 555 1234,1\n+1 555 9999,5\n", "1|5"],
    [
      "pixels in a cell",
      "label,pixels\n3,0 1 2 0 0 9 9 7\n1,5 5 5 5 1 1 1 1\n",
      "0 1 2 0 0 9 9 7|5 5 5 5 1 1 1 1",
    ],
    [
      "places, longitude first",
      "Longitude,people,LAT\n2.5,90,48\n",
      "48 2.5",
      { request: { metric: "haversine" } },
    ],
    [
      "named places",
      "lng,lat\n2.5,48\n",
      "48 2.5",
      { columns: ["lng", "lat"], request: { metric: "haversine" } },
    ],
    ["aligned columns", "  x    y\n  1.5  2\n 10\t 4  \n", "1.5 2|10 4"],
    ["one column of decimal commas", "x\n1,5\n2,25\n", "1.5|2.25", { decimal: "," }],
    ["a settled separator", "a\tb\n1,234\t5\n", "1234 5", { decimal: "." }],
    ["skipped lines", "a,b\nc,d\nx,y\n1,2\n", "1 2", { skipLines: 2 }],
    ["gaps as zero", "x,y\n1,\n3,4\n5,NA\n7,8\n", "1 0|3 4|5 0|7 8", { missing: "zero" }],
    ["gaps as the mean", "x,y\n1,\n3,4\n5,NA\n7,8\n", "1 6|3 4|5 6|7 8", { missing: "mean" }],
  ])("%s", async (_, text, rows, options) => {
    expect((await read("t.csv", text, options)).rows).toEqual(matrix(rows));
  });

  test("the notice says what became of each column", async () => {
    const { notices } = await read("t.csv", "id,kind,x,y\n7,a,1,2\n9,a,3,5\n");
    expect(notices).toContain("features: x, y; ids: id; left out: kind (text)");
  });

  test("a row of totals is pointed out", async () => {
    expect((await read("t.csv", "shop,sales\na,1.5\nb,4\nTotal,5.5\n")).warnings[0]).toContain(
      "line 4: this looks like the total",
    );
  });

  test("GloVe and word2vec keep every word, however odd", async () => {
    const words = ["the", '"', "#", ",", "-", "nan", "[", "10", "of", "and"];
    const text = lines(words.length, (row) => `${words[row]} 0.5 -${row + 1}.25`);
    const expected = { ids: words, rows: words.map((_, row) => [0.5, -row - 1.25]) };
    expect(await read("w.txt", text)).toMatchObject(expected);
    expect(await read("w.vec", `10 2\n${text}`)).toMatchObject(expected);
    expect(await read("w.txt", text, { format: "glove" })).toMatchObject(expected);
  });

  test("a named encoding is used", async () => {
    const saved = iconv.encode("name,x\n東京,1\n大阪,3\n", "shift_jis");
    expect((await read("t.csv", saved, { encoding: "shift_jis" })).ids).toEqual(["東京", "大阪"]);
  });
});

describe("ids", () => {
  test.each<[string, string, (row: number) => string]>([
    ["pandas' index", ",v", String],
    ["a saved index", "Unnamed: 0,v", (row) => String(3 * row)],
    ["a count from 1", "n,v", (row) => String(row + 1)],
    ["a count with no header", "", (row) => String(row + 1)],
    ["a name that says so", "customerId,v", (row) => String(900 - 7 * row)],
    ["leading zeros", "code,v", (row) => `00${501 + 7 * row}`],
    ["64 bits", "tweet,v", (row) => String(2n ** 62n + BigInt(row))],
  ])("%s is no feature, and stays as typed", async (_, header, id) => {
    const { rows, ids, notices } = await read(
      "t.csv",
      `${header}\n${lines(6, (row) => `${id(row)},${row}.5`)}`,
    );
    expect(rows).toEqual(matrix("0.5|1.5|2.5|3.5|4.5|5.5"));
    expect(ids).toEqual([0, 1, 2, 3, 4, 5].map(id));
    expect(notices).toContain("ids: ");
  });

  test("a coordinate that counts is a feature, and the notice says so", async () => {
    const { rows, notices } = await read("t.csv", `x,y\n${lines(6, (row) => `${row},7`)}`);
    expect(rows[5]).toEqual([5, 7]);
    expect(notices).toContain("--id-column x");
  });

  test("JSON's 64-bit ids survive", async () => {
    const text =
      '{"id":9007199254740993,"v":[1.5]}\n{"id": -9223372036854775807,"v":[0.12345678901234566]}\n';
    expect(await read("t.jsonl", text)).toMatchObject({
      ids: ["9007199254740993", "-9223372036854775807"],
      rows: [[1.5], [0.12345678901234566]],
    });
  });
});

describe("sets in a table", () => {
  test.each<[string, string, Options?]>([
    ["t.jsonl", '{"tags":["a","b","a"],"p":1}\n{"tags":[],"p":5}\n{"tags":["b","c"],"p":2}\n'],
    ["t.jsonl", "[10,20]\n[]\n[20,30]\n", { request: { prefer: "sets" } }],
    ["t.csv", "id,items\nx,7 9\ny,\nz,9 3\n", { columns: ["items"] }],
    ["t.csv", "id,tags\nx,a|b\ny,\nz,b|c\n"],
    ["t.csv", "p,tags\n1,\"['a', 'b']\"\n5,[]\n2,\"['b', 'c']\"\n"],
    ["t.csv", 'p,tags\n1,"a, b"\n5,\n2,"b, c"\n', { columns: ["tags"] }],
  ])("%s %j", async (name, text, options) => {
    expect(await read(name, text, options)).toMatchObject({
      kind: "sets",
      rows: [[0, 1], [], [1, 2]],
    });
  });

  test("the objective's needs choose between a vector and tags", async () => {
    const text = '{"v":[0.5,1],"tags":["a"]}\n{"v":[2,3],"tags":["b"]}\n';
    expect((await read("t.jsonl", text)).kind).toBe("vectors");
    expect((await read("t.jsonl", text, { request: { prefer: "sets" } })).kind).toBe("sets");
  });
});

describe("refusals name the place, the cause and the remedy", () => {
  test.each<[string, string, RegExp, Options?]>([
    ["t.csv", "", /^t.csv: the file is empty/],
    ["t.csv", "\n \n", /^t.csv: it is empty/],
    ["t.dat", "# nothing\n", /^t.dat: it is empty/],
    ["t.json", "[]", /^t.json: it is empty/],
    ["t.csv", "x,y\n", /column names but no rows/],
    [
      "t.csv",
      "1,2,3\n4,5\n6,7,8\n",
      /^t.csv, line 2: the row has 2 columns, but the first row has 3/,
    ],
    ["t.csv", "1,2\n4,5,6\n6,7,8\n", /line 2: the row has 3 columns/],
    ["t.csv", "a,b,c\n1,2\n3,4\n", /line 2: the row has 2 columns, but the header has 3/],
    ["t.tsv", "1\t2\t3\n4\t5\n6\t7\t8\n", /line 2: the row has 2 columns/],
    [
      "t.csv",
      "x,y\n1,2\n3,NaN\n",
      /^t.csv, line 3, column "y": the value is missing \(NaN\); --missing/,
    ],
    ["t.csv", "NaN,2\n3,4\n", /line 1, column 1: the value is missing/],
    ["t.csv", "x,y\n1,2\n#N/A,4\n5,6\n", /line 3, column "x": the value is missing/],
    ["t.csv", "x,y\n1,2\n3,1e999\n", /line 3, column "y": 1e999 is not a finite number/],
    [
      "t.csv",
      "x,y\n1,oops\n3,4\n5,6\n",
      /line 2, column "y": "oops" is not a number; --exclude-columns y/,
    ],
    ["t.csv", "1,oops\n3,4\n5,6\n", /line 1, column 2: "oops" is not a number.*--header/],
    ["t.csv", "x,y\n1,0x10\n3,4\n5,6\n", /"0x10" is not a number/],
    [
      "t.csv",
      `x,y\n${lines(1500, () => "7,")}7,2\n`,
      /line 2, column "y": the value is missing, but later rows/,
    ],
    [
      "t.tsv",
      "x\ty\n1,234\t2\n",
      /line 2, column "x": 1,234 could be a fraction or thousands; pass --decimal/,
    ],
    ["t.csv", "x\n1,5\n2,25\n", /line 2: 1,5 could be one number or two; pass --decimal ,/],
    ["t.csv", "x;y\n1.234;2\n987;3\n", /line 2, column "x": 1.234 could be/],
    ["t.csv", 'n,x\n"a\nb",1\n"c,2\n', /line 4: a quote is opened and never closed/],
    [
      "t.csv",
      "x,y\n1,2\n",
      /no column "z" for --columns; its columns are x, y/,
      { columns: ["z"] },
    ],
    ["t.csv", "x,x\n1,2\n", /columns 1 and 2 are all called "x"/, { columns: ["x"] }],
    ["t.csv", "x,y\n1,2\n", /no column is left/, { excludeColumns: ["x", "y"] }],
    ["t.csv", "a,b\nfoo,bar\nbaz,qux\n", /no column holds numbers, vectors or tags: a is text/],
    [
      "t.csv",
      'v\n"[1.5, 2]"\n"[1.5, ..., 2]"\n"[3, 4]"\n',
      /line 3, column "v": the vector has 3 numbers, but the others have 2/,
    ],
    ["t.csv", "x,y\n1,\x1b[2J\n3,4\n5,6\n", /"\\x1b\[2J" is not a number/],
    [
      "t.jsonl",
      '{"a":[0.5],"b":[0.5]}\n',
      /several columns could be the data \(a, b\); choose with --columns/,
    ],
    [
      "t.jsonl",
      '{"v":[1.5,2]}\n{"v":[NaN,2]}\n',
      /line 2 \(index 1\), column "v": element 1: the value is missing/,
    ],
    ["t.jsonl", '{"v":[1.5]}\n{"w":1}\n', /line 2 \(index 1\), column "v": the value is missing/],
    ["t.jsonl", '{"v":[1.5]}\n{"v":[1,,2]}\n', /line 2: this is not valid JSON/],
    ["t.jsonl", '{"v":[1.5]}\noops\n{"v":[2]}\n', /line 2: a row must be a JSON object or array/],
    ["t.json", '[{"v":[1.5]},\n{"v":[2]}', /ends before its JSON array does/],
    ["t.csv", "<!DOCTYPE html><p>Sign in", /this is HTML/],
    ["t.npy", "version https://git-lfs", /Git LFS pointer/],
    ["t.bin", "\x01\0\0\0\x02\0\0\0", /binary data/],
  ])("%s %#", async (name, text, message, options) => {
    expect(await refused(read(name, text, options))).toMatch(message);
  });

  test("a file that is not there", async () => {
    expect(await refused(contents(openDataset(`${folder()}/no.csv`)))).toBe(
      "no.csv: cannot be opened (no such file or directory)",
    );
  });

  test("a file that changes between two readings", async () => {
    const within = folder();
    const dataset = openDataset(file("t.csv", "1,2\n", within));
    await contents(dataset);
    file("t.csv", "3,4\n1,2\n", within);
    expect(await refused(contents(dataset))).toMatch(/changed while it was in use/);
  });
});

describe("several files", () => {
  test("a folder's parts come in natural order, their columns matched by name", async () => {
    const within = folder();
    file("part-10.csv", "Y,x\n6,5\n", within);
    file("part-2.csv", "x,y\n1,2\n", within);
    file("part-3.csv", "3,4\n", within);
    file("part-4.csv", "", within);
    file("_SUCCESS", "ok", within);
    file(".part-2.csv.crc", "ok", within);
    expect((await contents(openDataset(within))).rows).toEqual(matrix("1 2|3 4|5 6"));
  });

  test.each([
    ["b.csv", "x,z\n1,2\n", /^b.csv: it lacks the column "y" of a.csv/],
    ["b.csv", "x,y\n1,2\n3,?\n", /^b.csv, line 3/],
    ["b.jsonl", '{"x":1}', /^b.jsonl: its format is not that of a.csv/],
  ])("a fault in %s is placed there", async (name, text, message) => {
    expect(
      await refused(contents(openDataset([file("a.csv", "x,y\n1,2\n"), file(name, text)]))),
    ).toMatch(message);
  });
});

describe("requested columns", () => {
  const columns = [
    { name: "kind", type: "label" as const },
    { name: "price", type: "cost" as const },
  ];
  const joined = (attributes: string, options: Options = {}) =>
    read("s.dat", "1 2\n3\n", {
      attributes: file("a.csv", attributes),
      request: { columns },
      ...options,
    });

  test("are kept out of the features", async () => {
    expect(
      await read("t.csv", "Kind,price,x\n a ,2.5,1\n,0,7\n", { request: { columns } }),
    ).toMatchObject({
      rows: [[1], [7]],
      columns: [
        ["a", ""],
        [2.5, 0],
      ],
    });
  });

  test("come from the attributes, and so can ids", async () => {
    expect(await joined("sku,price,kind\n01,3,NA\n02,4,b\n", { idColumn: "sku" })).toMatchObject({
      ids: ["01", "02"],
      columns: [
        ["NA", "b"],
        [3, 4],
      ],
    });
  });

  test("can come from both, across many batches", async () => {
    const count = 70_000;
    const attributes = file("a.csv", `kind\n${lines(count, (row) => `k${row}`)}`);
    const all = await read("t.csv", `price,v\n${lines(count, (row) => `${row},0.5`)}`, {
      attributes,
      request: { columns },
    });
    expect(all.rows.length).toBe(count);
    expect(
      all.columns[0].every((kind, row) => kind === `k${row}` && all.columns[1][row] === row),
    ).toBe(true);
  });

  test.each([
    ["kind,price\na,1\nb,-2\n", /^a.csv, line 3, column "price": -2 is negative/],
    ["kind,price\na,\nb,2\n", /^a.csv, line 2, column "price": the value is missing/],
    ["kind,price\na,1\n", /^a.csv: it has 1 row below its header, but s.dat has 2/],
    ["kind,price\na,1\nb,2\nc,3\n", /it has 3 rows below its header, but s.dat has 2/],
    ["kind,cost\na,1\nb,2\n", /"price" must come from --attributes.*its columns are kind, cost/],
  ])("are refused in %j", async (attributes, message) => {
    expect(await refused(joined(attributes))).toMatch(message);
  });
});

test("reading reports progress, and stops when aborted", async () => {
  const controller = new AbortController();
  const dataset = openDataset(file("t.csv", "0.5,1.5,2.5\n".repeat(300_000)));
  const progress: unknown[] = [];
  const reading = async () => {
    for await (const batch of dataset.read({ columns: [], signal: controller.signal })) {
      if (progress.push(batch.progress) === 3) controller.abort(new Error("enough"));
    }
  };
  await expect(reading()).rejects.toThrow("enough");
  expect(progress).toHaveLength(3);
  expect(progress[2]).toBeGreaterThan(progress[0] as number);
});
