import { readFileSync } from "node:fs";
import { GreediError } from "@greedi/core";
import { parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import fc from "fast-check";
import { parquetWriteBuffer } from "hyparquet-writer";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import type { ReadContext } from "../src/base/context.ts";
import { npyHeader } from "../src/index.ts";
import type { InputFile } from "../src/io/file.ts";
import { listOf } from "../src/tables/values.ts";
import { decoded } from "../src/text/decode.ts";
import { jsonRecords, jsonText, parseJson } from "../src/text/json.ts";
import { COMMA, cellNumber, POINT, parseNumber } from "../src/text/numbers.ts";
import { Tokenizer, tokenize } from "../src/text/tokenizer.ts";
import { fixture, read } from "./support.ts";

fc.configureGlobal({ seed: 20150209, numRuns: 150 });

const context: ReadContext = { options: {}, columns: [], notice: () => {} };
const finite = fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0);
const lineEnd = fc.constantFrom("\n", "\r\n", "\r");
const chunkSize = fc.integer({ min: 1, max: 40 });

/** Tiny chunks put a boundary at every place where a real one could fall. */
function chunked(bytes: Buffer, chunkBytes: number): InputFile {
  return {
    name: "chunks",
    report: () => {},
    open: () => Promise.reject(new Error("text is never read at random")),
    async *chunks(start = 0, size = chunkBytes) {
      for (let p = start; p < bytes.length; p += size) yield bytes.subarray(p, p + size);
    },
  };
}

test("the tokenizer gives the cells that csv-parse gives", async () => {
  const cell = fc.string({ unit: fc.constantFrom(..."a1é🙂 ,;\t\"\r\n]'"), maxLength: 6 });
  const rows = fc.array(fc.array(cell, { minLength: 1, maxLength: 5 }), { maxLength: 8 });
  await fc.assert(
    fc.asyncProperty(
      rows,
      fc.constantFrom(",", ";", "\t"),
      lineEnd,
      chunkSize,
      async (all, delimiter, end, size) => {
        const text = stringify(all, { delimiter, record_delimiter: end, quoted_match: /[\r\n]/ });
        const expected: string[][] = parse(text, {
          delimiter,
          record_delimiter: end,
          relax_column_count: true,
        });
        const found: string[][] = [];
        for await (const row of tokenize(chunked(Buffer.from(text), size), context, {
          delimiter: delimiter.charCodeAt(0),
        })) {
          while (row.next()) found.push(row.texts());
        }
        expect(found).toEqual(expected.filter((cells) => cells.join("").trim() !== ""));
      },
    ),
    { numRuns: 1000 },
  );
});

test("text decodes to itself wherever its chunks end", async () => {
  const encoding = fc.constantFrom("utf-8", "utf-16le", "utf-16be", "utf-32le");
  await fc.assert(
    fc.asyncProperty(
      fc.string({ unit: "grapheme", minLength: 1 }),
      encoding,
      chunkSize,
      async (text, name, size) => {
        const chunks: Buffer[] = [];
        for await (const chunk of decoded(
          chunked(iconv.encode(text, name, { addBOM: true }), size),
          context,
        ))
          chunks.push(chunk);
        expect(Buffer.concat(chunks).toString()).toBe(text);
      },
    ),
  );
});

test("a number read from bytes is the double that Number gives", () => {
  const spelled = fc.oneof(
    finite.map(String),
    fc.stringMatching(/^-?\d{1,18}(\.\d{0,18})?([eE][+-]?\d{1,2})?$/),
  );
  fc.assert(
    fc.property(spelled, fc.boolean(), (text, comma) => {
      const bytes = Buffer.from(`${comma ? text.replace(".", ",") : text}\n`);
      const row = new Tokenizer("", { delimiter: 59 }).load({
        bytes,
        last: true,
        used: 0,
        line: 1,
      });
      row.next();
      expect(cellNumber(row, 0, comma ? COMMA : POINT)).toBe(Number(text));
    }),
    { numRuns: 5000 },
  );
});

test("a number is read as its locale writes it", () => {
  const locale = fc.constantFrom(
    ["en-US", POINT],
    ["en-IN", POINT],
    ["de-CH", POINT],
    ["de-DE", COMMA],
    ["fr-FR", COMMA],
    ["sv-SE", COMMA],
  );
  fc.assert(
    fc.property(
      fc.integer(),
      fc.constantFrom(1, 10, 1000),
      locale,
      (digits, scale, [name, marks]) => {
        expect(parseNumber((digits / scale).toLocaleString(name), marks)).toBe(digits / scale);
      },
    ),
    { numRuns: 1000 },
  );
});

test("a list in a cell gives its elements", () => {
  const lists = fc.oneof(
    fc.array(finite, { minLength: 1 }),
    fc.array(fc.string(), { minLength: 1 }),
  );
  fc.assert(
    fc.property(lists, (list) => {
      const elements = Array.from(listOf(JSON.stringify(list)) ?? []);
      expect(typeof list[0] === "number" ? elements.map(Number) : elements).toEqual(list);
    }),
  );
});

test("JSON records are found in lines and in arrays, at their lines", async () => {
  const records = fc.array(fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 })), {
    minLength: 1,
    maxLength: 5,
  });
  await fc.assert(
    fc.asyncProperty(records, fc.boolean(), lineEnd, chunkSize, async (all, inArray, end, size) => {
      const lines = all.map((record) => JSON.stringify(record));
      const text = inArray ? `[${lines.join(`,${end}`)}]` : lines.join(end);
      const found = [];
      for await (const block of jsonRecords(chunked(Buffer.from(text), size), context, false))
        found.push(...block);
      expect(found.map(({ line, value }) => [line, jsonText(value)])).toEqual(
        lines.map((line, i) => [i + 1, line]),
      );
    }),
  );
});

test("JSON keeps the digits of long integers, and leaves strings alone", () => {
  fc.assert(
    fc.property(fc.bigInt(), fc.string(), (id, text) => {
      const json = `{"id":${id},"text":${JSON.stringify(`${text} ${id} NaN`)}}`;
      expect(jsonText(parseJson(json))).toBe(json);
    }),
  );
});

test("an edge list gives each node's closed neighbourhood", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.nat(9), fc.nat(9)), { minLength: 1 }),
      fc.boolean(),
      async (edges, directed) => {
        const nodes = [...new Set(edges.flat())];
        const linked = (a: number, b: number) => edges.some(([from, to]) => from === a && to === b);
        const expected = nodes.map((a) =>
          nodes.flatMap((b, i) =>
            a === b || linked(a, b) || (!directed && linked(b, a)) ? [i] : [],
          ),
        );
        const { rows } = await read("g.txt", edges.map((edge) => edge.join(" ")).join("\n"), {
          format: "edges",
          directed,
        });
        expect(rows.map((row) => row.sort())).toEqual(expected);
      },
    ),
  );
});

test("one matrix is the same in every format", async () => {
  const value = fc
    .oneof(fc.constant(0), fc.float({ noNaN: true, min: -1e6, max: 1e6 }))
    .map((number) => number + 0);
  const matrices = fc
    .integer({ min: 1, max: 5 })
    .chain((width) =>
      fc.array(fc.array(value, { minLength: width, maxLength: width }), { minLength: 1 }),
    );
  await fc.assert(
    fc.asyncProperty(matrices, async (rows) => {
      const [height, width] = [rows.length, rows[0].length];
      const floats = (values: number[]) => Buffer.from(new Float32Array(values).buffer);
      const dense = {
        "m.csv": stringify(rows),
        "m.jsonl": rows.map((row) => JSON.stringify(row)).join("\n"),
        "m.npy": Buffer.concat([npyHeader("f32", [height, width]), floats(rows.flat())]),
        "m.fvecs": Buffer.concat(rows.flatMap((row) => [Buffer.of(width, 0, 0, 0), floats(row)])),
      };
      for (const [name, content] of Object.entries(dense))
        expect((await read(name, content)).rows, name).toEqual(rows);
      const entries = rows.flatMap((row, i) =>
        row.map((number, j) => `${i + 1} ${j + 1} ${number}\n`),
      );
      const sparse = {
        "m.mtx": `%%MatrixMarket matrix coordinate real general\n${height} ${width} ${height * width}\n${entries.join("")}`,
        "m.svm": rows
          .map((row) => `1 ${row.map((number, j) => `${j}:${number}`).join(" ")}\n`)
          .join(""),
      };
      const nonZero = rows.map((row) =>
        row.flatMap((number, j) => (number === 0 ? [] : [j, number])),
      );
      for (const [name, content] of Object.entries(sparse))
        expect((await read(name, content)).rows, name).toEqual(nonZero);
    }),
    { numRuns: 60 },
  );
});

test.each<[string, string | Uint8Array]>([
  ["t.csv", 'id;x;v\n"a;b";1,5;[1, 2]\n#c;2;[3, 4]\n'],
  ["t.txt", "Title\nx y\n1 2.5\n3 4\n"],
  ["t.json", '[{"id":12345678901234567,"v":[1,2],"m":{"k":"a"}},{"id":2,"v":[3,4]}]'],
  ["s.dat", "1 2 3\n4\n"],
  ["g.edges", "1 2\n2 3\n"],
  ["m.mtx", "%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n4\n"],
  ["v.svm", "1 qid:2 1:0.5 3:2 # c\n"],
  ["a.fvecs", Buffer.of(1, 0, 0, 0, 0, 0, 128, 63)],
  ["a.npy", readFileSync(fixture("structured.npy"))],
  ["a.npz", readFileSync(fixture("labelled.npz"))],
  ["a.feather", readFileSync(fixture("lz4.feather"))],
  ["b.feather", readFileSync(fixture("zstd.feather"))],
  ["p.geojson", '{"type":"Feature","properties":{"a":1},"geometry":{"coordinates":[[1,2],[3,4]]}}'],
  ["p.tsp", "DIMENSION: 2\nNODE_COORD_SECTION\n1 0 0\n2 1.5 1\nEOF\n"],
  ["s.gmt", "A\tna\tg1\tg2\nB\t\tg2\n"],
  ["b.npz", readFileSync(fixture("csc.npz"))],
  [
    "e.parquet",
    new Uint8Array(parquetWriteBuffer({ columnData: [{ name: "x", data: [1.5, 2, 3] }] })),
  ],
])("a damaged %s gives finite rows or a one-line refusal", async (name, content) => {
  const damage = fc.array(
    fc.tuple(
      fc.nat(content.length - 1),
      fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('\n",[]{}#09 '))),
    ),
    { maxLength: 3 },
  );
  await fc.assert(
    fc.asyncProperty(damage, fc.option(fc.nat(content.length)), async (changes, length) => {
      const bytes = Buffer.from(content);
      for (const [position, byte] of changes) bytes[position] = byte;
      const outcome = await read(name, bytes.subarray(0, length ?? undefined)).catch(
        (error) => error,
      );
      if (outcome instanceof GreediError) expect(outcome.message).toMatch(/^[^\n]+$/);
      else if (outcome instanceof Error) throw outcome;
      else expect(outcome.rows.flat().every(Number.isFinite)).toBe(true);
    }),
  );
});
