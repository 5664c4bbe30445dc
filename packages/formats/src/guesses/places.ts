// Where a table has its latitudes and longitudes, and which is which.
import type { ReadContext } from "../base/context.ts";
import { listed, refusal } from "../base/messages.ts";
import type { Choice, Column, Evidence } from "./evidence.ts";

const LATITUDE = /^(lat|lats|breite|breitengrad)$|latitud/;
const LONGITUDE = /^(lon|lons|long|lng|länge|längengrad)$|longitud/;
const MOST_LATITUDE = 90;

/** The latitude and the longitude, if the words of the names show exactly one such pair. */
export function namedPlace<T extends { words: string[] }>(columns: T[]): T[] | undefined {
  const pairs = placePairs(columns);
  return pairs.length === 1 ? pairs[0] : undefined;
}

function placePairs<T extends { words: string[] }>(columns: T[]): T[][] {
  const [latitudes, longitudes] = [LATITUDE, LONGITUDE].map((pattern) =>
    columns.filter(({ words }) => words.some((word) => pattern.test(word))),
  );
  if (latitudes.length === 1 && longitudes.length === 1)
    return latitudes[0] === longitudes[0] ? [] : [[latitudes[0], longitudes[0]]];
  // Otherwise the names must differ in nothing else, as INTPTLAT and INTPTLON do.
  const byName = new Map(columns.map((column) => [column.words.join(""), column]));
  return [...byName].flatMap(([name, latitude]) => {
    const longitude = ["lon", "lng", "long"]
      .map((spelling) => byName.get(name.replace(/lat(?=$|itude|\d)|^lat/, spelling)))
      .find((other) => other && other !== latitude);
    return longitude ? [[latitude, longitude]] : [];
  });
}

/** Under `--metric haversine`, the features as a latitude and then a longitude. */
export function placeFeatures(
  table: Evidence,
  named: Column[],
  context: ReadContext,
): Choice | undefined {
  if (context.metric !== "haversine" || table.isArray) return undefined;
  const columns = named.length > 0 ? named : table.columns;
  const numbers = columns.filter(({ kind }) => kind === "number" || kind === "empty");
  const pairs = placePairs(numbers);
  const points = columns.filter((column) => column.kind === "point" || isGeoJson(column, table));
  const places = pairs.length > 0 ? pairs : points.map((point) => [point]);
  if (places.length > 1) {
    const names = listed(places.map((place) => place.map((one) => one.flagValue).join(",")));
    throw refusal(table.name, `it has several places (${names}); choose with --columns`);
  }
  if (places.length === 1) return { features: places[0], isLongitudeFirst: pairs.length === 0 };
  return mapAxes(table, numbers, context) ?? listedPlace(table, columns, context);
}

/** The `coordinates` of an object whose `type` is Point. */
function isGeoJson({ kind, name }: Column, { columns }: Evidence): boolean {
  if (kind !== "vector" || !name || !/(^|\.)coordinates$/.test(name)) return false;
  const type = columns.find((other) => other.name === name.replace(/coordinates$/, "type"));
  return type?.cells[0] === "Point" || name === "geometry.coordinates";
}

function couldBeLatitudes(numbers: number[]): boolean {
  return numbers.every((degrees) => !(Math.abs(degrees) > MOST_LATITUDE));
}

/** In GIS tools X is the longitude and Y the latitude. Positions in `--columns` overrule that. */
function mapAxes(table: Evidence, numbers: Column[], context: ReadContext): Choice | undefined {
  const [xs, ys] = [/^x(coord\w*)?$/, /^y(coord\w*)?$/].map((pattern) =>
    numbers.filter(({ words }) => words.some((word) => pattern.test(word))),
  );
  const given = context.options.columns;
  if (xs.length !== 1 || ys.length !== 1 || given?.every((name) => /^[\d-]+$/.test(name)))
    return undefined;
  const [x, y] = [xs[0], ys[0]];
  if (!couldBeLatitudes(x.numbers)) return { features: [y, x] };
  if (!couldBeLatitudes(y.numbers)) return { features: [x, y] };
  if (given && numbers[0] === x) {
    context.warn(
      `${table.name}: ${y.label} is taken for the latitude, as in GIS tools, though it is named ` +
        `second; --columns ${y.flagValue},${x.flagValue} confirms that, and ` +
        `--columns ${x.position + 1},${y.position + 1} takes ${x.shortName} for the latitude`,
    );
  }
  return { features: [y, x] };
}

/** A list of two numbers has the latitude first, unless its name or its values say otherwise. */
function listedPlace(table: Evidence, columns: Column[], context: ReadContext): Choice | undefined {
  const features = columns.filter(({ kind, width }) => kind === "vector" && width === 2);
  if (features.length !== 1) return undefined;
  const [{ words, cells, label, flagValue }] = features;
  const name = words.join("");
  if (/lat(itude)?(lon|lng)/.test(name)) return { features };
  if (/(lon|long|lng|longitude)lat/.test(name)) return { features, isLongitudeFirst: true };
  const [isFirst, isSecond] = [0, 1].map((at) =>
    couldBeLatitudes(cells.map((cell) => Number((cell as unknown[])[at]))),
  );
  if (isFirst && isSecond) {
    context.warn(
      `${table.name}: the first number in ${label} is taken for the latitude; ` +
        `--columns ${flagValue}.0,${flagValue}.1 confirms that, and the reverse order swaps them`,
    );
  }
  return { features, isLongitudeFirst: !isFirst && isSecond };
}

/** Two columns that nothing tells apart are read as a latitude and then a longitude. */
export function doubtPlaceOrder(table: Evidence, features: Column[], context: ReadContext): void {
  if (context.metric !== "haversine" || table.isArray || features.length !== 2) return;
  if (!features.every(({ numbers }) => couldBeLatitudes(numbers))) return;
  context.warn(
    `${table.name}: ${features[0].label} is taken for the latitude, and ${features[1].label} for ` +
      "the longitude; --columns LATITUDE,LONGITUDE settles it",
  );
}

/** Degrees are no flat coordinates: 179 lies beside -179, and meridians meet at the poles. */
export function doubtFlatMetric(
  table: Evidence,
  features: Column[],
  wereNamed: boolean,
  context: ReadContext,
): void {
  // Whoever names other features beside a place is not asking about places.
  if (context.metric || (wereNamed && features.length > 2)) return;
  const place = isGeoJson(features[0], table) ? [features[0]] : placePairs(features).at(0);
  if (!place) return;
  context.warn(
    `${table.name}: the places in ${place.map(({ shortName }) => shortName).join(" and ")} are ` +
      "measured as if the Earth were flat; --metric haversine measures kilometres, and any " +
      "other --metric keeps the degrees",
  );
}
