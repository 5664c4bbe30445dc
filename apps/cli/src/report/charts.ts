// Each chart is drawn here to static SVG, so that the page needs no script.

import { counted, formatNumber } from "@greedi/core";
import type { RoundReport, SelectedElement } from "@greedi/mapreduce";
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { formatBytes, formatSeconds } from "../terminal/text.ts";
import type { CurvePoint } from "./baseline.ts";
import type { Picture, Point } from "./picture.ts";

const CHOSEN = "var(--chosen)";
const OTHER = "var(--other)";
const FULL_WIDTH = 920;
const MOST_BARS = 1000;

function draw(label: string, options: Plot.PlotOptions): string {
  const { document } = parseHTML("<html></html>");
  const svg = Plot.plot({
    width: FULL_WIDTH,
    marginLeft: 64,
    marginBottom: 40,
    marginTop: 28,
    ...options,
    document,
  });
  svg.setAttribute("role", "img");
  svg.setAttribute("aria-label", label);
  for (const dot of svg.querySelectorAll("circle")) {
    for (const name of ["cx", "cy"])
      dot.setAttribute(name, Number(dot.getAttribute(name)).toFixed(1));
  }
  return svg.outerHTML;
}

/** An axis whose labels fit its margin. */
function axis(label: string, values: number[], isLog = false): Plot.ScaleOptions {
  const isLarge = values.some((value) => Math.abs(value) >= 1e5);
  const tickFormat = isLarge ? "~s" : isLog ? "," : undefined;
  return isLog ? { label: `${label} (log scale)`, type: "log", tickFormat } : { label, tickFormat };
}

/** One measure against the number of picks: the selection's curve over the random ones. */
export function curveChart(
  label: string,
  y: "score" | "gain",
  chosen: CurvePoint[],
  random: CurvePoint[][],
): string {
  const values = chosen.map((point) => point[y]);
  const isSteep = Math.min(...values) > 0 && Math.max(...values) > 30 * Math.min(...values);
  return draw(`The ${label} against the number of picks`, {
    width: FULL_WIDTH / 2,
    height: 300,
    x: {
      label: "picks",
      ticks: Math.min(chosen.length, 6),
      tickFormat: (x) => (x % 1 ? "" : formatNumber(x)),
    },
    y: {
      ...axis(label, values, isSteep && y === "gain"),
      grid: true,
      zero: !isSteep && y === "gain",
    },
    marks: [
      random.map((curve) =>
        Plot.line(curve, {
          x: "picks",
          y,
          stroke: OTHER,
          strokeWidth: 1,
          marker: chosen.length < 9,
        }),
      ),
      Plot.line(chosen, {
        x: "picks",
        y,
        stroke: CHOSEN,
        strokeWidth: 2.5,
        marker: chosen.length < 9,
      }),
    ],
  });
}

function frameOf({ kind, points, xLabel, yLabel }: Picture): Plot.PlotOptions {
  const xs = points.map((point) => point.x);
  const ys = points.map((point) => point.y);
  const [x, y] = [axis(xLabel, xs, kind === "sets"), axis(yLabel, ys, kind === "sets")];
  if (kind !== "map") return { x, y };
  // A degree of longitude shrinks with the latitude. The height follows, within reason.
  const span = (values: number[]): number => Math.max(...values) - Math.min(...values) || 1;
  const shrink = Math.cos((ys.toSorted((a, b) => a - b)[ys.length >> 1] * Math.PI) / 180);
  const height = (FULL_WIDTH * span(ys)) / (span(xs) * shrink);
  const tickFormat = (degrees: number): string => formatNumber(((degrees + 540) % 360) - 180);
  return { x: { ...x, tickFormat }, y, height: Math.min(Math.max(height, 240), 760) };
}

/** The radii, in pixels, of the dots of the lightest and the heaviest rows. */
const SMALLEST_DOT = 0.8;
const LARGEST_DOT = 10;

export function pictureChart(picture: Picture, picks: SelectedElement[]): string {
  const rest = picture.points.filter(({ pick }) => pick === undefined);
  const chosen = picture.points.filter(({ pick }) => pick !== undefined);
  const title = ({ pick }: { pick: number }): string =>
    `pick ${pick + 1}: ${picks[pick].id?.slice(0, 200) ?? `row ${picks[pick].index}`}`;
  const heaviest = picture.points.reduce((most, { weight = 0 }) => Math.max(most, weight), 0);
  const radiusOf =
    (plain: number) =>
    ({ weight }: Point): number =>
      weight === undefined
        ? plain
        : Math.max(SMALLEST_DOT, LARGEST_DOT * Math.sqrt(weight / heaviest));
  const pickRadius = chosen.length > 150 ? 3 : 4.5;
  const outlines = picture.outlines.flatMap((line, pick) =>
    line.map((corner) => ({ ...corner, pick })),
  );
  return draw("The data, with the picks marked", {
    r: { type: "identity" },
    height: 520,
    inset: 10,
    ...frameOf(picture),
    marks: [
      Plot.dot(rest, {
        x: "x",
        y: "y",
        r: radiusOf(rest.length < 1000 ? 3 : 1.5),
        fill: OTHER,
        fillOpacity: 0.55,
      }),
      Plot.line(outlines, {
        x: "x",
        y: "y",
        z: "pick",
        stroke: CHOSEN,
        strokeWidth: 1,
        className: "radius",
      }),
      Plot.dot(chosen, {
        x: "x",
        y: "y",
        r: (point: Point) => Math.max(pickRadius, radiusOf(pickRadius)(point)),
        fill: CHOSEN,
        stroke: "var(--paper)",
        strokeWidth: 1,
        title,
        className: "picks",
      }),
    ],
  });
}

/** A lane for each kind of round, and a bar for each round. */
export function timelineChart(rounds: RoundReport[]): string {
  const bars = rounds.slice(0, MOST_BARS).map(({ name, tasks, startedAt, seconds, bytesRead }) => ({
    lane: name.replace(/[\s-]*\d+/g, ""),
    start: (startedAt - rounds[0].startedAt) / 1000,
    end: (startedAt - rounds[0].startedAt) / 1000 + seconds,
    title: `${name}: ${counted(tasks, "task")}, ${formatSeconds(seconds)}, ${formatBytes(bytesRead)} read`,
  }));
  const lanes = [...new Set(bars.map(({ lane }) => lane))];
  return draw("When each round ran", {
    height: 60 + 28 * lanes.length,
    marginLeft: 96,
    marginTop: 8,
    x: { label: "seconds", grid: true },
    y: { label: null, domain: lanes },
    marks: [
      Plot.barX(bars, {
        y: "lane",
        x1: "start",
        x2: "end",
        fill: CHOSEN,
        stroke: CHOSEN,
        title: "title",
      }),
    ],
  });
}
