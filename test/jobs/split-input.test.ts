// However an input is read, split or encoded, the job is the same, and so is all that is said.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { randomStream, union } from "@greedi/core";
import { openDataset } from "@greedi/formats";
import { decodeBlob, prepareJob, runEmbedded } from "@greedi/mapreduce";
import * as arrow from "@uwdata/flechette";
import { parquetWriteBuffer } from "hyparquet-writer";
import { afterAll, expect, test } from "vitest";
import { LocalReading } from "../../packages/mapreduce/src/prepare/local-reading.ts";
import { fvecsBytes, npyBytes, randomRows } from "../support/matrices.ts";

const root = mkdtempSync(join(tmpdir(), "greedi-split-"));
afterAll(() => rmSync(root, { recursive: true }));

/** Several contents become a folder of parts. */
function written(extension, ...contents) {
  const folder = join(mkdtempSync(join(root, "case-")), "in");
  mkdirSync(folder);
  for (const [part, content] of contents.entries())
    writeFileSync(join(folder, `${part}.${extension}`), content);
  return contents.length > 1 ? folder : join(folder, `0.${extension}`);
}

/**
 * All that a job stores and says. With `split`, tasks read it in this process, in a random order.
 */
async function prepared(path, { read = {}, ...options }, split = undefined) {
  const blobs = new Map();
  const store = {
    get: async (name) => blobs.get(name),
    put: async (name, bytes) => void blobs.set(name, bytes.slice()),
  };
  const local = new LocalReading({ store });
  const kinds = [];
  const runner = {
    read: (name) => local.read(name),
    write: (name, value) => local.write(name, value),
    async *run(tasks) {
      const summaries = new Map();
      const order = new Map(tasks.map((task) => [task, split.random()]));
      for (const task of tasks.toSorted((a, b) => order.get(a) - order.get(b)))
        for await (const summary of local.run([task])) summaries.set(task, summary);
      for (const task of tasks) {
        if (summaries.get(task)) kinds.push(task.kind);
        yield summaries.get(task);
      }
    },
  };
  const said = [];
  const hooks = {
    onNotice: (text) => said.push(text),
    onWarning: (text) => said.push(`! ${text}`),
  };
  const { readSplit, ...whole } = openDataset(path, read);
  const dataset = split ? { ...whole, readSplit } : whole;
  const job = { dataset, options: { k: 4, shards: 3, ...options }, rangeBytes: split?.bytes };
  try {
    const { input, sample, ...spec } = await prepareJob(job, store, hooks, async () => runner);
    const partsOf = ({ name, sizes, pieces }) =>
      sizes.map((_, part) => {
        const names = Array.from({ length: pieces }, (_, piece) => `${name}-${part}.${piece}`);
        const { index, rows, attributes } = union(names.map((each) => decodeBlob(blobs.get(each))));
        const arrays = [index, rows.values, rows.offsets, rows.items, ...attributes];
        return arrays.map((array) => array?.join());
      });
    const others = ["statistics", "initial", "ids-0"].map((name) => blobs.get(name)?.join());
    const stored = { spec, input: partsOf(input), sample: sample && partsOf(sample), others };
    return { kinds, outcome: { said, stored } };
  } catch (error) {
    return { kinds, outcome: { said, error: `${error.name}: ${error.message}` } };
  } finally {
    await local.close();
  }
}

const tableOf = (rows) => rows.map((x, i) => ({ id: `r${i}`, group: `g${(x[0] % 3) | 0}`, x }));
const csvLines = (rows) => [
  "id,group,a,b,c",
  ...tableOf(rows).map(({ id, group, x }) => `${id},${group},${x}`),
];
const jsonLines = (rows) => tableOf(rows).map((record) => JSON.stringify(record));
const columnsOf = (rows) =>
  ["id", "group", "x"].map((name) => ({ name, data: tableOf(rows).map((record) => record[name]) }));
const parquetBytes = (rows) =>
  new Uint8Array(parquetWriteBuffer({ columnData: columnsOf(rows), rowGroupSize: 40 }));
function arrowBytes(rows, format) {
  const columns = Object.fromEntries(columnsOf(rows).map(({ name, data }) => [name, data]));
  return arrow.tableToIPC(arrow.tableFromArrays(columns, { maxBatchRows: 40 }), { format });
}

/** Lines that readers must refuse, skip, join or warn of, by format. */
const ODD_LINES = {
  csv: () => [
    ...["", ",,,,", "# a remark", "#r,g0,1,2,3", "#r,g0,1,x,y", "r,g0,1,2", "r,g0,1,two,3"],
    ...['"r\n\nq",g0,1,2,3', '"r,g0,1,2,3', 'q",g0,1,2,3', "r,g0,1,,3", "r,g0,1e200,2,3"],
    ...["caf\xe9,g1,1,2,3", "Total,g0,1,2,3", "r,g0,0.1,2,3", "r,g0,1,9000000,3"],
  ],
  jsonl: () => [
    ...["", "# a remark", "words", '{"id": "r", "group": "g0", "x": [1, 2]}', "[1, 2, 3]"],
    ...['{"id": "r",\n"group": "g0",\n"x": [1, 2, 3]}', '{"id": "r", "x": [1, 2, 3', "{oops}"],
    '{"id": "r", "group": "g0", "x": [1, 2, 3], "late": 1}',
  ],
  dat: () => ["", "# a remark", "#tag 7", "007 7 word", "123456789012 5", '"a b" c'],
  baskets: () => ["", "ITEM 1,item 2", "e\u0301,\u00e9", '"item\n3",item 4', "#tag,item 1"],
};

function textCase(random, format, odd) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  // More rows than a reader looks at to make its guesses.
  const rows = randomRows(random, 1200, 3);
  const sets = rows.map((row) => row.map(Math.floor));
  const lines = {
    csv: () => csvLines(rows),
    jsonl: () => jsonLines(rows),
    dat: () => sets.map((set) => set.join(" ")),
    baskets: () => sets.map((set) => set.map((item) => `item ${item}`).join()),
  }[format]();
  for (const line of odd) lines.splice(1 + Math.floor(random() ** 0.3 * lines.length), 0, line);
  const end = pick(["\n", "\n", "\r\n"]);
  const encoded = (part) =>
    Buffer.from(part.join(end) + pick([end, ""]), format === "csv" ? "latin1" : "utf8");
  const cut = 1100;
  const header = format === "csv" ? [lines[0]] : [];
  const parts = random() < 0.3 ? [lines.slice(0, cut), [...header, ...lines.slice(cut)]] : [lines];
  const isTable = format === "csv" || format === "jsonl";
  const options = isTable
    ? {
        quotas: ["id", "group"].map((column) => ({ column, limit: 2 })),
        reducerSample: 100,
        initial: [3, 1100],
      }
    : { read: { format: format === "dat" ? "sets" : format } };
  return { path: written(format, ...parts.map(encoded)), options };
}

async function expectSameWhenSplit(path, options, random) {
  const { outcome } = await prepared(path, options);
  const split = await prepared(path, options, {
    random,
    bytes: 3000 + Math.floor(random() * 1500),
  });
  expect(split.outcome).toEqual(outcome);
  return { ...outcome, ranges: split.kinds.filter((kind) => /parse|scan/.test(kind)).length };
}

test.each(Object.keys(ODD_LINES))(
  "%s says and stores the same when it is split",
  async (format) => {
    const random = randomStream(Number(process.env.SPLIT_SEED ?? 0), format);
    const clean = textCase(random, format, []);
    const { ranges, error } = await expectSameWhenSplit(clean.path, clean.options, random);
    expect([ranges > 2, error]).toEqual([true, undefined]);
    const odd = ODD_LINES[format]();
    for (const line of odd) {
      const others = [line, odd[Math.floor(random() * odd.length)]].filter(() => random() < 0.4);
      const { path, options } = textCase(random, format, [line, ...others]);
      await expectSameWhenSplit(path, options, random);
    }
  },
);

test("a cut at any byte of a short text changes nothing", async () => {
  const text =
    '\ufeffA title\n\nid,a,b\r\nx,1,2\r\n"y\r\nz",3,4\r\n,,\r\nw,5,6\r\nTotal,9,12\r\nv,7,oops';
  for (const content of [text, text.slice(0, -10), text.replaceAll(/\r?\n/g, "\r")]) {
    const path = written("csv", content);
    const { outcome } = await prepared(path, {});
    for (const bytes of [3, 7, 20])
      expect((await prepared(path, {}, { random: () => 0, bytes })).outcome).toEqual(outcome);
  }
});

test("a row of totals is found by a sum that no task knows", async () => {
  const random = randomStream(0, "totals");
  const rows = randomRows(random, 1200, 3);
  const total = rows.reduce((sum, [first]) => sum + first, 0);
  const path = written("csv", [...csvLines(rows), `Total,g0,${total},1,1`].join("\n"));
  const { said, ranges } = await expectSameWhenSplit(path, {}, random);
  expect([ranges > 2, said.join()]).toEqual([true, expect.stringMatching(/line 1202: .*total/)]);
});

const ENCODERS = {
  npy: npyBytes,
  fvecs: fvecsBytes,
  parquet: parquetBytes,
  arrow: (rows) => arrowBytes(rows, "stream"),
  feather: (rows) => arrowBytes(rows, "file"),
};

test.each(Object.entries(ENCODERS))(
  "%s says and stores the same when it is split",
  async (extension, encode) => {
    const random = randomStream(0, extension);
    const rows = randomRows(random, 1200, 3);
    const same = (options, ...parts) =>
      expectSameWhenSplit(written(extension, ...parts.map(encode)), options, random);
    const wide = rows.map(([a, b, c]) => [a, 4096 * b, c]);
    const clean = await same({ normalize: "standardize" }, rows.slice(0, 700), rows.slice(700));
    expect([clean.ranges > 2, clean.error]).toEqual([true, undefined]);
    await same({ initial: [5, 1199] }, wide);
    const gap = await same({}, rows, rows.with(1111, [1, Number.NaN, 3]));
    expect(gap.error).toMatch(/1\.\w+, row 1112 \(index 1111\)/);
    const negative = await same({ objective: "feature-based" }, rows.with(1111, [1, -2, 3]));
    expect(negative.error).toMatch(/element 1111, feature 2 is -2/);
  },
);

test("threads give the same picks and ids from every encoding, split or not", async () => {
  const rows = randomRows(randomStream(0, "encodings"), 1200, 3);
  const csv = `${csvLines(rows).join("\n")}\n`;
  const answer = async (path, rangeBytes = undefined) => {
    const options = { k: 6, shards: 5, reducerSample: 300 };
    const { selected, loss } = await runEmbedded({
      dataset: openDataset(path),
      options,
      rangeBytes,
    });
    return { selected, loss };
  };
  const expected = await answer(written("csv.gz", gzipSync(csv)));
  expect(expected.selected.map(({ id }) => id)).toEqual(
    expected.selected.map(({ index }) => `r${index}`),
  );
  expect(await answer(written("csv", csv), 4000)).toEqual(expected);
  expect(await answer(written("parquet", parquetBytes(rows)), 4000)).toEqual(expected);
  const nameless = { ...expected, selected: expected.selected.map(({ id, ...pick }) => pick) };
  expect(await answer(written("npy", npyBytes(rows)), 4000)).toEqual(nameless);
  const halves = [rows.slice(0, 500), rows.slice(500)].map(fvecsBytes);
  expect(await answer(written("fvecs", ...halves))).toEqual(nameless);
});
