import type { Outcome } from "./experiments.ts";
import { number, percent } from "./findings.ts";
import { mean, type Panel, pointsOf } from "./sweep.ts";

function table([header, ...rows]: string[][], alignment: string): string {
  const line = (cells: string[]): string =>
    `| ${cells.map((cell) => cell.replace(/[|<>*_`[\\]/g, "\\$&")).join(" | ")} |`;
  return [
    line(header),
    `|${header.map((_, column) => (column > 0 ? alignment : "---")).join("|")}|`,
    ...rows.map(line),
  ].join("\n");
}

function panelTable(panel: Panel): string {
  const { title, xLabel, baselineLabel, steps, points } = panel;
  const names = [...new Set(points.map(({ contender }) => contender))];
  const rows = names.map((name) => {
    const own = pointsOf([panel], name);
    const seeds = own[0].ratios.length;
    return [
      seeds > 1 ? `${name}, ${seeds} seeds` : name,
      ...own.map(({ ratios }) => percent(mean(ratios))),
    ];
  });
  const baselines = steps.map(({ baseline }) => baseline.text ?? number(baseline.value));
  return table(
    [
      [title, ...steps.map(({ x }) => `${xLabel} = ${x}`)],
      [`Value of ${baselineLabel}`, ...baselines],
      ...rows,
    ],
    "--:",
  );
}

/**
 * The page with new results between an experiment's two markers. The text around them is left
 * alone.
 */
export function withResults(page: string, name: string, { panels, findings }: Outcome): string {
  const [start, end] = [`<!-- ${name}: generated -->`, `<!-- ${name}: end -->`];
  const [from, to] = [page.indexOf(start), page.indexOf(end)];
  if (from < 0 || to < from) throw new Error(`the page lacks ${start} or ${end}`);
  const verdicts = findings.map(({ claim, measured, agrees }) => [
    claim,
    measured,
    agrees ? "Yes" : "No",
  ]);
  const blocks = [
    `![The tables below, as a plot](figures/${name}.svg)`,
    ...panels.map(panelTable),
    table([["Our check", "Measured", "Holds"], ...verdicts], "---"),
  ];
  return [page.slice(0, from) + start, ...blocks, page.slice(to)].join("\n\n");
}
