import { wkbToGeojson } from "hyparquet/src/wkb.js";
import { type Stored, typedText } from "../tables/typed-text.ts";

/** Well-known binary as a GeoJSON geometry. Curves, which GeoJSON lacks, stay bytes in base64. */
export function geometryOf(stored: Stored): unknown {
  const { buffer, byteOffset, byteLength } = stored as Uint8Array;
  try {
    return wkbToGeojson({ view: new DataView(buffer, byteOffset, byteLength), offset: 0 });
  } catch {
    return typedText({ kind: "binary" }, stored);
  }
}
