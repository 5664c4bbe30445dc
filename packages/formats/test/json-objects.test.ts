import { describe, expect, test } from "vitest";
import { matrix, read, refused, warning } from "./support.ts";

describe("a file that is one JSON object", () => {
  const rows = matrix("0.5 1.5|9.5 0.5|2.5 3.5");
  const abc = ["a", "b", "c"];

  test.each<[string, string, string[]?]>([
    ["columns", '{"p":{"0":0.5,"1":9.5,"2":2.5},"q":{"0":1.5,"1":0.5,"2":3.5}}'],
    ["columns of an array", '{"0":{"0":0.5,"1":9.5,"2":2.5},"1":{"0":1.5,"1":0.5,"2":3.5}}'],
    [
      "shuffled columns",
      '{"p":{"40":0.5,"10":9.5,"30":2.5},"q":{"40":1.5,"10":0.5,"30":3.5}}',
      ["40", "10", "30"],
    ],
    [
      "columns of two types",
      '{"doc":{"u":"a","v":"b","w":"c"},"e":{"u":[0.5,1.5],"v":[9.5,0.5],"w":[2.5,3.5]}}',
      ["u", "v", "w"],
    ],
    [
      "a shuffled index",
      '{"7":{"p":0.5,"q":1.5},"2":{"p":9.5,"q":0.5},"5":{"p":2.5,"q":3.5}}',
      ["7", "2", "5"],
    ],
    ["records by name", '{"a":{"x":0.5,"y":1.5},"b":{"x":9.5,"y":0.5},"c":{"x":2.5,"y":3.5}}', abc],
    [
      "records of which one has a list",
      '{"a":{"x":0.5,"y":1.5,"notes":[{"k":1}]},"b":{"x":9.5,"y":0.5},"c":{"x":2.5,"y":3.5}}',
      abc,
    ],
    [
      "wrapped records",
      '{"vectors":{"a":{"values":[0.5,1.5]},"b":{"values":[9.5,0.5]},"c":{"values":[2.5,3.5]}},"namespace":"n"}',
      abc,
    ],
    [
      "split",
      '{"columns":["p","q"],"index":["a","b","c"],"data":[[0.5,1.5],[9.5,0.5],[2.5,3.5]]}',
      abc,
    ],
    [
      "a split series",
      '{"name":"e","index":["a","b","c"],"data":[[0.5,1.5],[9.5,0.5],[2.5,3.5]]}',
      abc,
    ],
    [
      "a table with a schema",
      '{"schema":{"fields":[{"name":"p"},{"name":"q"},{"name":"n"}]},"data":[{"p":0.5,"q":1.5,"n":"a"},{"p":9.5,"q":0.5,"n":"b"},{"p":2.5,"q":3.5,"n":"c"}]}',
      abc,
    ],
    ["values", '[["a",[0.5,1.5]],["b",[9.5,0.5]],["c",[2.5,3.5]]]', abc],
    [
      "parallel lists",
      '{"ids":["a","b","c"],"embeddings":[[0.5,1.5],[9.5,0.5],[2.5,3.5]],"uris":null,"included":["e"]}',
      abc,
    ],
    [
      "a nested list",
      '{"texts":["a","b","c"],"embeddings":{"float":[[0.5,1.5],[9.5,0.5],[2.5,3.5]]}}',
      abc,
    ],
    [
      "a wrapped list",
      '{"result":{"points":[{"vector":[0.5,1.5]},{"vector":[9.5,0.5]},{"vector":[2.5,3.5]}]}}',
    ],
    [
      "series",
      '{"columns":[{"name":"p","datatype":"Float64","values":[0.5,9.5,2.5]},{"name":"q","datatype":"Float64","values":[1.5,0.5,3.5]}]}',
    ],
  ])("%s", async (_, text, ids) => {
    const all = await read("t.json", text);
    expect([all.rows, all.ids, all.warnings]).toEqual([rows, ids, []]);
  });

  test.each([
    '{"0":{"a":0.5,"b":9.5,"c":2.5,"d":1},"1":{"a":1.5,"b":0.5,"c":3.5,"d":2}}',
    '{"p":[0.5,9.5,2.5,1],"q":[1.5,0.5,3.5,2]}',
  ])("gets a warning where it could be the other way round (%#)", async (text) => {
    const guessed = await read("t.json", text);
    expect([guessed.rows.length, guessed.warnings]).toEqual([4, warning(/--orient index/)]);
    const turned = await read("t.json", text, { orient: "index" });
    expect([turned.rows[0], turned.warnings]).toEqual([[0.5, 9.5, 2.5, 1], []]);
  });

  const keyed = (count: number, value: (key: number) => unknown, stem = "k"): object =>
    Object.fromEntries(Array.from({ length: count }, (_, key) => [stem + key, value(key)]));
  const list = (length: number, key: number): number[] =>
    Array.from({ length }, (_, i) => 1.5 * key + i / 4);

  test.each<[string, object, number, number]>([
    ["more lists than entries", keyed(5, (key) => list(2, key)), 5, 2],
    ["as many lists as entries", keyed(3, (key) => list(3, key)), 3, 3],
    ["lists under numbers", keyed(3, (key) => list(2, key), "202"), 3, 2],
    ["lists of a round length", keyed(5, (key) => list(128, key)), 5, 128],
    ["lists of true and false", keyed(3, (key) => [key > 0, key > 1]), 3, 2],
    ["one list", { price: [0.5, 2, 7] }, 1, 3],
    ["many objects over an index", keyed(12, (key) => ({ ...list(2, key) })), 12, 2],
    ["many objects over names", keyed(12, (key) => keyed(2, (i) => 1.5 * key + i / 4, "s")), 12, 2],
  ])("with %s is read as rows, with a warning", async (_, document, keys, entries) => {
    const shape = async (orient?: "columns" | "index"): Promise<unknown[]> => {
      const { rows, warnings } = await read("t.json", JSON.stringify(document), { orient });
      return [rows.length, rows[0].length, warnings];
    };
    expect(await shape()).toEqual([keys, entries, warning(/--orient columns turns it round/)]);
    expect(await shape("index")).toEqual([keys, entries, []]);
    expect(await shape("columns")).toEqual([entries, keys, []]);
  });

  test("with lists of words is read as sets, with a warning if they are equally long", async () => {
    expect(await read("t.json", '{"p":["a","b"],"q":["b","c"]}')).toMatchObject({
      ids: ["p", "q"],
      warnings: warning(/--orient index confirms/),
    });
    expect((await read("t.json", '{"p":["a","b"],"q":["c"]}')).warnings).toEqual([]);
  });

  test("is settled by the names of columns, or by the length of an embedding", async () => {
    expect(await read("t.json", '{"x":[0.5,9.5],"y":[1.5,0.5]}')).toMatchObject({
      rows: rows.slice(0, 2),
      warnings: [],
    });
    const { ids, warnings } = await read("t.json", JSON.stringify(keyed(4, (i) => list(384, i))));
    expect([ids, warnings]).toEqual([["k0", "k1", "k2", "k3"], []]);
  });

  test("that is a square matrix gets a warning unless it is symmetric", async () => {
    const warnings = async (back: number): Promise<string[]> => {
      const text = `{"a":{"a":0,"b":2},"b":{"a":${back},"b":0}}`;
      return (await read("t.json", text, { request: { metric: "distances" } })).warnings;
    };
    expect([await warnings(2), await warnings(3)]).toEqual([[], warning(/--orient/)]);
  });

  test("with uneven lists has no columns", async () => {
    expect(await refused(read("t.json", '{"p":[1,2],"q":[3]}', { orient: "columns" }))).toBe(
      't.json: "q" has 1 value, but "p" has 2; --orient columns needs lists of one length',
    );
  });

  test("with two lists of rows is refused", async () => {
    expect(await refused(read("t.json", '{"train":[[1],[2]],"test":[[3]]}'))).toMatch(
      /several lists could be the rows \(train, test\)/,
    );
  });
});
