import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { InputError } from "@greedi/core";
import { npyHeader, openDataset } from "@greedi/formats";
import { openS3, type S3Client } from "@greedi/s3";
import { parquetWriteBuffer } from "hyparquet-writer";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { openFiles } from "../../packages/formats/src/io/paths.ts";
import { greedi } from "../support/greedi.ts";
import { startS3, type TestS3 } from "../support/s3.ts";

const folder = mkdtempSync(join(tmpdir(), "greedi-test-"));
let server: TestS3;
let client: S3Client;

beforeAll(async () => {
  server = await startS3();
  for (const [name, value] of Object.entries(server.env)) vi.stubEnv(name, value);
  client = await openS3();
});
afterAll(async () => {
  rmSync(folder, { recursive: true });
  await server?.stop();
});

/** Puts the same bytes in the folder and in the bucket. */
async function put(name: string, content: string | Uint8Array): Promise<void> {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), content);
  await client.write(`s3://data/${name}`, Buffer.from(content));
}

async function valuesOf(path: string): Promise<Float64Array> {
  const values = [];
  for await (const { rows } of openDataset(path).read({ columns: [] }))
    for (const value of rows.values) values.push(value);
  return Float64Array.from(values);
}

const numbers = (count: number) => Float64Array.from({ length: count }, (_, i) => Math.sin(i));
const npy = (rows: number, width: number) =>
  Buffer.concat([npyHeader("f64", [rows, width]), Buffer.from(numbers(rows * width).buffer)]);
const fixture = (name: string) =>
  readFileSync(new URL(`../../packages/formats/test/fixtures/${name}`, import.meta.url));

test.for([
  ["blocks.npy", () => npy(4000, 101)],
  [
    "fortran.npy",
    () => Buffer.from(npy(50, 3).toString("latin1").replace("False", "True "), "latin1"),
  ],
  ["table.csv.gz", () => gzipSync("x,y\n1.5,2\n3,4.5\n")],
  ["sparse.npz", () => fixture("csr.npz")],
  [
    "columns.parquet",
    () => {
      const columnData = ["x", "y"].map((name) => ({
        name,
        data: numbers(80_000),
        type: "DOUBLE",
      }));
      return new Uint8Array(parquetWriteBuffer({ columnData }));
    },
  ],
])("%s reads from S3 as it does from disk", async ([name, content]) => {
  await put(name, content());
  const expected = await valuesOf(join(folder, name));
  expect(expected.length).toBeGreaterThan(0);
  const found = await valuesOf(`s3://data/${name}`);
  expect(Buffer.from(found.buffer).equals(Buffer.from(expected.buffer))).toBe(true);
});

test("a prefix is a folder of parts", async () => {
  await put("parts/part-10.csv", "x,y\n5.5,6.5\n");
  await put("parts/part-2.csv", "x,y\n1.5,2.5\n");
  await put("parts/_SUCCESS", "done");
  await put("parts/.hidden/part-1.csv", "x,y\n9.5,9.5\n");
  await put("parts-of-another.csv", "x,y\n9.5,9.5\n");
  for (const url of ["s3://data/parts", "s3://data/parts/"])
    expect([...(await valuesOf(url))]).toEqual([1.5, 2.5, 5.5, 6.5]);
});

test("an object that is replaced while it is read is refused", async () => {
  await put("changing.bin", Buffer.alloc(3 * 2 ** 20, 1));
  const [file] = await openFiles(["s3://data/changing.bin"]);
  await put("changing.bin", Buffer.alloc(3 * 2 ** 20, 2));
  await expect(file.chunks(2 * 2 ** 20).next()).rejects.toEqual(
    new InputError("s3://data/changing.bin: the file changed while it was in use"),
  );
});

test("the command selects from an object, and names one that is missing", async () => {
  await put("towns.csv", "name,x,y\na,0,0\nb,1,0\nc,2,0\nd,100,0\ne,101,0\nf,102,0\n");
  const output = join(folder, "picks.csv");
  const flags = ["-k", "2", "--id-column", "name", "--output", output];
  expect(await greedi(["select", "s3://data/towns.csv", ...flags])).toMatchObject({ code: 0 });
  expect(
    readFileSync(output, "utf8")
      .match(/\b[a-f]\b/g)
      .sort(),
  ).toEqual(["b", "e"]);
  const { code, stderr } = await greedi(["select", "s3://data/absent.csv", "-k", "2"]);
  expect(code).toBe(2);
  expect(stderr).toContain("s3://data/absent.csv: there is no such object");
});
