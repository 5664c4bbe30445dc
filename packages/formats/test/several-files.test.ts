import { describe, expect, test } from "vitest";
import { chosenRows, openDataset } from "../src/index.ts";
import { contents, file, folder, matrix, refused } from "./support.ts";

describe("several files", () => {
  test("may differ in columns that are not named", async () => {
    const files = [file("a.csv", "note,x,y\nhi,1,2\n"), file("b.csv", "Y,x,size\n4,3,9\n")];
    const dataset = openDataset(files, { columns: ["x", "y"] });
    expect((await contents(dataset)).rows).toEqual(matrix("1 2|3 4"));
    expect(await chosenRows(dataset, [1])).toEqual({
      names: ["note", "x", "y", "size"],
      rows: [["", "3", "4", "9"]],
    });
    expect(await refused(contents(openDataset(files)))).toMatch(
      /lacks the column "note".*--columns/,
    );
    const request = { columns: [{ name: "size", type: "label" as const }] };
    expect(await refused(contents(dataset, request))).toMatch(/^a.csv: it lacks the column "size"/);
  });

  test("have a column for each kind of partition folder, which is no feature", async () => {
    const within = folder();
    file("year=2023/region=New%20York/a.csv", "x\n1.5\n", within);
    file("year=2024/region=__HIVE_DEFAULT_PARTITION__/a.csv", "x\n2.5\n", within);
    const columns = [{ name: "region", type: "label" as const }];
    expect(await contents(openDataset(within), { columns })).toMatchObject({
      rows: [[1.5], [2.5]],
      columns: [["New York", ""]],
    });
  });
});
