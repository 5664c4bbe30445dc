import type { Dataset } from "@greedi/core";
import { ellipseInstance, hardInstance, similarityInstance } from "@greedi/instances";
import type { JobOptions } from "@greedi/mapreduce";
import {
  aboveGuarantee,
  better,
  closeToGreedy,
  costlier,
  type Finding,
  number,
} from "./findings.ts";
import { datasetOf, readSets } from "./inputs.ts";
import { boundCoverage } from "./shortlist.ts";
import { type Contender, greedy, mean, type Panel, pointsOf, type Step, sweep } from "./sweep.ts";

export interface Setup {
  images: Dataset;
  sets: Dataset[];
  seeds: number;
  /** For each stage of HiGHS's work on one optimum. */
  optimumSeconds: number;
}

export interface Outcome {
  panels: Panel[];
  findings: Finding[];
}

const SHARDS = 10;
const HARD_SEEDS = 10;
const RANDOM = "RandGreeDi";
const SAMPLE_PRUNE = "Sample&Prune";
const AGAINST_GREEDY = { xLabel: "k", baselineLabel: "centralized Greedy" };

const GREEDY: Contender = { name: "Greedy", options: { algorithm: "greedy", shards: 1 }, seeds: 1 };
const BLOCKS: Contender = {
  name: "GreeDi on blocks",
  options: { algorithm: "greedi", partition: "block" },
  seeds: 1,
};

async function overK(
  dataset: Dataset,
  ks: number[],
  optionsFor: (k: number) => JobOptions,
): Promise<Step[]> {
  const steps: Step[] = [];
  for (const k of ks) {
    const options = { k, ...optionsFor(k) };
    steps.push({ x: k, dataset, options, baseline: await greedy(dataset, options) });
  }
  return steps;
}

async function exemplars({ images, seeds }: Setup): Promise<Outcome> {
  const ALONE = "RandGreeDi scored on candidates";
  const contenders: Contender[] = [
    { name: RANDOM, options: {}, seeds },
    BLOCKS,
    { name: ALONE, options: { reducerSample: 0 }, seeds },
    { name: "RandGreeDi and a medoid pass", options: { refine: undefined }, seeds },
  ];
  const byK = await overK(images, [5, 10, 25, 50], () => ({
    objective: "exemplar",
    normalize: "center-unit",
    shards: SHARDS,
  }));
  const last = byK[byK.length - 1];
  const byShards = [2, 5, 20, 40].map((shards) => ({
    ...last,
    x: shards,
    options: { ...last.options, shards },
  }));
  const pruning: Contender = {
    name: SAMPLE_PRUNE,
    options: { algorithm: "sample-prune" },
    seeds: 1,
  };
  const panels = [
    await sweep({ ...AGAINST_GREEDY, title: `${images.name}, m = ${SHARDS}`, steps: byK }, [
      ...contenders,
      pruning,
    ]),
    await sweep(
      { ...AGAINST_GREEDY, title: `${images.name}, k = ${last.x}`, xLabel: "m", steps: byShards },
      contenders,
    ),
  ];
  return {
    panels,
    findings: [
      closeToGreedy(panels, RANDOM),
      closeToGreedy(panels, ALONE),
      costlier([panels[0]], SAMPLE_PRUNE, RANDOM),
    ],
  };
}

async function coverage({ sets: datasets, seeds, optimumSeconds }: Setup): Promise<Outcome> {
  const panels: Panel[] = [];
  for (const dataset of datasets) {
    const sets = await readSets(dataset);
    const steps = [2, 5, 10, 20, 50, 100].map((k): Step => {
      const { value, bound } = boundCoverage(sets, k, optimumSeconds);
      const baseline = { value: bound, text: `${value < bound ? "≤ " : ""}${number(bound)}` };
      return { x: k, dataset, options: { objective: "coverage", k, shards: SHARDS }, baseline };
    });
    const panel = {
      title: `${dataset.name}, m = ${SHARDS}`,
      xLabel: "k",
      baselineLabel: "the optimum",
      steps,
    };
    const pruning: Contender = {
      name: SAMPLE_PRUNE,
      options: { algorithm: "sample-prune" },
      seeds,
    };
    panels.push(
      await sweep(panel, [{ name: RANDOM, options: {}, seeds }, BLOCKS, pruning, GREEDY]),
    );
  }
  return {
    panels,
    findings: [
      closeToGreedy(panels, RANDOM, GREEDY.name),
      aboveGuarantee(panels, RANDOM),
      costlier(panels, SAMPLE_PRUNE, RANDOM),
    ],
  };
}

async function hard(): Promise<Outcome> {
  const ADVERSARIAL = "GreeDi on the adversarial partition";
  const steps = [4, 6, 8, 10, 15].map((ell): Step => {
    const instance = hardInstance(ell);
    const options = { k: instance.k, shards: instance.machines };
    return { x: ell, dataset: datasetOf(instance), options, baseline: { value: instance.width } };
  });
  const panels = [
    await sweep({ title: "The hard instance", xLabel: "ℓ", baselineLabel: "the optimum", steps }, [
      { name: RANDOM, options: {}, seeds: HARD_SEEDS },
      {
        name: ADVERSARIAL,
        options: { algorithm: "greedi", partition: { column: "machine" } },
        seeds: 1,
      },
    ]),
  ];
  const coveredAtTen = (name: string): string =>
    number(
      mean(
        pointsOf(panels, name).flatMap(({ x, results }) =>
          x === 10 ? results.map(({ value }) => value) : [],
        ),
      ),
    );
  const separation: Finding = {
    claim: `${ADVERSARIAL} covers at most 2ℓ² + ℓ items`,
    measured: `at ℓ = 10, ${coveredAtTen(ADVERSARIAL)} of 1,100; RandGreeDi's mean over ${HARD_SEEDS} seeds is ${coveredAtTen(RANDOM)}`,
    agrees: pointsOf(panels, ADVERSARIAL).every(
      ({ x, results }) => results[0].value <= 2 * x ** 2 + x,
    ),
  };
  return {
    panels,
    findings: [separation, better(panels, RANDOM, ADVERSARIAL), aboveGuarantee(panels, RANDOM)],
  };
}

async function diversity({ seeds }: Setup): Promise<Outcome> {
  const name = "NMRandGreeDi";
  const rows = 10_000;
  const steps = await overK(
    datasetOf(similarityInstance({ rows, seed: 0 })),
    [10, 30, 100],
    (k) => ({
      objective: "graph-cut",
      metric: "precomputed",
      lambda: rows / k,
      shards: SHARDS,
    }),
  );
  const title = `Random similarities, m = ${SHARDS}`;
  const panels = [
    await sweep({ ...AGAINST_GREEDY, title, steps }, [{ name, options: {}, seeds }, BLOCKS]),
  ];
  return { panels, findings: [closeToGreedy(panels, name)] };
}

async function matroid({ seeds }: Setup): Promise<Outcome> {
  const turns: Contender = {
    name: "GreeDi on round-robin",
    options: { algorithm: "greedi", partition: "round-robin" },
    seeds: 1,
  };
  const panels: Panel[] = [];
  for (const [facilities, modes] of [
    [900, 5],
    [100, 100],
  ]) {
    const dataset = datasetOf(ellipseInstance({ facilities, modes, points: 250_000, seed: 0 }));
    const steps = await overK(dataset, [10, 25, 50, 100], (k) => ({
      quotas: [{ column: "facility", limit: 1 }],
      shards: Math.ceil(Math.sqrt((facilities * modes) / k)),
    }));
    const title = `${facilities} facilities with ${modes} modes`;
    panels.push(
      await sweep({ ...AGAINST_GREEDY, title, steps }, [
        { name: RANDOM, options: {}, seeds },
        BLOCKS,
        turns,
      ]),
    );
  }
  const versusBlocks = panels.flatMap((panel) =>
    [RANDOM, turns.name].map((name) => {
      const finding = better([panel], name, BLOCKS.name);
      return { ...finding, claim: `${panel.title}: ${finding.claim}` };
    }),
  );
  return { panels, findings: [closeToGreedy(panels, RANDOM), ...versusBlocks] };
}

export const EXPERIMENTS: Record<string, (setup: Setup) => Promise<Outcome>> = {
  exemplars,
  coverage,
  hard,
  diversity,
  matroid,
};
