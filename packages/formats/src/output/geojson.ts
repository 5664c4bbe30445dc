import { UsageError } from "@greedi/core";
import type { Reading } from "../input/reading.ts";
import { isProjected } from "../tables/geometry.ts";
import { placeColumns } from "../tables/names.ts";
import { numberOf } from "../tables/values.ts";
import { POINT } from "../text/numbers.ts";
import { cellJson } from "./cell-text.ts";
import { chosenElements } from "./elements.ts";
import { type Column, type Records, withoutColumns } from "./records.ts";
import { objectJson } from "./text.ts";

function geometryColumn(columns: Column[]): number {
  return columns.findIndex(({ type }) => type?.kind === "geometry");
}

function namedPlace(columns: Column[]): number[] | undefined {
  const names = columns.map(({ name }) => name);
  return placeColumns({ name: "", names, named: true }, [...names.keys()]);
}

/** Refuses rows with these columns, unless they or the job's metric say where each row is. */
export function checkPlaces(path: string, columns: Column[], metric: string | undefined): void {
  if (metric === "haversine" || geometryColumn(columns) >= 0 || namedPlace(columns)) return;
  const needs = "geometries, columns named latitude and longitude, or --metric haversine";
  throw new UsageError(`cannot write ${path}: GeoJSON is for places, so it needs ${needs}`);
}

/** A collection with a feature for each row, whose properties are the row's columns. */
export async function* geojsonText(
  records: Records,
  reading: Reading,
  indices: number[],
): AsyncGenerator<string> {
  const own = geometryColumn(records.columns);
  const type = records.columns[own]?.type;
  const geometries =
    own >= 0 ? records.rows.map((row) => row[own]) : await pointsOf(records, reading, indices);
  // The columns that were made from a geometry say nothing that it does not.
  const made = own >= 0 ? (reading.reader.table?.defaults?.columns ?? []) : [];
  const positionOf = (name: string): number => records.columns.findIndex((c) => c.name === name);
  const properties = withoutColumns(records, [own, ...made.map(positionOf)]);
  const objectOf = objectJson(properties.columns);
  const crs =
    type?.kind === "geometry" && isProjected(type)
      ? `"crs":${JSON.stringify({ type: "name", properties: { name: type.crs } })},`
      : "";
  yield `{"type":"FeatureCollection",${crs}"features":[`;
  for (const [i, row] of properties.rows.entries()) {
    const members = `"geometry":${cellJson(geometries[i])},"properties":${objectOf(row)}`;
    yield `${i > 0 ? "," : ""}\n{"type":"Feature",${members}}`;
  }
  yield "\n]}\n";
}

/** The places that the job measured, or else those that the columns name. */
async function pointsOf(records: Records, reading: Reading, indices: number[]): Promise<unknown[]> {
  const named = reading.metric === "haversine" ? undefined : namedPlace(records.columns);
  const places = named
    ? records.rows.map((row) => named.map((column) => numberOf(row[column], POINT)))
    : (await chosenElements(reading, indices)).elements.map(({ values }) => [...(values ?? [])]);
  return places.map(([latitude, longitude]) =>
    Number.isFinite(latitude + longitude)
      ? { type: "Point", coordinates: [longitude, latitude] }
      : null,
  );
}
