import { describe, expect, test } from "vitest";
import { openDataset } from "../src/index.ts";
import { contents, file, matrix, type Options, read, warning } from "./support.ts";

describe("matrices", () => {
  const DISTANCES = matrix("0 1 2 3 4|1 0 1 2 3|2 1 0 1 2|3 2 1 0 1|4 3 2 1 0");
  const labelled = (corner: string, labels: unknown[]): string =>
    `${corner},${labels}\n${DISTANCES.map((row, i) => `${labels[i]},${row}\n`).join("")}`;
  const under = (metric?: string): Options => ({ request: { metric } });

  test.each<[string, string[]]>([
    ["", ["Madrid", "label", "Oslo", "id", "Rome"]],
    ["", ["0", "1", "2", "3", "4"]],
    ["town", ["Madrid", "Bern", "Oslo", "Riga", "Rome"]],
  ])("keep every column, and take their labels for ids (%j %j)", async (corner, ids) => {
    expect(await read("t.csv", labelled(corner, ids), under("distances"))).toMatchObject({
      rows: DISTANCES,
      ids,
      warnings: [],
    });
  });

  test("with no labels keep a first column that counts", async () => {
    const all = await read("t.csv", DISTANCES.join("\n"), { ...under("distances"), header: false });
    expect(all).toMatchObject({ rows: DISTANCES, warnings: [] });
  });

  test("need not be square, and their columns are weighed by name", async () => {
    const dataset = openDataset(file("t.csv", "site,c1,c2,c3\n17,4,5,6\n40,7,1,2\n"), {
      itemWeights: file("w.csv", "item,weight\nc3,30\nc1,10\nc2,20\n"),
    });
    const { rows, ids } = await contents(dataset, { metric: "distances" });
    expect([rows, ids]).toEqual([matrix("4 5 6|7 1 2"), ["17", "40"]]);
    expect([...((await dataset.itemWeights?.()) ?? [])]).toEqual([10, 20, 30]);
  });

  test("have their columns put in the order of their rows", async () => {
    const text = ",b,c,a\na,0.5,0.2,1\nb,1,0.3,0.5\nc,0.3,1,0.2\n";
    expect(await read("t.csv", text, under("precomputed"))).toMatchObject({
      rows: matrix("1 0.5 0.2|0.5 1 0.3|0.2 0.3 1"),
      warnings: [],
    });
  });

  test.each<[string, string | undefined, string]>([
    [labelled("", [..."abcde"]), "precomputed", "distances"],
    [labelled("", [..."abcde"]), undefined, "distances"],
    ["1,0.8,0.2\n0.8,1,0.5\n0.2,0.5,1\n", "distances", "precomputed"],
    ["1,0.8,0.2\n0.8,1,0.5\n0.2,0.5,1\n", undefined, "precomputed"],
  ])("under the wrong metric get a warning (%#)", async (text, metric, meant) => {
    expect((await read("t.csv", text, under(metric))).warnings).toEqual(
      warning(new RegExp(`pass --metric ${meant}`)),
    );
  });

  test("an adjacency matrix is no matrix of distances", async () => {
    const text = "0,1,1,0\n1,0,1,1\n1,1,0,1\n0,1,1,0\n";
    expect((await read("t.csv", text, under("precomputed"))).warnings).toEqual([]);
  });
});
