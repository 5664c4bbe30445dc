// Copies the map out of the report that `npm start` writes, for the README.
// Usage: npm start && npx tsx bench/depots-map.ts [REPORT] [FIGURE]
import { readFileSync, writeFileSync } from "node:fs";
import { parseHTML } from "linkedom";

const [report = "depots.html", figure = "docs/figures/depots.svg"] = process.argv.slice(2);

/** The whole map is mostly ocean, so it is cropped to leave out Alaska and the islands. */
const OUTLYING_CODE = /: (00[6-9]|96[7-9]|99[5-9])\d\d$/;
const MARGIN = 50;
const ZOOM = 2;

// An image cannot know the colour of the page around it, so these suit both light and dark ones.
const ROW_STYLE = 'stroke="#7c93ab" stroke-width="2.6" stroke-linecap="round"';
const PICK_STYLE = 'fill="#e8590c" stroke="#fff" stroke-width="1.5"';

interface Dot {
  x: number;
  y: number;
  title: string;
}

const { document } = parseHTML(readFileSync(report, "utf8"));
const map = document.querySelector(".picks")?.closest("svg");

function dotsIn(group: string): Dot[] {
  if (!map) throw new Error(`${report} has no picture of the picks`);
  return [...map.querySelectorAll(`${group} circle`)].map((circle) => ({
    x: Math.round(ZOOM * Number(circle.getAttribute("cx"))),
    y: Math.round(ZOOM * Number(circle.getAttribute("cy"))),
    title: circle.textContent ?? "",
  }));
}

const picks = dotsIn(".picks").filter(({ title }) => !OUTLYING_CODE.test(title));
const [[left, right], [top, bottom]] = (["x", "y"] as const).map((axis) => {
  const values = picks.map((pick) => pick[axis]);
  return [Math.min(...values) - MARGIN, Math.max(...values) + MARGIN];
});
const rows = dotsIn('[aria-label="dot"]:not(.picks)')
  .filter(({ x, y }) => x > left && x < right && y > top && y < bottom)
  .sort((a, b) => a.y - b.y || a.x - b.x);

// One path of short steps takes a fraction of the bytes of thousands of circles.
const steps = rows.map(({ x, y }, at) => {
  const from = rows[at - 1] ?? { x: 0, y: 0 };
  return `m${x - from.x} ${y - from.y}h0`;
});
const [width, height] = [right - left, bottom - top];
const frame = `width="${width}" height="${height}" viewBox="${left} ${top} ${width} ${height}"`;
const circles = picks.map(({ x, y }) => `<circle cx="${x}" cy="${y}" r="6"/>`);

writeFileSync(
  figure,
  `<svg xmlns="http://www.w3.org/2000/svg" ${frame} role="img">
<title>Depots among US postal codes. The places are from GeoNames (CC BY 4.0).</title>
<path ${ROW_STYLE} d="${steps.join("")}"/>
<g ${PICK_STYLE}>${circles.join("")}</g>
</svg>
`,
);
console.log(`${figure}: ${picks.length} depots among ${rows.length} postal codes`);
