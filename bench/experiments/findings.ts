// Our checks on the experiments' results, each with the rule by which it holds or not.
import { mean, type Panel, type Point, pointsOf } from "./sweep.ts";

export interface Finding {
  claim: string;
  measured: string;
  agrees: boolean;
}

/** What counts as close to centralized Greedy. */
const CLOSE = 0.95;

export const percent = (fraction: number): string => `${(100 * fraction).toFixed(1)}%`;
export const number = (value: number): string =>
  value.toLocaleString(
    "en-US",
    Math.abs(value) < 100 ? { maximumSignificantDigits: 4 } : { maximumFractionDigits: 0 },
  );

const means = (points: Point[]): number[] => points.map(({ ratios }) => mean(ratios));

function span(values: number[], format: (value: number) => string): string {
  return [...new Set([Math.min(...values), Math.max(...values)].map(format))].join(" to ");
}

/** `reference` names centralized Greedy's line, where Greedy is not the baseline. */
export function closeToGreedy(panels: Panel[], name: string, reference?: string): Finding {
  const greedy = reference ? means(pointsOf(panels, reference)) : [];
  const ratios = means(pointsOf(panels, name)).map((ratio, place) => ratio / (greedy[place] ?? 1));
  return {
    claim: `${name} comes close to centralized Greedy`,
    measured: `${span(ratios, percent)} of its value`,
    agrees: Math.min(...ratios) >= CLOSE,
  };
}

export function aboveGuarantee(panels: Panel[], name: string): Finding {
  const points = pointsOf(panels, name);
  const promised = Math.max(
    ...points.map(({ results }) => results[0].guarantee?.ratio ?? Number.NaN),
  );
  const least = Math.min(...points.flatMap(({ ratios }) => ratios));
  return {
    claim: `${name} averages at least ${percent(promised)} of the optimum`,
    measured: `no run below ${percent(least)}`,
    agrees: least >= promised,
  };
}

export function better(panels: Panel[], name: string, rival: string): Finding {
  const [ours, theirs] = [name, rival].map((each) => means(pointsOf(panels, each)));
  const wins = ours.filter((ratio, place) => ratio > theirs[place]).length;
  return {
    claim: `${name} does better than ${rival}`,
    measured: `${percent(mean(ours))} against ${percent(mean(theirs))} on average; ahead at ${wins} of ${ours.length} points`,
    agrees: mean(ours) > mean(theirs) && 2 * wins > ours.length,
  };
}

export function costlier(panels: Panel[], name: string, rival: string): Finding {
  const [ours, theirs] = [name, rival].map((each) => {
    const results = pointsOf(panels, each).flatMap((point) => point.results);
    // Scoring the answer is the same for all.
    const searches = results.map(({ rounds }) =>
      rounds.filter((round) => !["score", "tally"].includes(round.name)),
    );
    const megabytes = searches.map(
      (rounds) => rounds.reduce((total, { bytesRead }) => total + bytesRead, 0) / 1e6,
    );
    const counts = searches.map(({ length }) => length);
    const text = `${span(counts, number)} rounds that read ${number(Math.round(mean(megabytes)))} MB on average`;
    return { rounds: mean(counts), megabytes: mean(megabytes), text };
  });
  return {
    claim: `${name} takes more rounds and communication than ${rival}`,
    measured: `${ours.text}, against ${theirs.text}`,
    agrees: ours.rounds > theirs.rounds && ours.megabytes > theirs.megabytes,
  };
}
