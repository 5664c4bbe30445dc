import { describe, expect, test } from "vitest";
import { chosenRows, npyHeader, openDataset } from "../src/index.ts";
import { contents, file, matrix, type Options, read, refused, warning } from "./support.ts";

const POINTS = matrix("0.5 1.5|9.5 0.5|1.5 1.5|8.5 1.5|4.5 9.5|2.5 7.5|6.5 3.5|3.5 5.5");

/** The points as x and y, with one more column. */
function beside(name: string, cell: (row: number) => unknown): string {
  return `x,y,${name}\n${POINTS.map((point, row) => `${point},${cell(row)}\n`).join("")}`;
}

const few = (row: number): number => [3, 0, 7, 3, 9, 0, 1, 7][row];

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

describe("a column of written times", () => {
  test.each([
    "2024-03-0#",
    "2024-03-01 10:0#:00",
    "2024-03-01T10:00:0#.250+01:00",
    "3/#/24 1:45 PM",
    "0#.03.2024",
    "13:4#:00",
  ])("such as %s gives no ids unless it is asked to", async (form) => {
    const time = (row: number): string => form.replace("#", String(row + 1));
    const { ids, notices } = await read("t.csv", beside("when", time));
    expect([ids, notices]).toEqual([undefined, expect.stringContaining("when (a time)")]);
    expect((await read("t.csv", beside("when", time), { idColumn: "when" })).ids?.[0]).toBe(
      time(0),
    );
  });

  test.each([
    ["when,name,x\n2024-03-01,a,0.5\n2024-03-02,b,2\n", "a"],
    [",x\n2024-03-01,0.5\n2024-03-02,2\n", "2024-03-01"],
    ["version,x\n1.2.10,0.5\n1.3.11,2\n", "1.2.10"],
  ])("leaves the ids to names and to a saved index (%#)", async (text, first) => {
    expect((await read("t.csv", text)).ids?.[0]).toBe(first);
  });
});

describe("a file that borrows another's options", () => {
  const options = { idColumn: "key", excludeColumns: ["cost", "size"], isBorrowed: true };

  test.each<[string, string | Buffer, string[]?]>([
    ["t.csv", "x,y\n4,2\n"],
    ["t.csv", "size,x,y,key\n9,4,2,7\n", ["7"]],
    ["t.npy", Buffer.concat([npyHeader("u8", [1, 2]), Buffer.of(4, 2)])],
  ])("sets aside those of the columns that it has (%#)", async (name, content, ids) => {
    const all = await read(name, content, options);
    expect([all.rows, all.ids]).toEqual([[[4, 2]], ids]);
  });

  test("still needs every feature", async () => {
    expect(await refused(read("t.csv", "x\n4\n", { ...options, columns: ["x", "y"] }))).toMatch(
      /no column "y" for --columns/,
    );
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
