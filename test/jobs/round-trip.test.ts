// One table is saved in every format and layout that can hold it, mostly by other programs. Each
// file must give the same picks and ids, and the same rows in the outputs, as DuckDB reads them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { uniformAt } from "@greedi/core";
import { arrayDataset, npyHeader, openDataset, writeSelection } from "@greedi/formats";
import { runEmbedded } from "@greedi/mapreduce";
import * as arrow from "@uwdata/flechette";
import { stringify } from "csv-stringify/sync";
import lz4js from "lz4js";
import { expect, test } from "vitest";
import writeWorkbook from "write-excel-file/node";
import { sql, typesOf } from "../../packages/formats/test/duckdb.ts";
import { file, folder } from "../../packages/formats/test/support.ts";

const SEED = 12;
const WIDTH = 6;
const TEXTS = ['say "hi", then go', "two\nlines", "tab\tand; more", "naïve 日本語 🙂", "#1 it's"];
const options = { k: 7, shards: 3, seed: SEED };

let draws = 0;
const draw = (count: number) => Math.floor(count * uniformAt(SEED, draws++));
const rows = Array.from({ length: 60 }, (_, row) => ({
  id: String(7 * row + draw(7)).padStart(5, "0"),
  text: TEXTS[draw(TEXTS.length)],
  day: new Date(Date.UTC(1965, 0, draw(25_000))).toISOString().slice(0, 10),
  // Odd multiples of 1/16 are the same in float32, in float64 and in decimals.
  embedding: Array.from({ length: WIDTH }, () => (2 * draw(200) - 199) / 16),
}));
type Row = (typeof rows)[number];
const names = Object.keys(rows[0]);
const byColumn = (form: (values: unknown[]) => unknown, some = rows) =>
  Object.fromEntries(names.map((name) => [name, form(some.map((row) => row[name]))]));

const lines = (values: unknown[]) => values.map((value) => `${JSON.stringify(value)}\n`).join("");
const json = (value: unknown) => file("t.json", JSON.stringify(value));
const delimited = (more: object, list = JSON.stringify) =>
  stringify(
    rows.map((row) => ({ ...row, embedding: list(row.embedding) })),
    { header: true, ...more },
  );

const types = "{id: 'VARCHAR', text: 'VARCHAR', day: 'DATE', embedding: 'FLOAT[]'}";
await sql(
  `CREATE TABLE t AS FROM read_json('${file("t.jsonl", lines(rows))}', columns = ${types})`,
);

async function duckdb(name: string, how = "", query = "FROM t", within = folder()) {
  await sql(`COPY (${query}) TO '${join(within, name)}' ${how}`);
  return join(within, name);
}

function arrowBytes(how: object, some = rows): Uint8Array {
  const columns = {
    ...byColumn((values) => values, some),
    day: some.map(({ day }) => new Date(day)),
  };
  const types = {
    id: arrow.utf8(),
    text: arrow.dictionary(arrow.utf8()),
    day: arrow.dateDay(),
    embedding: arrow.fixedSizeList(arrow.float32(), WIDTH),
  };
  arrow.setCompressionCodec(arrow.CompressionType.LZ4_FRAME, { encode: lz4js.compress });
  return arrow.tableToIPC(arrow.tableFromArrays(columns, { types, maxBatchRows: 16 }), how);
}

async function workbook() {
  const cells = ({ id, text, day, embedding }: Row) => [id, text, new Date(day), `[${embedding}]`];
  const sheet = [names, ...rows.map(cells)];
  return file("t.xlsx", await writeWorkbook(sheet, { dateFormat: "dd/mm/yyyy" }).toBuffer());
}

function structuredArray(): Buffer {
  const fields = `[('id','|S8'),('text','|S32'),('day','<M8[D]'),('embedding','<f4',(${WIDTH},))]`;
  const header = `${`{'descr':${fields},'fortran_order':False,'shape':(${rows.length},)}`.padEnd(181)}\n`;
  const records = rows.flatMap(({ id, text, day, embedding }) => [
    Buffer.concat([Buffer.from(id)], 8),
    Buffer.concat([Buffer.from(text)], 32),
    Buffer.from(BigInt64Array.of(BigInt(Date.parse(day) / 86_400_000)).buffer),
    Buffer.from(Float32Array.from(embedding).buffer),
  ]);
  const start = Buffer.from(`\x93NUMPY\x01\x00${String.fromCharCode(header.length)}\x00`, "latin1");
  return Buffer.concat([start, Buffer.from(header), ...records]);
}

/** The formats that hold the whole table. */
const TABLES: Record<string, () => string | Promise<string>> = {
  CSV: () => file("t.csv", delimited({})),
  "CSV with semicolons, CRLF and UTF-16": () => {
    const text = delimited({ delimiter: ";", record_delimiter: "\r\n", quoted_match: /\n/ });
    return file("t.csv", Buffer.from(`\ufeff${text}`, "utf16le"));
  },
  "CSV with NumPy's vectors": () =>
    file(
      "t.csv",
      delimited({}, (list) => `[${list.join(" ")}]`),
    ),
  TSV: () => file("t.tsv", delimited({ delimiter: "\t" })),
  "CSV in gzip": () => file("t.csv.gz", gzipSync(delimited({}))),
  "CSV in zstd": () => duckdb("t.csv.zst"),
  "JSON Lines": () => file("t.jsonl", lines(rows)),
  "JSON Lines in zstd": () => duckdb("t.jsonl.zst", "(FORMAT json)"),
  "a JSON array": () => file("t.json", JSON.stringify(rows, null, 2)),
  "JSON with the rows in a field": () => json({ object: "list", data: rows }),
  "JSON with a list for each column": () => json(byColumn((values) => values)),
  "pandas' columns layout": () => json(byColumn((values) => ({ ...values }))),
  "pandas' index layout": () => json({ ...rows }),
  "pandas' split layout": () =>
    json({ columns: names, index: [...rows.keys()], data: rows.map(Object.values) }),
  Parquet: () => duckdb("t.parquet"),
  "Parquet 2 in zstd": () => duckdb("t.parquet", "(COMPRESSION zstd, PARQUET_VERSION v2)"),
  "a folder of Parquet parts": async () => {
    const within = folder();
    await duckdb("part-2.parquet", "", "FROM t LIMIT 25", within);
    await duckdb("part-10.parquet", "", "SELECT embedding, day, text, id FROM t OFFSET 25", within);
    return within;
  },
  Feather: () => file("t.feather", arrowBytes({ format: "file" })),
  "Feather in LZ4": () =>
    file("t.feather", arrowBytes({ format: "file", codec: arrow.CompressionType.LZ4_FRAME })),
  "an Arrow stream": () => file("t.arrows", arrowBytes({ format: "stream" })),
  "a Hugging Face folder": () => {
    const within = folder();
    const parts = [rows.slice(0, 25), rows.slice(25)].map((some, i) => {
      file(`data-${i}.arrow`, arrowBytes({ format: "stream" }, some), within);
      return { filename: `data-${i}.arrow` };
    });
    file("state.json", JSON.stringify({ _data_files: parts }), within);
    return within;
  },
  Excel: workbook,
  "a structured .npy": () => file("t.npy", structuredArray()),
};

const float32s = (values: number[]) => Buffer.from(Float32Array.from(values).buffer);
const vectors = rows.map(({ embedding }) => embedding);
const beside = await duckdb("a.parquet", "", "SELECT id, text, day FROM t");

/** The formats that hold the vectors, so that the other columns are attributes. */
const VECTORS: Record<string, () => string> = {
  ".npy": () =>
    file(
      "t.npy",
      Buffer.concat([npyHeader("f32", [rows.length, WIDTH]), float32s(vectors.flat())]),
    ),
  ".fvecs": () => {
    const width = Buffer.from(Int32Array.of(WIDTH).buffer);
    return file("t.fvecs", Buffer.concat(vectors.flatMap((vector) => [width, float32s(vector)])));
  },
  "a table between spaces": () => file("t.txt", vectors.map((v) => v.join(" ")).join("\n")),
  "JSON arrays": () => file("t.jsonl", lines(vectors)),
  svmlight: () =>
    file("t.svm", vectors.map((v) => `0 ${v.map((x, i) => `${i}:${x}`).join(" ")}\n`).join("")),
  "Matrix Market": () => {
    const entries = vectors.flatMap((v, row) => v.map((x, i) => `${row + 1} ${i + 1} ${x}\n`));
    const size = `${rows.length} ${WIDTH} ${entries.length}\n`;
    return file(
      "t.mtx",
      `%%MatrixMarket matrix coordinate real general\n${size}${entries.join("")}`,
    );
  },
};

const reference = await runEmbedded({ dataset: arrayDataset(vectors), options }, { threads: 1 });
const chosen = reference.selected.map(({ index }) => rows[index]);

/** Runs the job, checks its picks, and gives a function that writes an output. */
async function select(path: string, read = {}) {
  const dataset = openDataset(path, read);
  const { selected, warnings } = await runEmbedded({ dataset, options }, { threads: 1 });
  expect(warnings).toEqual([]);
  expect(selected).toEqual(
    reference.selected.map((pick, i) => ({
      ...pick,
      id: chosen[i].id,
      gain: expect.closeTo(pick.gain, 6),
    })),
  );
  return async (name: string) => {
    const output = join(folder(), name);
    await writeSelection(output, dataset, selected);
    return output;
  };
}

const theirs = (path: string) => `SELECT * EXCLUDE (rank, index, gain, cluster_size) FROM ${path}`;

test.each(Object.keys(TABLES))("the table as %s", async (format) => {
  const write = await select(await TABLES[format]());
  const parquet = theirs(`'${await write("o.parquet")}'`);
  expect(await sql(parquet)).toEqual(chosen);
  // JSON has no dates, and text has no float32.
  expect(await typesOf(parquet)).toEqual({
    id: "VARCHAR",
    text: "VARCHAR",
    day: /JSON|pandas/.test(format) ? "VARCHAR" : "DATE",
    embedding: /Parquet|Feather|Arrow|Hugging|npy/.test(format) ? "FLOAT[]" : "DOUBLE[]",
  });
  const objects = JSON.parse(readFileSync(await write("o.json"), "utf8"));
  expect(objects.map(({ rank, index, gain, cluster_size, ...row }) => row)).toEqual(chosen);
  const cells = await sql(theirs(`read_csv('${await write("o.csv")}', all_varchar = true)`));
  const numbersIn = (text: string) => text.match(/-?[\d.]+/g).map(Number);
  expect(cells.map((row) => ({ ...row, embedding: numbersIn(row.embedding) }))).toEqual(chosen);
});

test.each(Object.keys(VECTORS))("the vectors as %s, beside attributes", async (format) => {
  const write = await select(VECTORS[format](), { attributes: beside, idColumn: "id" });
  expect(await sql(`SELECT id, text, day FROM '${await write("o.parquet")}'`)).toEqual(
    chosen.map(({ embedding, ...row }) => row),
  );
  const bytes = readFileSync(await write("o.npy"));
  const Values = bytes.includes("<f4") ? Float32Array : Float64Array;
  const values = Values.from(chosen.flatMap(({ embedding }) => embedding));
  expect(bytes.subarray(-values.byteLength)).toEqual(Buffer.from(values.buffer));
});

test("the table as the properties of GeoJSON", async () => {
  const geometry = { type: "Point", coordinates: [4.9, 52.4] };
  const features = rows.map((properties) => ({ type: "Feature", geometry, properties }));
  const path = file("t.geojson", JSON.stringify({ type: "FeatureCollection", features }));
  const write = await select(path, { columns: ["embedding"] });
  const written = JSON.parse(readFileSync(await write("o.geojson"), "utf8")).features;
  expect(written).toMatchObject(chosen.map((properties) => ({ geometry, properties })));
});
