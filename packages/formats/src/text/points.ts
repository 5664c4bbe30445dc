// The ways in which GIS tools and databases put a point into one cell.

const WELL_KNOWN_TEXT = /^(?:SRID=\d+;)?POINT\s*Z?M?\s*\(\s*([^\s)]+)\s+([^\s)]+)[^)]*\)$/i;
const LONGEST_POINT = 400;

/** The x and y of a point in GeoJSON, well-known text or well-known binary. */
export function parsePoint(cell: unknown): number[] | undefined {
  if (cell instanceof Uint8Array) return binaryPoint(Buffer.from(cell));
  if (typeof cell !== "string") return geoJsonPoint(cell);
  const text = cell.trim();
  if (text.length > LONGEST_POINT) return undefined;
  const spelled = WELL_KNOWN_TEXT.exec(text);
  if (spelled) return [Number(spelled[1]), Number(spelled[2])];
  if (/^0[01]([\da-f]{2}){20,}$/i.test(text)) return binaryPoint(Buffer.from(text, "hex"));
  if (/^A[\w+/]{27,}=*$/.test(text)) return binaryPoint(Buffer.from(text, "base64"));
  if (!/^\{.*Point/s.test(text)) return undefined;
  try {
    // Python prints a dictionary with single quotes.
    return geoJsonPoint(JSON.parse(text.replaceAll("'", '"')));
  } catch {
    return undefined;
  }
}

function geoJsonPoint(value: unknown): number[] | undefined {
  const { type, coordinates } = (value ?? {}) as { type?: unknown; coordinates?: unknown };
  return type === "Point" && Array.isArray(coordinates) ? coordinates.slice(0, 2) : undefined;
}

/** PostGIS sets this bit of the type when four bytes of a reference system follow it. */
const HAS_REFERENCE_SYSTEM = 0x20000000;
const POINT_TYPE = 1;
const MOST_POINT_BYTES = 41;

/** A byte for the byte order, four for the type, then the coordinates as doubles. */
function binaryPoint(bytes: Buffer): number[] | undefined {
  if (bytes.length < 21 || bytes.length > MOST_POINT_BYTES || bytes[0] > 1) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const isLittleEndian = bytes[0] === 1;
  const type = view.getUint32(1, isLittleEndian);
  const start = type & HAS_REFERENCE_SYSTEM ? 9 : 5;
  // The types 1001, 2001 and 3001 are points with further coordinates.
  if ((type & 0xffff) % 1000 !== POINT_TYPE || bytes.length < start + 16) return undefined;
  return [view.getFloat64(start, isLittleEndian), view.getFloat64(start + 8, isLittleEndian)];
}
