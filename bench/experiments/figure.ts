import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { mean, type Panel } from "./sweep.ts";

/** Okabe and Ito's colours, which stay distinct to colour-blind readers. */
const COLORS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"];
const SYMBOLS = ["circle", "square", "triangle", "diamond", "star"] as const;
const PANEL = { width: 460, height: 310 };
const LEGEND_LINE = 18;

type Document = ReturnType<typeof parseHTML>["document"];

function drawPanel(
  { title, xLabel, baselineLabel, steps, points }: Panel,
  names: string[],
  document: Document,
): string {
  const rows = points.map(({ contender, x, ratios }) => ({
    contender,
    x,
    y: 100 * mean(ratios),
    low: 100 * Math.min(...ratios),
    high: 100 * Math.max(...ratios),
  }));
  return Plot.plot({
    document,
    ...PANEL,
    marginTop: 52,
    marginLeft: 50,
    marginBottom: 40,
    x: {
      type: "log",
      label: xLabel,
      labelAnchor: "center",
      labelArrow: false,
      ticks: steps.map(({ x }) => x),
      tickFormat: String,
      inset: 14,
    },
    y: { nice: 6 },
    color: { domain: names, range: COLORS },
    symbol: { domain: names, range: SYMBOLS },
    marks: [
      Plot.axisY({ label: null, ticks: 6 }),
      Plot.gridY({ ticks: 6 }),
      Plot.text([title], {
        frameAnchor: "top-left",
        dx: -44,
        dy: -46,
        fontSize: 13,
        fontWeight: "bold",
      }),
      Plot.text([`% of ${baselineLabel}`], { frameAnchor: "top-left", dx: -44, dy: -26 }),
      Plot.ruleY([100], { stroke: "#555", strokeDasharray: "4 3" }),
      Plot.ruleX(rows, {
        x: "x",
        y1: "low",
        y2: "high",
        stroke: "contender",
        strokeWidth: 5,
        strokeOpacity: 0.3,
      }),
      Plot.line(rows, { x: "x", y: "y", stroke: "contender" }),
      Plot.dot(rows, { x: "x", y: "y", fill: "contender", symbol: "contender", r: 4 }),
    ],
    style: { fontSize: "12px" },
  }).outerHTML;
}

/** Plot's own legends are HTML, which an SVG file cannot hold. */
function drawLegend(names: string[], document: Document): string {
  const place = { y: (name: string): string => name, frameAnchor: "left" } as const;
  return Plot.plot({
    document,
    width: PANEL.width,
    height: LEGEND_LINE * names.length,
    margin: 0,
    marginLeft: 56,
    y: { domain: names, axis: null },
    marks: [
      ...names.map((name, i) =>
        Plot.dot([name], { ...place, fill: COLORS[i], symbol: SYMBOLS[i], r: 4 }),
      ),
      Plot.text(names, { ...place, dx: 12 }),
    ],
    style: { fontSize: "12px" },
  }).outerHTML;
}

/** An SVG file of the panels, two abreast: means as lines, and the range over the seeds as bars. */
export function drawFigure(panels: Panel[]): string {
  const { document } = parseHTML("<html></html>");
  const names = [
    ...new Set(panels.flatMap(({ points }) => points.map(({ contender }) => contender))),
  ];
  const bottom = PANEL.height * Math.ceil(panels.length / 2);
  const width = PANEL.width * Math.min(2, panels.length);
  const height = bottom + LEGEND_LINE * (names.length + 1);
  const at = (x: number, y: number, svg: string): string =>
    `<g transform="translate(${x},${y})">${svg}</g>`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" color="#222">`,
    `<rect width="${width}" height="${height}" fill="white"/>`,
    ...panels.map((panel, i) =>
      at(PANEL.width * (i % 2), PANEL.height * (i >> 1), drawPanel(panel, names, document)),
    ),
    at(0, bottom + LEGEND_LINE / 3, drawLegend(names, document)),
    "</svg>\n",
  ].join("\n");
}
