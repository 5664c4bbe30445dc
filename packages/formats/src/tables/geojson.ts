import { constants } from "node:buffer";
import type { ReadContext } from "../base/context.ts";
import { causeOf, quoted, refusal } from "../base/messages.ts";
import type { InputFile } from "../io/file.ts";
import { decoded } from "../text/decode.ts";
import { parseJson } from "../text/json.ts";
import { withCoordinates } from "./geometry.ts";
import { blockCursor, rowPlace, type Table } from "./table.ts";
import { textOf } from "./values.ts";

/** RFC 8142 starts each feature of a sequence with this character. */
const RECORD_SEPARATOR = "\x1e";

interface GeoJson {
  type?: string;
  id?: unknown;
  geometry?: unknown;
  properties?: Record<string, unknown> | null;
  features?: GeoJson[];
  crs?: { properties?: { name?: string } };
}

/** A row for each feature: its id, its properties, its geometry and that geometry's place. */
export async function geojsonTable(file: InputFile, context: ReadContext): Promise<Table> {
  const documents = await documentsIn(file, context);
  const features = documents.flatMap((document) => document?.features ?? document);
  const stray = features.findIndex((feature) => feature?.type !== "Feature");
  if (stray >= 0) {
    const type = quoted(textOf(features[stray]?.type));
    throw refusal(rowPlace(file.name, stray), `this is not a GeoJSON Feature: its type is ${type}`);
  }
  const properties = [...new Set(features.flatMap((f) => Object.keys(f.properties ?? {})))];
  // A property keeps its name, and a member of the feature gives way.
  const memberName = (name: string): string =>
    properties.includes(name) ? `feature.${name}` : name;
  const columns = new Map<string, (feature: GeoJson) => unknown>();
  const hasIds = features.some(({ id }) => id !== undefined && id !== null);
  if (hasIds) columns.set(memberName("id"), ({ id }) => id);
  for (const name of properties) columns.set(name, (feature) => feature.properties?.[name]);
  const geometry = memberName("geometry");
  columns.set(geometry, (feature) => feature.geometry);
  const cells = [...columns.values()];
  const crs = textOf(documents[0]?.crs?.properties?.name) || undefined;
  const table: Table = {
    name: file.name,
    description: "GeoJSON",
    names: [...columns.keys()],
    named: true,
    declared: new Map([[geometry, { path: [geometry], type: { kind: "geometry", crs } }]]),
    async *cursors() {
      yield blockCursor(
        features.length,
        (row, column) => cells[column](features[row]),
        (row) => rowPlace(file.name, row),
      );
    },
  };
  return withCoordinates(table, context.notice);
}

/** One collection, or a feature on each line. */
async function documentsIn(file: InputFile, context: ReadContext): Promise<GeoJson[]> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of decoded(file, context)) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > constants.MAX_STRING_LENGTH)
      throw refusal(file.name, "GeoJSON is limited to 512 MiB; save it as GeoParquet or CSV");
  }
  const text = Buffer.concat(chunks).toString().replaceAll(RECORD_SEPARATOR, "").trim();
  // In JSON a line break between two braces can only part two documents.
  const listed = `[${text.replace(/\}[ \t]*[\r\n]\s*\{/g, "},{")}]`;
  try {
    return (parseJson(listed) as GeoJson[]).flat();
  } catch (error) {
    throw refusal(file.name, `this is not valid JSON (${causeOf(error)})`);
  }
}
