import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import writeWorkbook from "write-excel-file/node";
import { chosenRows, openDataset } from "../src/index.ts";
import { sql } from "./duckdb.ts";
import { contents, file, folder, matrix, read, refused } from "./support.ts";

describe("Excel", () => {
  const workbook = (sheets: Record<string, unknown[][]>) =>
    writeWorkbook(
      Object.entries(sheets).map(([sheet, data]) => ({ sheet, data, dateFormat: "dd/mm/yyyy" })),
    ).toBuffer();
  const shops = [
    ["Shops, north"],
    [],
    ["zip", "opened", "x", "y"],
    ["00501", new Date("2024-03-01T00:00Z"), 1.234, 1 / 3],
    ["00544", new Date("2024-03-01T13:45:01Z"), 2, 1e-7],
  ];

  test("a sheet is read as its CSV would be, with every digit", async () => {
    const source = openDataset(file("t.xlsx", await workbook({ Empty: [], Shops: shops })));
    expect(await contents(source)).toMatchObject({
      rows: [
        [1.234, 1 / 3],
        [2, 1e-7],
      ],
      ids: ["00501", "00544"],
      notices: expect.stringContaining('sheet "Shops": read as an Excel sheet with a header;'),
      warnings: [],
    });
    const { rows } = await chosenRows(source, [0, 1]);
    expect(rows.map((row) => row[1])).toEqual(["2024-03-01", "2024-03-01T13:45:01"]);
  });

  test("a second sheet is pointed out, and can be chosen", async () => {
    const links = [
      ["source", "target"],
      ["ann", "bob"],
    ];
    const bytes = await workbook({ Shops: shops, Links: links });
    expect((await read("t.xlsx", bytes)).warnings[0]).toMatch(
      /"Shops" is read, not "Links"; --sheet/,
    );
    for (const sheet of ["links", "2"]) {
      expect(await read("t.xlsx", bytes, { sheet, format: "edges" })).toMatchObject({
        ids: ["ann", "bob"],
        warnings: [],
      });
    }
    expect(await refused(read("t.xlsx", bytes, { sheet: "3" }))).toMatch(/are "Shops", "Links"/);
  });

  test("a fault names the sheet and the row", async () => {
    const bytes = await workbook({ Shops: [...shops, ["00601", null, 3, "n.a.x"]] });
    expect(await refused(read("t.xlsx", bytes))).toMatch(/sheet "Shops", line 6, column "y"/);
    expect(await refused(read("t.xlsx", bytes.subarray(0, -30)))).toMatch(/damaged or cut short/);
  });
});

describe("zstd", async () => {
  const path = join(folder(), "t.csv.zst");
  await sql(`COPY (SELECT range / 2 AS x, hash(range) % 9 AS y FROM range(50000)) TO '${path}'`);
  const bytes = readFileSync(path);

  test("is read, also where files were joined", async () => {
    const { rows } = await read("t.csv.zst", bytes);
    expect(rows.map(([x]) => x)).toEqual(Array.from({ length: 50000 }, (_, row) => row / 2));
    const sets = await read("t.zst", Buffer.concat([bytes, bytes]), {
      format: "baskets",
      header: false,
    });
    expect(sets.rows.length).toBe(100002);
  });

  test("is refused when cut short", async () => {
    expect(await refused(read("t.csv.zst", bytes.subarray(0, -100)))).toMatch(/cut short/);
  });

  test("is refused when it expands beyond reason", async () => {
    // A frame's header, and then blocks that each repeat one byte 128 KiB times.
    const blocks = Buffer.from(`28b52ffd0038${"02001031".repeat(1000)}`, "hex");
    expect(await refused(read("t.csv.zst", blocks))).toMatch(/expands more than/);
  });
});

describe("GeoJSON", () => {
  const feature = (name: string, coordinates: unknown, type = "Point", more = {}) => ({
    type: "Feature",
    properties: { name, people: 5000.5, ...more },
    geometry: { type, coordinates },
  });
  const features = [feature("Oslo", [10.75, 59.91]), feature("Lima", [-77.04, -12.05, 154])];
  const collection = (list: unknown[], more = {}) =>
    JSON.stringify({ type: "FeatureCollection", ...more, features: list }, null, 1);
  const request = { metric: "haversine" as const };
  const places = { rows: matrix("59.91 10.75|-12.05 -77.04"), ids: ["Oslo", "Lima"], warnings: [] };

  test.each([
    ["t.geojson", collection(features)],
    ["t.json", collection(features)],
    ["t.json", JSON.stringify({ features, type: "FeatureCollection" })],
    ["t.json", JSON.stringify(features)],
    ["t.geojson", collection(features).replace(/-?\d+\.\d\d/g, '"$&"')],
    ["t.jsonl", features.map((each) => JSON.stringify(each)).join("\r\n")],
    ["t", features.map((each) => `\x1e${JSON.stringify(each)}\n`).join("")],
  ])("%s has the latitude second (%#)", async (name, text) => {
    expect(await read(name, text, { request })).toMatchObject(places);
  });

  test("the geometry wins over properties of the same name", async () => {
    const stale = features.map((each) => ({
      ...each,
      properties: { ...each.properties, Latitude: 0.5, Longitude: 0.5 },
    }));
    expect(await read("t.geojson", collection(stale), { request })).toMatchObject(places);
  });

  test("an area stands at its middle, across the 180th meridian too", async () => {
    const areas = [
      feature("a", [matrix("0 0|4 0|4 2|0 0")], "Polygon"),
      feature("b", [[matrix("179 0|180 2")], [matrix("-180 0|-177 2")]], "MultiPolygon"),
    ];
    const { rows, notices } = await read("t.geojson", collection(areas), { request });
    expect(rows).toEqual(matrix("1 2|1 -179"));
    expect(notices).toMatch(/middle of its bounding box/);
  });

  test("projected coordinates are x and y", async () => {
    const crs = { type: "name", properties: { name: "urn:ogc:def:crs:EPSG::27700" } };
    const text = collection([feature("a", [530000, 180000])], { crs });
    expect((await read("t.geojson", text)).rows).toEqual([[530000, 180000]]);
  });

  test.each([
    [collection([...features, { ...features[0], geometry: null }]), /row 3 .*"latitude".*missing/],
    [collection([features[0], { type: "Point" }]), /row 2 .*not a GeoJSON Feature/],
    [collection(features).slice(0, -9), /not valid JSON/],
  ])("a fault is named (%#)", async (text, message) => {
    expect(await refused(read("t.geojson", text, { request }))).toMatch(message);
  });
});

describe("TSPLIB", () => {
  const tsp = (keys: string, body: string) => `NAME : t\nDIMENSION: 3\n${keys}\n${body}\nEOF\n`;
  const nodes = "NODE_COORD_SECTION\n 1 1.0e+01 0\n 2 11 5.30\n 3 12 -2.15";

  test("nodes are points, with their demands", async () => {
    const text = tsp("EDGE_WEIGHT_TYPE: EUC_2D", `${nodes}\nDEMAND_SECTION\n1 0\n2 7\n3 9`);
    const request = { columns: [{ name: "demand", type: "cost" as const }] };
    expect(await read("t.txt", text, { request })).toMatchObject({
      rows: matrix("10 0|11 5.3|12 -2.15"),
      ids: ["1", "2", "3"],
      columns: [[0, 7, 9]],
    });
  });

  test("GEO is degrees and minutes", async () => {
    const { rows } = await read("t.tsp", tsp("EDGE_WEIGHT_TYPE: GEO", nodes));
    expect(rows.flat()).toEqual([10, 0, 11, 5.5, 12, -2.25].map((x) => expect.closeTo(x, 9)));
  });

  test.each([
    ["FULL_MATRIX", "9999 1 2\n1 9999 3 2\n3 9999"],
    ["UPPER_ROW", "1 2\n3"],
    ["LOWER_COL", "1 2 3"],
    ["UPPER_DIAG_ROW", "0 1 2 0 3 0"],
    ["LOWER_DIAG_ROW", "0 1 0 2 3 0"],
    ["UPPER_DIAG_COL", "0 1 0 2 3 0"],
  ])("%s is the whole matrix", async (layout, numbers) => {
    const text = tsp(`EDGE_WEIGHT_FORMAT: ${layout}`, `EDGE_WEIGHT_SECTION\n${numbers}`);
    const { rows, warnings } = await read("t.tsp", text, { request: { metric: "distances" } });
    expect([rows, warnings]).toEqual([matrix("0 1 2|1 0 3|2 3 0"), []]);
    expect((await read("t.tsp", text)).warnings[0]).toMatch(/--metric distances/);
  });

  test.each([
    [tsp("", `${nodes}\n4 1 1`), /DIMENSION is "3", but it has 4 nodes/],
    [tsp("", nodes.replace("11", "x1")), /line 6: "x1" is not a number/],
    [tsp("EDGE_WEIGHT_FORMAT: UPPER_ROW", "EDGE_WEIGHT_SECTION\n1 2"), /needs 3 for 3 nodes/],
    [tsp("", ""), /no NODE_COORD_SECTION/],
  ])("a fault is named (%#)", async (text, message) => {
    expect(await refused(read("t.tsp", text))).toMatch(message);
  });
});

describe("GMT", () => {
  test.each([
    'A\tthe "first\tTP53\tEGFR\nB\t\tEGFR\tMYC\t\t\n',
    "A\tna\t7157\t1956\r\n\r\nB\tna\t1956\t4609\r\n",
    "A\t\tTP53,1.0\tEGFR,0.5\nB\t\tEGFR,1.0\tMYC,1.0",
  ])("a line is a named set, without its description (%#)", async (text) => {
    expect(await read("t.gmt", text)).toMatchObject({
      kind: "sets",
      rows: matrix("0 1|1 2"),
      ids: ["A", "B"],
      warnings: [],
    });
  });

  test("a line without tabs is refused", async () => {
    expect(await refused(read("t.gmt", "A\tna\tMYC\nB na MYC\n"))).toMatch(
      /line 2: expected a name/,
    );
  });
});
