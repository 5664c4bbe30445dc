import { describe, expect, test } from "vitest";
import { chosenRows, openDataset, type ReadOptions } from "../src/index.ts";
import { contents, file, refused } from "./support.ts";

const request = { columns: [{ name: "cost", type: "cost" as const }] };
const INPUT = "id,x\na,0.5\nb,1.5\nc,2.5\n";

const source = (attributes: string, input = INPUT, options: ReadOptions = {}) =>
  openDataset(file("t.csv", input), { ...options, attributes: file("a.csv", attributes) });
const joined = (...all: Parameters<typeof source>) => contents(source(...all), request);

describe("attributes", () => {
  test.each([
    ["in the same order", "id,cost\na,1\nb,2\nc,3\n"],
    ["in another order", "cost,ID\n3,c\n1,a\n2,b\n"],
    ["that part midway", "id,cost\na,1\nc,3\nb,2\n"],
    ["with rows that the input lacks", "id,cost\nz,\na,1\nb,2\nc,3\nd,4\n"],
    ["with a row twice", "id,cost\nb,2\nb,2\na,1\nc,3\n"],
    ["without ids", "cost\n1\n2\n3\n"],
  ])("%s reach their elements", async (_, attributes) => {
    for (const idColumn of [undefined, "id"]) {
      const chosen = source(attributes, INPUT, { idColumn });
      expect(await contents(chosen, request)).toMatchObject({
        columns: [[1, 2, 3]],
        ids: ["a", "b", "c"],
      });
      expect(await chosenRows(chosen, [2, 0])).toEqual({
        names: ["id", "x", "cost"],
        rows: [
          ["c", "2.5", "3"],
          ["a", "0.5", "1"],
        ],
      });
    }
  });

  test("are joined on ids that do not name the elements, and one row may serve many", async () => {
    const input = "doc,shop_id,x\np,7,0.5\nq,8,1.5\nr,7,2.5\n";
    expect(await joined("shop_id,cost\n8.0,2\n7.0,1\n", input, { idColumn: "doc" })).toMatchObject({
      rows: [[0.5], [1.5], [2.5]],
      columns: [[1, 2, 1]],
      ids: ["p", "q", "r"],
    });
  });

  test("are joined on times, though those are no ids", async () => {
    const input = "day,x\n2024-03-01,0.5\n2024-03-02,1.5\n";
    const { columns, ids } = await joined("day,cost\n2024-03-02,2\n2024-03-01,1\n", input);
    expect([columns, ids]).toEqual([[[1, 2]], undefined]);
  });

  test("can name the elements after the join", async () => {
    const attributes = "id,title,cost\nc,C,3\nb,B,2\na,A,1\n";
    expect((await joined(attributes, INPUT, { idColumn: "title" })).ids).toEqual(["A", "B", "C"]);
  });

  test("of a graph go by node", async () => {
    const edges = "source,target\nc,a\na,b\n";
    const { columns } = await joined("node,cost\na,1\nb,2\nc,3\n", edges, { format: "edges" });
    expect(columns).toEqual([[3, 1, 2]]);
  });

  test("may repeat ids as the input does", async () => {
    const { columns } = await joined("id,cost\na,1\na,2\n", "id,x\na,0.5\na,1.5\n");
    expect(columns).toEqual([[1, 2]]);
  });

  test("are joined across batches", async () => {
    const ids = Array.from({ length: 70_000 }, (_, row) => row);
    const order = [...ids.slice(0, 66_000), ...ids.slice(66_000).reverse()];
    const { columns } = await joined(
      `id,cost\n${order.map((id) => `n${id},${id}\n`).join("")}`,
      `id,x\n${ids.map((id) => `n${id},0.5\n`).join("")}`,
    );
    expect(columns[0].every((cost, row) => cost === row)).toBe(true);
    expect(columns[0].length).toBe(70_000);
  });

  test.each([
    ["id,cost\na,1\nb,2\nd,3\n", /a.csv: column "id" lacks "c", which t.csv has/],
    ["id,cost\na,1\nb,2\n", /lacks "c"/],
    ["id,cost\nb,2\nb,5\na,1\nc,3\n", /line 3, column "id": "b" has other attributes/],
    ["id,cost\nc,3\nb,x\na,1\n", /a.csv, row 2 .*"x" is not a number/],
  ])("%j is refused", async (attributes, message) => {
    expect(await refused(joined(attributes))).toMatch(message);
  });
});
