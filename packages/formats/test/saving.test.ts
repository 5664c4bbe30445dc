import { gzipSync } from "node:zlib";
import { stringify } from "csv-stringify/sync";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { numbered, read } from "./support.ts";

/** What happens to any text file on its way through editors, spreadsheets and other systems. */
const SAVINGS: Record<string, (text: string) => string | Uint8Array> = {
  clean: (text) => text,
  "a BOM": (text) => `\ufeff${text}`,
  "UTF-16": (text) => iconv.encode(text, "utf-16le", { addBOM: true }),
  "UTF-16 with no BOM": (text) => iconv.encode(text, "utf-16le"),
  "big-endian UTF-16": (text) => iconv.encode(text, "utf-16be", { addBOM: true }),
  "big-endian UTF-16 with no BOM": (text) => iconv.encode(text, "utf-16be"),
  "UTF-32": (text) => iconv.encode(text, "utf-32le", { addBOM: true }),
  "Windows-1252": (text) => iconv.encode(text, "windows-1252"),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "mixed line ends": (text) => text.replace(/\n/g, (_, at) => ["\n", "\r\n", "\r"][at % 3]),
  "no last line end": (text) => text.trimEnd(),
  "blank rows": (text) => `\n${text.replaceAll("\n", "\n\n \t\n")}`,
  comments: (text) => `# exported on Monday\n${text}# the end\n`,
  gzip: (text) => gzipSync(text),
  "gzipped UTF-16": (text) => gzipSync(iconv.encode(text, "utf-16le", { addBOM: true })),
};

const header = ["name", "sales", "lat"];
const towns = ["Zürich", "São Paulo", "L’Aquila €", "Köln, Altstadt", "00501", "Malmö"];
const vectors = [
  [1234.5, 47.376],
  [98765.25, -23.55],
  [12, 42.35],
  [1000000, 0.938],
  [5400, 40.815],
  [999.99, 55.605],
];
const table = (spell: (number: number) => string = String) => [
  header,
  ...towns.map((town, i) => [town, ...vectors[i].map(spell)]),
];
const inLocale = (locale: string) => (number: number) => number.toLocaleString(locale);

const TABLES: Record<string, string> = {
  "semicolons and decimal commas": stringify(
    table((number) => String(number).replace(".", ",")),
    { delimiter: ";" },
  ),
  "quoted decimal commas": stringify(table((number) => String(number).replace(".", ","))),
  "English thousands": stringify(table(inLocale("en-US"))),
  "Indian thousands": stringify(table(inLocale("en-IN"))),
  "German thousands": stringify(table(inLocale("de-DE")), { delimiter: ";" }),
  "French thousands": stringify(table(inLocale("fr-FR")), { delimiter: ";" }),
  "Swiss thousands": stringify(table(inLocale("de-CH")), { delimiter: ";" }),
  exponents: stringify(table((number) => number.toExponential().toUpperCase())),
  tabs: stringify(table(), { delimiter: "\t" }),
  pipes: stringify(table(), { delimiter: "|" }),
  spaces: stringify(table(), { delimiter: " " }),
  "every cell quoted": stringify(table(), { quoted: true }),
  "padded cells": stringify(table(), { delimiter: " , ", quoted_match: "," }),
  "padded and differently cased names": stringify([
    [" NAME", "Sales ", " Lat "],
    ...table().slice(1),
  ]),
  "a title": `Sales by town\n${stringify(table())}`,
  "a spreadsheet's title and blank rows": `Sales by town,,\n,,\n${stringify(table())},,\n`,
  "a title with a comma": `Sales, 2024\n\n${stringify(table())}`,
  "Excel's sep line": `sep=;\n${stringify(table(), { delimiter: ";" })}`,
  "empty columns at the right": stringify(table().map((row) => [...row, "", ""])),
  "pandas' index": stringify(table().map((row, i) => [i === 0 ? "" : i - 1, ...row])),
  "R's row names": stringify(
    table().map((row, i) => (i === 0 ? row : [String(i), ...row])),
    { quoted: true },
  ),
};

const VECTOR_CELLS: Record<string, (vector: number[]) => string> = {
  JSON: (vector) => JSON.stringify(vector),
  Python: (vector) => `[${vector.join(", ")}]`,
  NumPy: (vector) => `[ ${vector.join("\n  ")}]`,
  "NumPy 2 scalars": (vector) => `[${vector.map((number) => `np.float64(${number})`).join(", ")}]`,
  PostgreSQL: (vector) => `{${vector.join(",")}}`,
  tuple: (vector) => `(${vector.join(", ")})`,
  "decimal commas": (vector) => `[${vector.join("; ").replaceAll(".", ",")}]`,
};

describe("a table of vectors", () => {
  const clean = { kind: "vectors", rows: vectors, ids: towns };
  test.each(Object.keys(SAVINGS))("with %s", async (way) => {
    expect(await read("t.csv", SAVINGS[way](stringify(table())))).toMatchObject(clean);
  });
  test.each(Object.keys(TABLES))("with %s", async (way) => {
    expect(await read("t.csv", TABLES[way])).toMatchObject(clean);
    expect(
      await read("t.txt", TABLES[way], { columns: ["sales", "lat"], idColumn: "name" }),
    ).toMatchObject(clean);
  });
  test.each(Object.keys(VECTOR_CELLS))("with a %s vector in a cell", async (way) => {
    const rows = [
      ["name", "embedding"],
      ...towns.map((town, i) => [town, VECTOR_CELLS[way](vectors[i])]),
    ];
    expect(await read("t.csv", stringify(rows))).toMatchObject(clean);
  });
});

describe("a basket file", () => {
  const baskets = [
    ["milk", "crème fraîche", "rolls"],
    ["café"],
    ["rolls", "milk 1,5%"],
    ["tea", "café", "milk", "jam"],
    ["jam", "tea"],
  ];
  const clean = { kind: "sets", rows: numbered(baskets) };
  const text = stringify(baskets);
  test.each(Object.keys(SAVINGS))("with %s", async (way) => {
    expect(await read("b.csv", SAVINGS[way](text))).toMatchObject(clean);
  });
  test.each([
    ["semicolons", stringify(baskets, { delimiter: ";" })],
    ["tabs", stringify(baskets, { delimiter: "\t" })],
    [
      "padded names",
      stringify(baskets.map((row) => row.map((item, i) => (i % 2 ? ` ${item}` : `${item}\u00a0`)))),
    ],
    [
      "a spreadsheet's empty cells",
      stringify(baskets.map((row) => [...row, "", "", ""].slice(0, 4))),
    ],
    ["differently cased names", text.replace("rolls", "Rolls").replace("café", "CAFÉ")],
    ["a title", `Till roll\n\n${text}`],
    ["a header", `Item 1,Item 2,Item 3,Item 4\n${text}`],
    ["accents composed on one line only", text.replace("café", "café".normalize("NFD"))],
    [
      "two encodings joined",
      Buffer.concat([
        Buffer.from(stringify(baskets.slice(0, 2))),
        iconv.encode(stringify(baskets.slice(2)), "windows-1252"),
      ]),
    ],
  ])("with %s", async (_, saved) => {
    expect(await read("b.csv", saved)).toMatchObject(clean);
    expect(await read("b.txt", saved, { format: "baskets" })).toMatchObject(clean);
  });
});

describe("a JSON Lines file", () => {
  const clean = { kind: "vectors", rows: vectors, ids: towns };
  const records = towns.map((id, i) => ({ id, score: i / 2, embedding: vectors[i] }));
  const lines = (all: unknown[]): string =>
    all.map((record) => `${JSON.stringify(record)}\n`).join("");
  test.each(Object.keys(SAVINGS))("with %s", async (way) => {
    expect(await read("e.jsonl", SAVINGS[way](lines(records)))).toMatchObject(clean);
  });
  test.each([
    ["an array on one line", JSON.stringify(records)],
    ["an indented array", JSON.stringify(records, null, 2)],
    ["indented objects", records.map((record) => JSON.stringify(record, null, 2)).join("\n")],
    ["a title", `Embeddings of towns\n\n${lines(records)}`],
    [
      "names that vary",
      lines(
        records.map(({ id, embedding }, i) =>
          i % 2 ? { " Embedding": embedding, ID: id } : { id, embedding },
        ),
      ),
    ],
    [
      "vectors as text",
      lines(
        records.map((record) => ({ ...record, embedding: `[${record.embedding.join(", ")}]` })),
      ),
    ],
    [
      "numbers as text",
      lines(records.map((record) => ({ ...record, embedding: record.embedding.map(String) }))),
    ],
    [
      "decimal commas",
      lines(
        towns.map((id, i) => ({
          id,
          a: vectors[i][0].toLocaleString("de-DE"),
          b: vectors[i][1].toLocaleString("de-DE"),
        })),
      ),
    ],
    [
      "thousands separators",
      lines(
        towns.map((id, i) => ({ id, a: vectors[i][0].toLocaleString("en-US"), b: vectors[i][1] })),
      ),
    ],
  ])("with %s", async (_, saved) => {
    expect(await read("e.jsonl", saved)).toMatchObject(clean);
  });
  test.each([
    ["a wrapper", { model: "m", data: records }],
    ["columns", { id: towns, embedding: vectors }],
    ["pandas' columns", { id: { ...towns }, embedding: { ...vectors } }],
    ["a vector under each name", Object.fromEntries(towns.map((town, i) => [town, vectors[i]]))],
  ])("as one document with %s", async (_, document) => {
    expect(await read("e.json", JSON.stringify(document))).toMatchObject(clean);
  });
});
