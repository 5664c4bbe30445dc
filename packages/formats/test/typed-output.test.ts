import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as arrow from "@uwdata/flechette";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  checkSelectionPath,
  npyHeader,
  openDataset,
  type Source,
  writeAssignments,
  writeSelection,
} from "../src/index.ts";
import { cellText } from "../src/output/cell-text.ts";
import { FLOAT32 } from "../src/tables/column-type.ts";
import { storedValue, typedText } from "../src/tables/typed-text.ts";
import { sql, typesOf } from "./duckdb.ts";
import { contents, file, folder, refused } from "./support.ts";

async function written(name: string, source: Source, indices = [0]): Promise<string> {
  const path = join(folder(), name);
  const picks = indices.map((index) => ({ index, gain: 1 }));
  await writeSelection(path, source, picks);
  return path;
}

const text = async (...all: Parameters<typeof written>) =>
  readFileSync(await written(...all), "utf8");
const theirs = (path: string) => `SELECT * EXCLUDE (rank, index, gain) FROM '${path}'`;

async function parquet(query: string): Promise<string> {
  const path = join(folder(), "t.parquet");
  await sql(`COPY (${query}) TO '${path}'`);
  return path;
}

describe("every type of Parquet column", async () => {
  // The name, the value in SQL, and its text in an output.
  const columns = [
    ["x", "0.5::DOUBLE", "0.5"],
    ["single", "0.1::FLOAT", "0.1"],
    ["tiny", "-7::TINYINT", "-7"],
    ["unsigned", "4000000000::UINTEGER", "4000000000"],
    ["long", "18446744073709551615::UBIGINT", "18446744073709551615"],
    ["flag", "true", "true"],
    ["cents", "-0.05::DECIMAL(4,2)", "-0.05"],
    ["price", "1234567890123456.78::DECIMAL(18,2)", "1234567890123456.78"],
    ["wide", "'-12345678901234567890.120'::DECIMAL(30,3)", "-12345678901234567890.120"],
    ["day", "DATE '2024-03-01'", "2024-03-01"],
    ["never", "DATE 'infinity'", "infinity"],
    ["clock", "TIME '13:45:00'", "13:45:00"],
    ["micros", "TIMESTAMP '1969-12-31 23:59:59.123456'", "1969-12-31T23:59:59.123456"],
    ["nanos", "TIMESTAMP_NS '2024-03-01 01:02:03.000000004'", "2024-03-01T01:02:03.000000004"],
    ["zoned", "TIMESTAMPTZ '2024-03-01 01:02:03+00'", "2024-03-01T01:02:03Z"],
    ["span", "INTERVAL '14 months 3 days 4.5 seconds'", "P14M3DT4.5S"],
    [
      "uuid",
      "'00112233-4455-6677-8899-aabbccddeeff'::UUID",
      "00112233-4455-6677-8899-aabbccddeeff",
    ],
    ["bytes", "'\\x89PNG\\xFF'::BLOB", "iVBOR/8="],
    ["document", `'{"a": 9007199254740993}'::JSON`, '{"a": 9007199254740993}'],
    ["vector", "[0.1, NULL, 0.3]::FLOAT[]", "[0.1,null,0.3]"],
    ["days", "[[DATE '2024-03-01'], []]", '[["2024-03-01"],[]]'],
    ["boxes", "[{'w': 0.1::FLOAT, 'b': 'a'::BLOB}]", '[{"w":0.1,"b":"YQ=="}]'],
    ["counts", "MAP {7: 1.50::DECIMAL(3,2)}", '{"7":1.50}'],
  ];
  const image = "{'bytes': 'a'::BLOB, 'size': {'w': 2}} AS image";
  const values = columns.map(([name, value]) => `${value} AS "${name}"`);
  const nulls = `SELECT 1.5, ${columns.map(() => "NULL")}`;
  const path = await parquet(`SELECT ${values}, ${image} UNION ALL ${nulls}`);
  const source = () => openDataset(path, { columns: ["x"] });

  test("can lie unused beside the features", async () => {
    expect((await contents(source())).rows).toEqual([[0.5], [1.5]]);
  });

  test("keeps its form in CSV", async () => {
    const [row] = parse(await text("o.csv", source()), { columns: true });
    expect(row).toMatchObject(Object.fromEntries(columns.map(([name, , cell]) => [name, cell])));
  });

  test("keeps its digits in JSON", async () => {
    const line = await text("o.jsonl", source());
    expect(line).toContain('"single":0.1,');
    expect(line).toContain('"price":1234567890123456.78,');
    expect(line).toContain('"document":{"a":9007199254740993},');
    expect(JSON.parse(line)).toMatchObject({ day: "2024-03-01", "image.bytes": "YQ==" });
  });

  test("comes back in Parquet as DuckDB wrote it", async () => {
    const output = await written("o.parquet", source(), [0, 1]);
    expect(await typesOf(theirs(output))).toEqual(await typesOf(`FROM '${path}'`));
    expect(await sql(theirs(output))).toEqual(await sql(`FROM '${path}'`));
  });
});

test("Arrow's types become Parquet's", async () => {
  const moment = Date.UTC(2024, 2, 1, 13, 45);
  const columns = {
    x: [arrow.float32(), 0.1],
    half: [arrow.float16(), 1.5],
    kind: [arrow.dictionary(arrow.utf8()), "red"],
    day: [arrow.dateDay(), Date.UTC(2024, 2, 1)],
    second: [arrow.timestamp(arrow.TimeUnit.SECOND), moment],
    clock: [arrow.timeMicrosecond(), 1_000_001n],
    price: [arrow.decimal(20, 2), -12345n],
    bytes: [arrow.binary(), Uint8Array.of(97)],
    tokens: [arrow.list(arrow.int64()), [2n ** 60n]],
    image: [arrow.struct({ path: arrow.utf8() }), { path: "a.png" }],
    counts: [arrow.map(arrow.utf8(), arrow.int32()), [["a", 1]]],
  };
  const table = arrow.tableFromColumns(
    Object.entries(columns).map(([name, [type, value]]) => [
      name,
      arrow.columnFromArray([value, name === "x" ? 1 : null], type, { useDecimalInt: true }),
    ]),
  );
  const source = openDataset(file("t.arrow", arrow.tableToIPC(table, {})), { columns: ["x"] });
  const output = await written("o.parquet", source, [0, 1]);
  const [first, second] = await sql(`SELECT COLUMNS(*)::VARCHAR FROM (${theirs(output)})`);
  expect(first).toEqual({
    x: "0.1",
    half: "1.5",
    kind: "red",
    day: "2024-03-01",
    second: "2024-03-01 13:45:00",
    clock: "00:00:01.000001",
    price: "-123.45",
    bytes: "a",
    tokens: "[1152921504606846976]",
    image: "{'path': a.png}",
    counts: "{a=1}",
  });
  expect(Object.values(second).filter((cell) => cell !== null)).toEqual(["1.0"]);
});

test("a column whose type differs between parts loses nothing", async () => {
  const parts = [await parquet("SELECT 1::INTEGER AS x"), await parquet("SELECT 2.5::DOUBLE AS x")];
  const output = await written("o.parquet", openDataset(parts), [0, 1]);
  expect(await sql(theirs(output))).toEqual([{ x: 1 }, { x: 2.5 }]);
});

describe("cells read from CSV", () => {
  const csv = [
    "id,zip,phone,n,x,money,ok,day,at,v,note",
    '1.10,00501,+4912,7,1,1234567890123456.78,true,2024-03-01,2024-03-01 01:02:03,"[1, 0.5]",NA',
    '1.2,10001,+3312,NA,0.5,2,False,2024-03-02,2024-03-01 01:02:03.5,"[0.5 2]",word',
  ].join("\n");
  const source = () => openDataset(file("t.csv", csv), { columns: ["x"], idColumn: "id" });

  test("are numbers in JSON, unless they are codes", async () => {
    const [second] = JSON.parse(await text("o.json", source(), [1]));
    expect(second).toMatchObject({ id: "1.2", zip: "10001", phone: "+3312", n: null, x: 0.5 });
    expect(second).toMatchObject({ ok: false, day: "2024-03-02", v: [0.5, 2], note: "word" });
    expect(await text("o.json", source())).toContain('"n":7,"x":1,"money":1234567890123456.78,');
  });

  test("get types in Parquet from more than the chosen rows", async () => {
    const output = await written("o.parquet", source());
    expect(await typesOf(theirs(output))).toEqual({
      id: "VARCHAR",
      zip: "VARCHAR",
      phone: "VARCHAR",
      n: "BIGINT",
      x: "DOUBLE",
      money: "DECIMAL(38,2)",
      ok: "BOOLEAN",
      day: "DATE",
      at: "TIMESTAMP",
      v: "DOUBLE[]",
      note: "VARCHAR",
    });
    expect(await sql(theirs(output))).toMatchObject([
      { id: "1.10", money: "1234567890123456.78", at: "2024-03-01 01:02:03", note: "NA" },
    ]);
  });

  test("follow the file's decimal mark", async () => {
    const german = openDataset(file("t.csv", "x;y\n1.234,5;2,5\n1.000;3\n"));
    expect(JSON.parse(await text("o.json", german, [0, 1]))).toMatchObject([
      { x: 1234.5, y: 2.5 },
      { x: 1000, y: 3 },
    ]);
  });
});

test("a float32 array gains no digits, and stays float32", async () => {
  const bytes = Buffer.concat([
    npyHeader("f32", [1, 2]),
    Buffer.from(Float32Array.of(0.1, 2).buffer),
  ]);
  const source = openDataset(file("a.npy", bytes));
  expect(await text("o.csv", source)).toContain(",0.1,2\n");
  expect(await typesOf(theirs(await written("o.parquet", source)))).toEqual({ vector: "FLOAT[]" });
});

test("every float32 and every timestamp reads back from its text", () => {
  const ticks = fc.bigInt({ min: -(2n ** 52n), max: 2n ** 52n });
  const property = fc.property(fc.float(), ticks, fc.constantFrom(3, 6, 9), (x, tick, digits) => {
    expect(Math.fround(Number(cellText(x, FLOAT32)))).toBe(x + 0 || (Number.isNaN(x) ? x : 0));
    const type = { kind: "timestamp", digits, isUtc: true } as const;
    expect(storedValue(type, typedText(type, tick))).toBe(tick);
  });
  fc.assert(property, { seed: 12, numRuns: 2000 });
});

test("a Parquet file of no picks, and one of many row groups, are whole", async () => {
  const empty = await written("o.parquet", openDataset(file("t.csv", "x,y\n1,2.5\n")), []);
  expect(await sql(`FROM '${empty}'`)).toEqual([]);
  const path = join(folder(), "a.parquet");
  async function* chunks() {
    const ids = Array.from({ length: 1000 }, () => "x".repeat(2000));
    for (let start = 0; start < 3000; start += 1000)
      yield { start, ids, nearest: new Int32Array(1000), distance: new Float64Array(1000).fill(2) };
  }
  await writeAssignments(path, chunks(), [{ index: 0, id: "a" }]);
  const totals = "sum(index)::INT AS i, sum(distance) AS d, count(nearest_id)::INT AS n";
  expect(await sql(`SELECT ${totals} FROM '${path}'`)).toEqual([{ i: 4498500, d: 6000, n: 3000 }]);
  const groups = `SELECT num_row_groups::INT AS n FROM parquet_file_metadata('${path}')`;
  expect(await sql(groups)).toEqual([{ n: 2 }]);
});

test(".npy says which columns it leaves out", async () => {
  const notices: string[] = [];
  const source = openDataset(file("t.csv", "name,x,y\na,1.5,2\n"));
  const picks = [{ index: 0, gain: 1 }];
  await writeSelection(join(folder(), "o.npy"), source, picks, (notice) => notices.push(notice));
  expect(notices).toEqual([expect.stringMatching(/features alone, without name;/)]);
});

describe(".geojson", () => {
  const point = { type: "Point", coordinates: [10.75, 59.91] };
  const features = async (source: Source) => JSON.parse(await text("o.geojson", source)).features;

  test("puts the longitude first, from named columns or from the job's features", async () => {
    const named = openDataset(file("t.csv", "name,lat,lon\nOslo,59.91,10.75\n"));
    expect(await features(named)).toEqual([
      {
        type: "Feature",
        geometry: point,
        properties: { rank: 1, index: 0, gain: 1, name: "Oslo", lat: 59.91, lon: 10.75 },
      },
    ]);
    const bare = openDataset(file("t.csv", "59.91,10.75\n"));
    await contents(bare, { metric: "haversine" });
    expect((await features(bare))[0].geometry).toEqual(point);
  });

  test("keeps a feature's own geometry, through GeoParquet too", async () => {
    const geometry = { type: "LineString", coordinates: [point.coordinates, [11.25, 60.09]] };
    const feature = { type: "Feature", geometry, properties: { name: "road" } };
    const source = openDataset(file("t.geojson", JSON.stringify(feature)));
    expect(await features(source)).toEqual([
      { ...feature, properties: { rank: 1, index: 0, gain: 1, name: "road" } },
    ]);
    const stored = await written("o.parquet", source);
    expect(await sql(`SELECT geometry::VARCHAR AS wkt FROM '${stored}'`)).toEqual([
      { wkt: "LINESTRING (10.75 59.91, 11.25 60.09)" },
    ]);
    expect((await contents(openDataset(stored), { metric: "haversine" })).rows).toEqual([[60, 11]]);
  });

  test("is refused before the job for rows that are not places", async () => {
    const source = openDataset(file("t.csv", "a,b\n1.5,2\n"));
    expect(await refused(checkSelectionPath(join(folder(), "o.geojson"), source))).toMatch(
      /GeoJSON is for places/,
    );
  });
});
