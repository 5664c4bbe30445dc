import { readFileSync } from "node:fs";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { parquetWriteBuffer } from "hyparquet-writer";
import { describe, expect, test } from "vitest";
import { npzMembers } from "../src/arrays/npz.ts";
import { npyHeader, openDataset } from "../src/index.ts";
import { firstBytes } from "../src/io/file.ts";
import { openFiles } from "../src/io/paths.ts";
import { contents, file, fixture, folder, matrix, read, refused } from "./support.ts";

const whole = [0, 1, 2, 3].map((row) =>
  [0, 1, 2, 3, 4, 5].map((column) => ((6 * row + column) * 5) % 23),
);
const npy = (shape: number[], values: number[]) =>
  Buffer.concat([npyHeader("f32", shape), Buffer.from(new Float32Array(values).buffer)]);

describe(".npy", async () => {
  const spellings: Record<string, (value: number) => number> = {
    whole: (value) => value,
    signed: (value) => value - 11,
    quarters: (value) => (value - 11) / 4,
    odd: (value) => value % 2,
  };
  const members = await npzMembers((await openFiles([fixture("dtypes.npz")]))[0]);

  test("the fixture holds every dtype and layout", () => expect(members.size).toBe(37));

  test.each([...members])("%s, plain and gzipped", async (name, member) => {
    const bytes = await firstBytes(member, 4096);
    const rows = whole.map((row) => row.map(spellings[name.split("-")[0]]));
    expect((await read("a.npy", bytes)).rows).toEqual(rows);
    expect((await read("unnamed", gzipSync(bytes))).rows).toEqual(rows);
  });

  test("a structured array is a table", async () => {
    const all = await contents(openDataset(fixture("structured.npy")), {
      columns: [{ name: "kind", type: "label" }],
    });
    expect(all).toMatchObject({ rows: whole, columns: [["a", "bb", "a", "ccc"]] });
    expect(all.ids?.[1]).toBe("4611686018427387905");
  });

  test("columns are named by position, and none is taken for ids", async () => {
    const bytes = npy([5, 3], matrix("0 7 1|1 7 1|2 7 2|3 7 2|4 7 1").flat());
    const all = await read("a.npy", bytes, {
      excludeColumns: ["2"],
      request: { columns: [{ name: "3", type: "label" }] },
    });
    expect(all).toMatchObject({ rows: matrix("0|1|2|3|4"), columns: [["1", "1", "2", "2", "1"]] });
  });

  test("a NaN is placed, even in a later batch, or filled", async () => {
    const values = Array.from({ length: 1_200_003 }, (_, p) => (p === 1_200_001 ? NaN : 2));
    const path = file("a.npy", npy([400_001, 3], values));
    expect(await refused(contents(openDataset(path)))).toMatch(
      /^a.npy, row 400001 \(index 400000\), column 2: the value is NaN/,
    );
    expect((await contents(openDataset(path, { missing: "mean" }))).rows.at(-1)).toEqual([2, 2, 2]);
  });

  test.each<[string, Uint8Array, RegExp]>([
    ["an infinity", npy([1, 2], [1, -Infinity]), /column 2: -Infinity is not a finite number/],
    [
      "too little data",
      npy([3, 2], [1, 2, 3]),
      /cut short: shape 3 × 2 takes 24 bytes, and it has 12/,
    ],
    ["too little gzipped data", gzipSync(npy([3, 2], [1, 2])), /cut short/],
    [
      "a cut gzip stream",
      gzipSync(npy([3, 2], [1, 2, 3, 4, 5, 6])).subarray(0, -12),
      /damaged or cut short/,
    ],
    ["a second array", npy([1, 1], [1, 2]), /goes on after the array/],
    ["no rows", npy([0, 2], []), /it is empty/],
    ["no columns", npy([2, 0], []), /holds no values/],
    ["pickles", readFileSync(fixture("objects.npy")), /pickled Python objects/],
  ])("with %s is refused", async (_, bytes, message) => {
    expect(await refused(read("a.npy", bytes))).toMatch(message);
  });
});

describe(".npz", () => {
  test("arrays of one length are columns", async () => {
    const all = await contents(openDataset(fixture("labelled.npz")), {
      columns: [{ name: "label", type: "label" }],
    });
    expect(all).toMatchObject({
      rows: whole,
      ids: ["007", "é", "c", "d"],
      columns: [["3", "3", "1", "3"]],
    });
  });

  test("one of several matrices must be named", async () => {
    expect(await refused(contents(openDataset(fixture("splits.npz"))))).toMatch(
      /\(train, test\); choose with --columns/,
    );
    expect(
      (await contents(openDataset(fixture("splits.npz"), { columns: ["test"] }))).rows,
    ).toEqual(whole.slice(0, 2));
  });
});

describe(".fvecs", () => {
  const vector = (values: number[]) =>
    Buffer.concat([
      Buffer.from(Int32Array.of(values.length).buffer),
      Buffer.from(new Float32Array(values).buffer),
    ]);
  test("and .bvecs are read", async () => {
    expect((await read("a.fvecs", Buffer.concat(whole.map(vector)))).rows).toEqual(whole);
    expect((await read("a.bvecs", Buffer.of(2, 0, 0, 0, 7, 255, 2, 0, 0, 0, 1, 0))).rows).toEqual(
      matrix("7 255|1 0"),
    );
  });
  test("of two widths is refused", async () => {
    expect(await refused(read("a.fvecs", Buffer.concat([[1, 2], [3]].map(vector))))).toMatch(
      /row 2 \(index 1\): it has 1 dimension/,
    );
  });
});

describe("Parquet", () => {
  const count = 700;
  const vectors = Array.from({ length: count }, (_, row) => [row + 0.5, -row - 1, row / 8]);
  const ids = vectors.map((_, row) => 2n ** 62n + BigInt(row));
  const write = (columns: Record<string, unknown[]>, options = {}) =>
    new Uint8Array(
      parquetWriteBuffer({
        columnData: Object.entries(columns).map(([name, data]) => ({ name, data })),
        ...options,
      }),
    );
  const list = (name: string, type: string) => [
    { name, repetition_type: "OPTIONAL", converted_type: "LIST", num_children: 1 },
    { name: "list", repetition_type: "REPEATED", num_children: 1 },
    { name: "element", repetition_type: "OPTIONAL", type },
  ];
  const root = (children: number) => ({ name: "root", num_children: children });

  test.each(["UNCOMPRESSED", "SNAPPY", "GZIP", "BROTLI"])(
    "lists over many pages and row groups, %s",
    async (codec) => {
      const schema = [
        root(2),
        { name: "id", type: "INT64", repetition_type: "REQUIRED" },
        ...list("embedding", "FLOAT"),
      ];
      const options = {
        schema,
        codec,
        compressors: { GZIP: gzipSync, BROTLI: brotliCompressSync },
        rowGroupSize: 300,
        pageSize: 200,
      };
      expect(
        await read("e.parquet", write({ id: ids, embedding: vectors }, options)),
      ).toMatchObject({
        rows: vectors,
        ids: ids.map(String),
      });
    },
  );

  test("a struct's fields are columns", async () => {
    const schema = [
      root(1),
      { name: "doc", repetition_type: "OPTIONAL", num_children: 2 },
      { name: "name", repetition_type: "OPTIONAL", type: "BYTE_ARRAY", converted_type: "UTF8" },
      ...list("tags", "BYTE_ARRAY"),
    ];
    const doc = [{ name: "a", tags: ["x", "y"] }, null, { name: "c", tags: ["y"] }];
    expect(
      await read("e.parquet", write({ doc }, { schema }), { idColumn: "doc.name" }),
    ).toMatchObject({
      rows: [[0, 1], [], [1]],
      ids: ["a", "", "c"],
    });
  });

  test("a folder of parts with scalar columns", async () => {
    const within = folder();
    file("day=1/part-0.parquet", write({ x: [1.5], y: [2.5] }), within);
    file("day=2/part-0.parquet", write({ y: [4.5], x: [3.5] }), within);
    file("README.md", "About this data", within);
    expect((await contents(openDataset(within))).rows).toEqual(matrix("1.5 2.5|3.5 4.5"));
  });

  test("a null and a cut file are refused", async () => {
    const bytes = write({ x: [1.5, null, 2] });
    expect(await refused(read("e.parquet", bytes))).toMatch(
      /row 2 \(index 1\), column "x": the value is missing/,
    );
    expect(await refused(read("e.parquet", bytes.subarray(0, -9)))).toMatch(/damaged, cut short/);
  });
});
