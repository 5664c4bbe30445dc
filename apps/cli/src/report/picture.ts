// Lays a sample of the input out in two dimensions.
import { sum, uniformAt } from "@greedi/core";
import type { Result } from "@greedi/mapreduce";
import { centered, principalComponents, toUnitLength } from "./components.ts";
import type { SampledDataset, SampledRow } from "./sample.ts";

/** Sparse vectors are hashed to this many dimensions, which roughly keeps their distances. */
const SKETCH_WIDTH = 256;

export interface Picture {
  kind: "map" | "plane" | "sets";
  /** How to read it. */
  caption: string;
  xLabel: string;
  yLabel: string;
  points: { x: number; y: number; pick?: number }[];
}

function setsPicture({ rows, holders }: SampledDataset): Picture {
  return {
    kind: "sets",
    caption:
      "Each set by its size and by how common its items are. Large sets of rare items add the most.",
    xLabel: "items in the set",
    yLabel: "sets that hold its average item",
    points: rows.flatMap(({ items, pick }) =>
      items?.length
        ? {
            x: items.length,
            y: sum(Array.from(items, (item) => holders[item])) / items.length,
            pick,
          }
        : [],
    ),
  };
}

/** Cuts the globe open at the widest stretch of longitudes without a row. */
function mapPicture(rows: SampledRow[], places: Float64Array[]): Picture {
  const longitudes = places.map((place) => ((place[1] % 360) + 360) % 360);
  const sorted = longitudes.toSorted((a, b) => a - b);
  const gaps = sorted.map((longitude, at) => (sorted[at + 1] ?? sorted[0] + 360) - longitude);
  const eastEnd = sorted[gaps.indexOf(Math.max(...gaps))];
  return {
    kind: "map",
    caption: "Each row at its latitude and longitude.",
    xLabel: "longitude",
    yLabel: "latitude",
    points: rows.map(({ pick }, at) => ({
      x: longitudes[at] > eastEnd ? longitudes[at] - 360 : longitudes[at],
      y: places[at][0],
      pick,
    })),
  };
}

function denseVector({ items, values = new Float64Array(0) }: SampledRow): Float64Array {
  if (!items) return values;
  const sketch = new Float64Array(SKETCH_WIDTH);
  for (const [at, item] of items.entries()) {
    sketch[Math.floor(uniformAt(1, item) * SKETCH_WIDTH)] +=
      uniformAt(2, item) < 0.5 ? values[at] : -values[at];
  }
  return sketch;
}

/** As the objective sees it, but for the scaling of columns. */
function normalized(vector: Float64Array, { normalize, metric }: Result): Float64Array {
  const mean = normalize === "center-unit" ? sum(vector) / vector.length : 0;
  const isUnit = normalize.endsWith("unit") || (metric === "cosine" && normalize === "none");
  return isUnit ? toUnitLength(vector.map((x) => x - mean)) : vector;
}

export function pictureOf(sample: SampledDataset, result: Result): Picture {
  const { rows } = sample;
  if (!rows[0].values) return setsPicture(sample);
  const vectors = rows.map(denseVector);
  if (result.metric === "haversine") return mapPicture(rows, vectors);
  if (vectors[0].length <= 2) {
    return {
      kind: "plane",
      caption: "Each row at its own coordinates.",
      xLabel: "first feature",
      yLabel: vectors[0].length === 2 ? "second feature" : "",
      points: rows.map(({ pick }, at) => ({ x: vectors[at][0], y: vectors[at][1] ?? 0, pick })),
    };
  }
  const seen = vectors.map((vector) => normalized(vector, result));
  const [first, second] = principalComponents(centered(seen, result.normalize === "standardize"));
  const share = Math.round(100 * (first.share + second.share));
  return {
    kind: "plane",
    caption: `The two directions in which the rows vary most, with ${share}% of the variance. Rows that look close may be far apart in the others.`,
    xLabel: "first principal component",
    yLabel: "second principal component",
    points: rows.map(({ pick }, at) => ({ x: first.scores[at], y: second.scores[at], pick })),
  };
}
