import { describe, expect, test } from "vitest";
import { read, refused, warning } from "./support.ts";

describe("places", () => {
  const request = { metric: "haversine" };
  const binary = Buffer.alloc(21);
  binary.writeUInt16LE(0x101);
  binary.writeDoubleLE(10.75, 5);
  binary.writeDoubleLE(59.5, 13);

  test.each<[string, string, string[]?]>([
    ["t.csv", "name,X,Y\nOslo,10.75,59.5\n"],
    ["t.csv", "POINT_X,POINT_Y,people\n10.75,59.5,7\n"],
    ["t.csv", "x,y\n10.75,59.5\n", ["y", "x"]],
    ["t.csv", "x,y\n59.5,10.75\n", ["1", "2"]],
    ["t.csv", "pickupLng,pickupLat,flat\n10.75,59.5,1\n"],
    ["t.csv", "INTPTLON,INTPTLAT\n10.75,59.5\n"],
    ["t.csv", "people,geometry\n7,POINT (10.75 59.5)\n"],
    ["t.csv", `geom\n${binary.toString("hex")}\n`],
    ["t.csv", `geom\n${binary.toString("base64")}\n`],
    ["t.csv", 'at\n"{""type"":""Point"",""coordinates"":[10.75,59.5]}"\n'],
    ["t.jsonl", '{"at":{"type":"Point","coordinates":[10.75,59.5,12]},"v":[0.5,1]}'],
    ["t.jsonl", '{"lonLat":[10.75,59.5]}'],
    ["t.jsonl", '{"latlng":[59.5,10.75]}'],
    ["t.jsonl", '{"at":[10.75,59.5]}', ["at.1", "at.0"]],
  ])("%s %j has its latitude first", async (name, text, columns) => {
    expect(await read(name, text, { columns, request })).toMatchObject({
      rows: [[59.5, 10.75]],
      warnings: [],
    });
  });

  test.each([
    ["t.csv", "x,y\n40.5,-120\n"],
    ["t.jsonl", '{"at":[-120,40.5]}'],
  ])("a value beyond 90 is a longitude in %s", async (name, text) => {
    expect(await read(name, text, { request })).toMatchObject({
      rows: [[40.5, -120]],
      warnings: [],
    });
  });

  test.each<[string, string, string[]?]>([
    ["t.csv", "59.5,10.75\n"],
    ["t.csv", "x,y\n10.75,59.5\n", ["x", "y"]],
    ["t.jsonl", '{"at":[59.5,10.75]}'],
  ])("the order in %s %j is a guess", async (name, text, columns) => {
    expect(await read(name, text, { columns, request })).toMatchObject({
      rows: [[59.5, 10.75]],
      warnings: warning(/taken for the latitude.*--columns/),
    });
  });

  test("two of them are refused", async () => {
    const text = "from_lat,from_lon,to_lat,to_lon\n1,2,3,4\n";
    expect(await refused(read("t.csv", text, { request }))).toMatch(
      /several places \(from_lat,from_lon, to_lat,to_lon\)/,
    );
  });

  test.each([
    ["t.csv", "Latitude,Longitude\n1.5,2\n"],
    ["t.jsonl", '{"at":{"type":"Point","coordinates":[10.75,59.5]}}'],
  ])("in %s get a warning until a metric is named", async (name, text) => {
    expect((await read(name, text)).warnings).toEqual(warning(/--metric haversine/));
    expect((await read(name, text, { request: { metric: "euclidean" } })).warnings).toEqual([]);
  });
});
