import { counted, formatNumber, sum } from "@greedi/core";
import type { Evaluation, Result } from "@greedi/mapreduce";
import { html, raw } from "hono/html";
import { isLossAlone, lossesAfterPicks } from "../summary/certificate.ts";
import { pickTable, resultFacts } from "../summary/facts.ts";
import { curveOf } from "./baseline.ts";
import { curveChart, pictureChart, timelineChart } from "./charts.ts";
import type { Picture } from "./picture.ts";
import { STYLE } from "./style.ts";

export const MOST_TABLE_ROWS = 1000;
// The numbers of a long vector tell a reader nothing, whether they are in many columns or in one.
const MOST_COLUMNS = 12;
const LONG_VECTOR = /^\[[-+\d.,e ]{100}/;
const LONGEST_CELL = 120;
const LONGEST_UNWRAPPED = 24;

/** Whatever is put into one is escaped, unless it is `raw`. */
type Markup = ReturnType<typeof html>;
type Baseline = Evaluation & { feasible: boolean };

interface Findings {
  /** The input's. */
  name: string;
  result: Result;
  random: Baseline[];
  /** Whether the random selections took heavy rows more often. */
  isDrawnByWeight: boolean;
  picture: Picture;
  /** The first picks' own rows. */
  cells: { names: string[]; rows: string[][] };
}

function key(chosen: string, other: string): Markup {
  return html`<p class="key"><span class="chosen">●</span> ${chosen} &emsp; <span class="other">●</span> ${other}</p>`;
}

function comparison(result: Result, random: Baseline[], measure: "loss" | "value"): string {
  const mean = sum(random.map((draw) => draw[measure] ?? 0)) / random.length;
  const broken = random.filter(({ feasible }) => !feasible).length;
  return (
    `These picks have a ${measure} of ${formatNumber(result[measure] ?? 0)}. Random picks, equal in number, have ` +
    `${formatNumber(mean)} (${random.length > 1 ? `the mean of ${random.length} draws` : "one draw"}` +
    `${broken > 0 ? `, ${broken} of which would break the constraints` : ""}).`
  );
}

function curves(result: Result, random: Baseline[], isDrawnByWeight: boolean): Markup {
  const measure = isLossAlone(result) ? "loss" : "value";
  const chosen = curveOf(result, result);
  const others = random.map((draw) => curveOf(draw, result));
  // A loss is undefined without picks, so the first gain under one says nothing.
  const gains =
    measure === "loss" && !result.initial?.length && chosen.length > 1 ? chosen.slice(1) : chosen;
  return html`<h2>Is it better than chance, and is k enough?</h2>
<p id="comparison">${comparison(result, random, measure)}
The last pick gained ${formatNumber(chosen[chosen.length - 1].gain)}. Where the ${measure} levels off, more picks add little.</p>
${key("this selection", isDrawnByWeight ? "random selections, drawn by weight" : "random selections")}
<div class="pair">${raw(curveChart(measure, "score", chosen, others))}${raw(curveChart("gain", "gain", gains, []))}</div>`;
}

function pictureSection(picture: Picture, { selected }: Result): Markup {
  const picks = picture.points.filter(({ pick }) => pick !== undefined).length;
  const shown = picture.points.length;
  return html`<h2>Where the picks lie</h2>
<p>${picture.caption}</p>
${key(
  picks < selected.length ? `the first ${counted(picks, "pick")}` : "picks",
  picture.isSample ? `${formatNumber(shown - picks)} of ${picture.others}` : picture.others,
)}
${raw(pictureChart(picture, selected))}`;
}

/** The middle gives way, since paths and URLs often differ only at their ends. */
function shortened(text: string): string {
  if (text.length <= LONGEST_CELL) return text;
  return `${text.slice(0, LONGEST_CELL / 2)}…${text.slice(-LONGEST_CELL / 2)}`;
}

function table(result: Result, cells: Findings["cells"]): Markup {
  const { selected } = result;
  const { rows, align } = pickTable(
    selected.slice(0, MOST_TABLE_ROWS),
    lossesAfterPicks(result, result.metric),
  );
  const isTelling = (column: number): boolean =>
    cells.rows.some((row, at) => row[column] !== selected[at].id && !LONG_VECTOR.test(row[column]));
  const columns =
    cells.names.length > MOST_COLUMNS ? [] : [...cells.names.keys()].filter(isTelling);
  for (const [at, own] of [cells.names, ...cells.rows].entries())
    rows[at].push(...columns.map((column) => own[column]));
  const classOf = (text: string, at: number): string =>
    `${align[at] ?? "l"}${text.length > LONGEST_UNWRAPPED ? " long" : ""}`;
  return html`<h2>The picks</h2>
${selected.length > MOST_TABLE_ROWS && html`<p>The first ${formatNumber(MOST_TABLE_ROWS)}. <code>--output</code> writes them all.</p>`}
<div class="scroll" tabindex="0"><table>
<thead><tr>${rows[0].map((title, at) => html`<th class="${classOf(title, at)}">${shortened(title)}</th>`)}</tr></thead>
<tbody>${rows.slice(1).map((row) => html`<tr>${row.map((cell, at) => html`<td class="${classOf(cell, at)}">${shortened(cell)}</td>`)}</tr>\n`)}</tbody>
</table></div>`;
}

/** One self-contained page, which runs no script and loads nothing. */
export async function reportPage({
  name,
  result,
  random,
  isDrawnByWeight,
  picture,
  cells,
}: Findings): Promise<string> {
  const title = `${counted(result.selected.length, "pick")} from ${name}`;
  const hasPicks = result.selected.length > 0;
  const page = await html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${raw(STYLE)}</style>
</head>
<body>
<h1>${title}</h1>
<dl>${resultFacts(result).map(([label, text]) => html`<dt>${label}</dt><dd>${text}</dd>`)}</dl>
${result.warnings.map((warning) => html`<p class="warning"><strong>Warning:</strong> ${warning}</p>`)}
${result.notices.length > 0 && html`<ul>${result.notices.map((notice) => html`<li>${notice}</li>`)}</ul>`}
${hasPicks && curves(result, random, isDrawnByWeight)}
${picture.points.length > 0 && pictureSection(picture, result)}
<h2>The rounds</h2>
${raw(timelineChart(result.rounds))}
${hasPicks && table(result, cells)}
</body>
</html>
`;
  return page.toString();
}
