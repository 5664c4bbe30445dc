import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { chosenRows, npyHeader, openDataset } from "../src/index.ts";
import { contents, file, folder, matrix, type Options, read, refused } from "./support.ts";

const POINTS = matrix("0.5 1.5|9.5 0.5|1.5 1.5|8.5 1.5|4.5 9.5|2.5 7.5|6.5 3.5|3.5 5.5");

/** The points as x and y, with one more column. */
function beside(name: string, cell: (row: number) => unknown): string {
  return `x,y,${name}\n${POINTS.map((point, row) => `${point},${cell(row)}\n`).join("")}`;
}

const few = (row: number): number => [3, 0, 7, 3, 9, 0, 1, 7][row];
const warning = (pattern: RegExp) => [expect.stringMatching(pattern)];

describe("a column of numbers beside the features", () => {
  test.each<[string, (row: number) => unknown]>([
    ["CustomerID", (row) => 12000 + few(row)],
    ["userid", (row) => 7 * row],
    ["when", (row) => 86400000 * few(row)],
    ["country code", few],
    ["InvoiceNo", (row) => 536000 + 7 * row],
    ["n", (row) => 500001 + row],
    ["created", (row) => 1704067200000 + 86400000 * few(row)],
    ["born_at", (row) => -86400000 * (1 + few(row))],
    ["eventTime", (row) => 1704067200.25 + few(row)],
    ["timestamp", (row) => 1704067200000000000n + BigInt(few(row))],
    ["order_date", (row) => 20240301 + few(row)],
    ["label", few],
    ["true_label", few],
    ["Class", few],
  ])("%s is left out with no warning", async (name, cell) => {
    expect(await read("t.csv", beside(name, cell))).toMatchObject({ rows: POINTS, warnings: [] });
  });

  test.each<[string, (row: number) => unknown]>([
    ["n", (row) => 101 + row],
    ["Member_number", few],
    ["customerid", few],
    ["seen", (row) => 1704067200000 + few(row)],
  ])("%s is left out with a warning, which either flag settles", async (name, cell) => {
    const text = beside(name, cell);
    expect(await read("t.csv", text)).toMatchObject({
      rows: POINTS,
      warnings: warning(new RegExp(`is left out.*--exclude-columns ${name}`)),
    });
    expect((await read("t.csv", text, { excludeColumns: [name] })).warnings).toEqual([]);
    const kept = await read("t.csv", text, { columns: ["x", "y", name] });
    expect([kept.rows[0].length, kept.warnings]).toEqual([3, []]);
  });

  test.each(["amount_paid", "AmountPaid", "uric acid", "grid", "time", "n_labels"])(
    "%s is a feature",
    async (name) => {
      const { rows, ids, warnings } = await read(
        "t.csv",
        beside(name, (row) => (5 * row) % 8),
      );
      expect([rows[1], ids, warnings]).toEqual([[9.5, 0.5, 5], undefined, []]);
    },
  );

  test("greedi's own columns are left out, but not the input's own rank", async () => {
    const text = "greedi_rank,index,gain,cluster_size,rank,x\n1,5,592.2,2,7,0.5\n2,1,13.5,1,4,3\n";
    const { rows, ids } = await read("t.csv", text);
    expect([rows, ids]).toEqual([matrix("7 0.5|4 3"), undefined]);
  });

  test("a few classes after fractions, with no header, are kept with a warning", async () => {
    const text = POINTS.map((point, row) => `${point},${row % 2}\n`).join("");
    expect((await read("t.csv", text)).warnings).toEqual(warning(/column 3.*seems to be a label/));
  });

  test("a column called id names the rows, however long its values", async () => {
    const { ids } = await read("t.csv", `note,id,x\nhi,${"a".repeat(300)},1\nho,b,2\n`);
    expect(ids?.[1]).toBe("b");
  });

  test("a shuffled index with no header is left out with a warning", async () => {
    const text = Array.from({ length: 11 }, (_, row) => `${(4 * row) % 11},0.${row},1.${row}5\n`);
    const { rows, ids, warnings } = await read("t.csv", text.join(""));
    expect([rows[1], ids?.[1], warnings]).toEqual([[0.1, 1.15], "4", warning(/column 1 is left/)]);
  });

  test("counts beside a vector that is spread over columns are left out", async () => {
    const names = Array.from({ length: 16 }, (_, i) => `emb_${i}`);
    const text = `tokens,${names}\n${[40, 7, 19].map((n) => `${n},${names.map(() => 1 / n)}\n`).join("")}`;
    const { rows, warnings } = await read("t.csv", text);
    expect([rows[0].length, warnings]).toEqual([16, warning(/"tokens" is left out/)]);
  });
});

describe("a column with nearly all the variance", () => {
  const text = beside("income", (row) => 1000 * few(row));

  test.each<Options>([{}, { columns: ["x", "income"] }])("gets a warning (%j)", async (options) => {
    expect((await read("t.csv", text, options)).warnings).toEqual(
      warning(/"income" holds 99.9% of the variance.*--normalize standardize/),
    );
  });

  test.each(["standardize", "none"])("is settled by --normalize %s", async (normalize) => {
    expect((await read("t.csv", text, { request: { normalize } })).warnings).toEqual([]);
  });

  test("is found in an array too", async () => {
    const values = Float64Array.from(POINTS.flatMap((point, row) => [...point, 900 * few(row)]));
    const bytes = Buffer.concat([npyHeader("f64", [8, 3]), new Uint8Array(values.buffer)]);
    expect((await read("t.npy", bytes)).warnings).toEqual(warning(/feature 3 holds/));
  });

  test.each(["x,y\n0,0.1\n50,0\n900,0.2\n", "a,b\n0,1\n50,1\n900,1\n"])(
    "is no mistake among coordinates or beside a constant (%#)",
    async (text) => expect((await read("t.csv", text)).warnings).toEqual([]),
  );
});

describe("an embedding", () => {
  const response = (embedding: unknown, row: number) =>
    `${JSON.stringify({
      id: `request-${row}`,
      custom_id: `note-${row}`,
      body: { data: [{ index: 0, embedding }], usage: { tokens: few(row) } },
    })}\n`;

  test.each<Options>([
    {},
    { columns: ["body.data.0.embedding"] },
    { columns: ["body.data[0].embedding"] },
  ])("is found inside a list (%j), and the rows stay as they were", async (options) => {
    const dataset = openDataset(file("t.jsonl", POINTS.map(response).join("")), options);
    const { rows, ids, warnings } = await contents(dataset);
    expect([rows, ids?.[0], warnings]).toEqual([POINTS, "note-0", []]);
    const { names } = await chosenRows(dataset, [0]);
    expect(names).toEqual(["id", "custom_id", "body.data", "body.usage.tokens"]);
  });

  test("is found in a cell of JSON", async () => {
    const text = 'tokens,reply\n5,"{""embedding"": [0.5, 2]}"\n9,"{""embedding"": [1, 3]}"\n';
    expect((await read("t.csv", text)).rows).toEqual(matrix("0.5 2|1 3"));
  });

  test("wins over another list", async () => {
    const text = '{"box":[1,1,5,5],"embedding":[0.5,2]}\n';
    expect(await read("t.jsonl", text)).toMatchObject({ rows: [[0.5, 2]], warnings: [] });
  });

  test("that cannot be read gets a warning", async () => {
    const text = '{"embedding":"AACAPw==","tokens":5}\n{"embedding":"AAAAQA==","tokens":9}\n';
    expect((await read("t.jsonl", text)).warnings).toEqual(warning(/"embedding" holds no lists/));
  });

  test.each([
    ["v;n\n0.31|-1.053;a\n0|2.500;b\n", "0.31 -1.053|0 2.5"],
    ["v;n\n0,31|-1,053;a\n0|2,5;b\n", "0.31 -1.053|0 2.5"],
    ["v;n\n0.31 -1.053;a\n1.250 2;b\n", "0.31 -1.053|1.25 2"],
  ])("has no thousands separators (%#)", async (text, rows) => {
    expect((await read("t.csv", text)).rows).toEqual(matrix(rows));
  });
});

describe("places", () => {
  const request = { metric: "haversine" };
  const binary = Buffer.alloc(21);
  binary.writeUInt16LE(0x101);
  binary.writeDoubleLE(10.75, 5);
  binary.writeDoubleLE(59.5, 13);

  test.each<[string, string, string[]?]>([
    ["t.csv", "name,X,Y\nOslo,10.75,59.5\n"],
    ["t.csv", "POINT_X,POINT_Y,people\n10.75,59.5,7\n"],
    ["t.csv", "x,y\n10.75,59.5\n", ["y", "x"]],
    ["t.csv", "x,y\n59.5,10.75\n", ["1", "2"]],
    ["t.csv", "pickupLng,pickupLat,flat\n10.75,59.5,1\n"],
    ["t.csv", "INTPTLON,INTPTLAT\n10.75,59.5\n"],
    ["t.csv", "people,geometry\n7,POINT (10.75 59.5)\n"],
    ["t.csv", `geom\n${binary.toString("hex")}\n`],
    ["t.csv", `geom\n${binary.toString("base64")}\n`],
    ["t.csv", 'at\n"{""type"":""Point"",""coordinates"":[10.75,59.5]}"\n'],
    ["t.jsonl", '{"at":{"type":"Point","coordinates":[10.75,59.5,12]},"v":[0.5,1]}'],
    ["t.jsonl", '{"lonLat":[10.75,59.5]}'],
    ["t.jsonl", '{"latlng":[59.5,10.75]}'],
    ["t.jsonl", '{"at":[10.75,59.5]}', ["at.1", "at.0"]],
  ])("%s %j has its latitude first", async (name, text, columns) => {
    expect(await read(name, text, { columns, request })).toMatchObject({
      rows: [[59.5, 10.75]],
      warnings: [],
    });
  });

  test.each([
    ["t.csv", "x,y\n40.5,-120\n"],
    ["t.jsonl", '{"at":[-120,40.5]}'],
  ])("a value beyond 90 is a longitude in %s", async (name, text) => {
    expect(await read(name, text, { request })).toMatchObject({
      rows: [[40.5, -120]],
      warnings: [],
    });
  });

  test.each<[string, string, string[]?]>([
    ["t.csv", "59.5,10.75\n"],
    ["t.csv", "x,y\n10.75,59.5\n", ["x", "y"]],
    ["t.jsonl", '{"at":[59.5,10.75]}'],
  ])("the order in %s %j is a guess", async (name, text, columns) => {
    expect(await read(name, text, { columns, request })).toMatchObject({
      rows: [[59.5, 10.75]],
      warnings: warning(/taken for the latitude.*--columns/),
    });
  });

  test("two of them are refused", async () => {
    const text = "from_lat,from_lon,to_lat,to_lon\n1,2,3,4\n";
    expect(await refused(read("t.csv", text, { request }))).toMatch(
      /several places \(from_lat,from_lon, to_lat,to_lon\)/,
    );
  });

  test.each([
    ["t.csv", "Latitude,Longitude\n1.5,2\n"],
    ["t.jsonl", '{"at":{"type":"Point","coordinates":[10.75,59.5]}}'],
  ])("in %s get a warning until a metric is named", async (name, text) => {
    expect((await read(name, text)).warnings).toEqual(warning(/--metric haversine/));
    expect((await read(name, text, { request: { metric: "euclidean" } })).warnings).toEqual([]);
  });
});

describe("matrices", () => {
  const DISTANCES = matrix("0 1 2 3 4|1 0 1 2 3|2 1 0 1 2|3 2 1 0 1|4 3 2 1 0");
  const labelled = (corner: string, labels: unknown[]): string =>
    `${corner},${labels}\n${DISTANCES.map((row, i) => `${labels[i]},${row}\n`).join("")}`;
  const under = (metric?: string): Options => ({ request: { metric } });

  test.each<[string, string[]]>([
    ["", ["Madrid", "label", "Oslo", "id", "Rome"]],
    ["", ["0", "1", "2", "3", "4"]],
    ["town", ["Madrid", "Bern", "Oslo", "Riga", "Rome"]],
  ])("keep every column, and take their labels for ids (%j %j)", async (corner, ids) => {
    expect(await read("t.csv", labelled(corner, ids), under("distances"))).toMatchObject({
      rows: DISTANCES,
      ids,
      warnings: [],
    });
  });

  test("with no labels keep a first column that counts", async () => {
    const all = await read("t.csv", DISTANCES.join("\n"), { ...under("distances"), header: false });
    expect(all).toMatchObject({ rows: DISTANCES, warnings: [] });
  });

  test("need not be square, and their columns are weighed by name", async () => {
    const dataset = openDataset(file("t.csv", "site,c1,c2,c3\n17,4,5,6\n40,7,1,2\n"), {
      itemWeights: file("w.csv", "item,weight\nc3,30\nc1,10\nc2,20\n"),
    });
    const { rows, ids } = await contents(dataset, { metric: "distances" });
    expect([rows, ids]).toEqual([matrix("4 5 6|7 1 2"), ["17", "40"]]);
    expect([...((await dataset.itemWeights?.()) ?? [])]).toEqual([10, 20, 30]);
  });

  test("have their columns put in the order of their rows", async () => {
    const text = ",b,c,a\na,0.5,0.2,1\nb,1,0.3,0.5\nc,0.3,1,0.2\n";
    expect(await read("t.csv", text, under("precomputed"))).toMatchObject({
      rows: matrix("1 0.5 0.2|0.5 1 0.3|0.2 0.3 1"),
      warnings: [],
    });
  });

  test.each<[string, string | undefined, string]>([
    [labelled("", [..."abcde"]), "precomputed", "distances"],
    [labelled("", [..."abcde"]), undefined, "distances"],
    ["1,0.8,0.2\n0.8,1,0.5\n0.2,0.5,1\n", "distances", "precomputed"],
    ["1,0.8,0.2\n0.8,1,0.5\n0.2,0.5,1\n", undefined, "precomputed"],
  ])("under the wrong metric get a warning (%#)", async (text, metric, meant) => {
    expect((await read("t.csv", text, under(metric))).warnings).toEqual(
      warning(new RegExp(`pass --metric ${meant}`)),
    );
  });

  test("an adjacency matrix is no matrix of distances", async () => {
    const text = "0,1,1,0\n1,0,1,1\n1,1,0,1\n0,1,1,0\n";
    expect((await read("t.csv", text, under("precomputed"))).warnings).toEqual([]);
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

describe("strings of bits", () => {
  const request = { metric: "jaccard", prefer: "vectors" as const };

  test.each([
    ["t.csv", "name,weight,fp\na,1.5,010011\nb,7,110000\n"],
    ["t.txt", "010011\n110000\n"],
    ["t.jsonl", '{"fp":"010011"}\n{"fp":"110000"}\n'],
  ])("in %s are vectors of 0 and 1 under jaccard", async (name, text) => {
    expect(await read(name, text, { request })).toMatchObject({
      rows: matrix("0 1 0 0 1 1|1 1 0 0 0 0"),
      warnings: [],
    });
  });

  test("may be longer than any number", async () => {
    const text = `a,${"10".repeat(1024)}\nb,${"01".repeat(1024)}\n`;
    const { rows, ids } = await read("t.csv", text, { request });
    expect([ids, rows[1].length, rows[1][2047]]).toEqual([["a", "b"], 2048, 1]);
  });

  test("must be of one length", async () => {
    expect(await refused(read("t.csv", "fp\n0101\n0011\n011\n", { request }))).toMatch(/line 4/);
  });

  test("get a warning where no metric is named", async () => {
    const { warnings } = await read("t.csv", "fp\n11110000\n00001111\n");
    expect(warnings).toEqual(warning(/--metric jaccard/));
  });
});

describe("several files", () => {
  test("may differ in columns that are not named", async () => {
    const files = [file("a.csv", "note,x,y\nhi,1,2\n"), file("b.csv", "Y,x,size\n4,3,9\n")];
    const dataset = openDataset(files, { columns: ["x", "y"] });
    expect((await contents(dataset)).rows).toEqual(matrix("1 2|3 4"));
    expect(await chosenRows(dataset, [1])).toEqual({
      names: ["note", "x", "y", "size"],
      rows: [["", "3", "4", "9"]],
    });
    expect(await refused(contents(openDataset(files)))).toMatch(
      /lacks the column "note".*--columns/,
    );
    const request = { columns: [{ name: "size", type: "label" as const }] };
    expect(await refused(contents(dataset, request))).toMatch(/^a.csv: it lacks the column "size"/);
  });

  test("have a column for each kind of partition folder, which is no feature", async () => {
    const within = folder();
    file("year=2023/region=New%20York/a.csv", "x\n1.5\n", within);
    file("year=2024/region=__HIVE_DEFAULT_PARTITION__/a.csv", "x\n2.5\n", within);
    const columns = [{ name: "region", type: "label" as const }];
    expect(await contents(openDataset(within), { columns })).toMatchObject({
      rows: [[1.5], [2.5]],
      columns: [["New York", ""]],
    });
  });
});

test("an array may compress as well as it can", async () => {
  const [count, width] = [70, 2 ** 20];
  const packed = gzipSync(
    Buffer.concat([npyHeader("u8", [count, width]), Buffer.alloc(count * width)]),
  );
  let seen = 0;
  for await (const { rows } of openDataset(file("t.npy.gz", packed)).read({ columns: [] }))
    seen += rows.count;
  expect(seen).toBe(count);
});
