import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as arrow from "@uwdata/flechette";
import lz4js from "lz4js";
import { describe, expect, test } from "vitest";
import { decompressLz4Frame } from "../src/columnar/lz4.ts";
import { openDataset } from "../src/index.ts";
import { contents, file, fixture, folder, read, refused } from "./support.ts";

const rows = Array.from({ length: 200 }, (_, row) => [row / 4, row % 3]);
const kinds = rows.map((_, row) => ["red", "blue"][row % 2]);
const request = { columns: [{ name: "kind", type: "label" as const }] };

function bytesOf(format: "file" | "stream", from = 0, to = rows.length): Uint8Array {
  const columns = { kind: kinds.slice(from, to), embedding: rows.slice(from, to) };
  const types = {
    kind: arrow.dictionary(arrow.utf8()),
    embedding: arrow.fixedSizeList(arrow.float32(), 2),
  };
  return arrow.tableToIPC(arrow.tableFromArrays(columns, { types, maxBatchRows: 64 }), { format });
}

test.each(["file", "stream"] as const)(
  "a %s of several batches, under any name",
  async (format) => {
    expect(await read("data", bytesOf(format), { request })).toMatchObject({
      rows,
      columns: [kinds],
    });
  },
);

test.each(["lz4", "zstd"])("Polars' Feather with %s", async (codec) => {
  expect(await contents(openDataset(fixture(`${codec}.feather`)), request)).toMatchObject({
    rows,
    columns: [kinds],
    ids: rows.map((_, row) => `document number ${row}`),
  });
});

test("an LZ4 frame of several blocks", () => {
  const bytes = Buffer.alloc(5_000_000, "abcdefg");
  expect(bytes.equals(decompressLz4Frame(lz4js.compress(bytes), bytes.length))).toBe(true);
});

test("lists of whole numbers that vary in length are sets", async () => {
  const items = [[5, 6], [6], [7, 5, 6], [8]];
  const table = arrow.tableFromArrays({ items }, { types: { items: arrow.list(arrow.int32()) } });
  expect(await read("t.arrow", arrow.tableToIPC(table, {}))).toMatchObject({
    kind: "sets",
    rows: [[0, 1], [1], [2, 0, 1], [3]],
  });
});

test.each(["file", "stream"] as const)("a %s that is cut short is refused", async (format) => {
  const bytes = bytesOf(format);
  for (const length of [9, 100, bytes.length >> 1, bytes.length - 20])
    expect(await refused(read("t.arrow", bytes.subarray(0, length)))).toMatch(/cut short/);
});

test("two streams in one file are refused, not half read", async () => {
  const joined = Buffer.concat([bytesOf("stream"), bytesOf("stream")]);
  expect(await refused(read("t.arrow", joined))).toMatch(/more data follows/);
});

test("a buffer that claims a huge size is refused", async () => {
  const bytes = readFileSync(fixture("zstd.feather"));
  bytes.writeBigInt64LE(2n ** 40n, bytes.indexOf(Buffer.from("28b52ffd", "hex")) - 8);
  expect(await refused(read("t.feather", bytes))).toMatch(/claims more than the limit/);
});

describe("a data set that Hugging Face saved", () => {
  function saved(split: string, within: string): void {
    const names = ["data-00000-of-00002.arrow", "data-00001-of-00002.arrow"];
    const state = { _data_files: names.map((filename) => ({ filename })) };
    file(join(split, "state.json"), JSON.stringify(state), within);
    file(join(split, "dataset_info.json"), "{}", within);
    file(join(split, "cache-0123.arrow"), bytesOf("stream"), within);
    file(join(split, names[0]), bytesOf("stream", 0, 101), within);
    file(join(split, names[1]), bytesOf("stream", 101), within);
  }

  test("is its listed parts, without its cache", async () => {
    const within = folder();
    saved(".", within);
    expect(await contents(openDataset(within), request)).toMatchObject({ rows, columns: [kinds] });
  });

  test("never has its splits mixed", async () => {
    const within = folder();
    saved("train", within);
    file("dataset_dict.json", '{"splits": ["train"]}', within);
    expect((await contents(openDataset(within))).rows).toEqual(rows);
    saved("test", within);
    file("dataset_dict.json", '{"splits": ["train", "test"]}', within);
    expect(await refused(contents(openDataset(within)))).toMatch(/name those to read: train, test/);
  });
});
