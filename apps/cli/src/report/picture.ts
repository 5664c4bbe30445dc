// Lays a sample of the input out in two dimensions.

import { sum, uniformAt } from "@greedi/core";
import type { Result } from "@greedi/mapreduce";
import { centered, principalComponents, toUnitLength } from "./components.ts";
import { outlineAround } from "./outline.ts";
import type { SampledDataset, SampledRow } from "./sample.ts";

/** Sparse vectors are hashed to this many dimensions, which roughly keeps their distances. */
const SKETCH_WIDTH = 256;

export interface Point {
  x: number;
  y: number;
  pick?: number;
  weight?: number;
}

interface Layout {
  kind: "map" | "plane" | "sets";
  /** How to read it. */
  caption: string;
  xLabel: string;
  yLabel: string;
  points: Point[];
}

export interface Picture extends Layout {
  /** What the rows that are not picks are, and whether only some of them are shown. */
  others: string;
  isSample: boolean;
  /** The outline of what each pick covers, where it has a radius that can be drawn. */
  outlines: Point[][];
}

function setsPicture({ rows, holders }: SampledDataset): Layout {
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
function mapPicture(rows: SampledRow[], places: Float64Array[]): Layout {
  const longitudes = places.map((place) => ((place[1] % 360) + 360) % 360);
  const sorted = longitudes.toSorted((a, b) => a - b);
  const gaps = sorted.map((longitude, at) => (sorted[at + 1] ?? sorted[0] + 360) - longitude);
  const eastEnd = sorted[gaps.indexOf(Math.max(...gaps))];
  return {
    kind: "map",
    caption: "Each row at its latitude and longitude.",
    xLabel: "longitude",
    yLabel: "latitude",
    points: rows.map(({ pick, weight }, at) => ({
      x: longitudes[at] > eastEnd ? longitudes[at] - 360 : longitudes[at],
      y: places[at][0],
      pick,
      weight,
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

function layOut(sample: SampledDataset, rows: SampledRow[], result: Result): Layout {
  if (!rows[0].values) return setsPicture(sample);
  const vectors = rows.map(denseVector);
  if (result.metric === "haversine") return mapPicture(rows, vectors);
  if (vectors[0].length <= 2) {
    return {
      kind: "plane",
      caption: "Each row at its own coordinates.",
      xLabel: "first feature",
      yLabel: vectors[0].length === 2 ? "second feature" : "",
      points: rows.map(({ pick, weight }, at) => ({
        x: vectors[at][0],
        y: vectors[at][1] ?? 0,
        pick,
        weight,
      })),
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
    points: rows.map(({ pick, weight }, at) => ({
      x: first.scores[at],
      y: second.scores[at],
      pick,
      weight,
    })),
  };
}

/** With `represent`, the picks are shown among the rows that they stand for. */
export function pictureOf(
  sample: SampledDataset,
  result: Result,
  represent?: SampledDataset,
): Picture {
  const picks = sample.rows.filter(({ pick }) => pick !== undefined);
  const rows = represent ? [...picks, ...represent.rows] : sample.rows;
  const layout = layOut(sample, rows, result);
  const isFlat = rows[0].items === undefined && rows[0].values?.length === 2;
  const outlines = layout.points.flatMap((point) => {
    const outline = point.pick !== undefined && isFlat && outlineAround(point, result);
    return outline ? [outline] : [];
  });
  const remarks = [
    rows.some(({ weight }) => weight !== undefined) && "A dot's area shows its row's weight.",
    outlines.length > 0 && "The circles show the radius.",
  ];
  const shown = represent ?? sample;
  return {
    ...layout,
    caption: [layout.caption, ...remarks.filter(Boolean)].join(" "),
    others: represent ? "the rows to represent" : "the other rows",
    isSample: shown.rows.length < shown.count,
    outlines,
  };
}
