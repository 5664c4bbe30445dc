// Small jobs with options drawn at random, on awkward inputs.

import type { JobOptions } from "@greedi/mapreduce";
import {
  CLOUDS,
  CONSTRAINTS,
  type Data,
  Dice,
  distancesAmong,
  MORE_SETUPS,
  range,
  SETUPS,
  sampleFor,
} from "../reference/index.ts";

export interface DrawnJob {
  data: Data;
  /** What is asked, and all the options with those of how to search. */
  problem: JobOptions;
  options: JobOptions;
}

const HARD_CLOUDS = [
  (dice, count, width) => dice.table(count, width, () => dice.below(4)),
  (dice, count, width) => dice.table(count, width, (row) => (row === 2 ? 1e9 : dice.below(15))),
  // Wide enough, and empty enough, to be measured as sparse rows.
  (dice, count) => dice.table(count, 600, (_, column) => (column % 150 === 0 ? dice.below(3) : 0)),
];

const GROUPED = ["facility-location", "exemplar", "k-center", "radius-coverage"];
const WEIGHTED = [
  "facility-location",
  "exemplar",
  "saturated-coverage",
  "graph-cut",
  "radius-coverage",
];

function drawData(dice: Dice, setup: JobOptions, seed: number): Data {
  const isCut = JSON.stringify(setup).includes("graph-cut");
  // A cut of two rows is all cancellation.
  const count = dice.oneOf([1, isCut ? 3 : 2, 3, 6, 9, 11, 11]);
  const data = sampleFor(setup, count, seed);
  data.columns.people = range(count).map((row) => dice.oneOf([row === 0 ? 1 : 0, 0.5, 1, 7, 1e4]));
  data.columns.merit = range(count).map(() => dice.uniform());
  if (data.rows[0].length !== 5 || isMatrix(setup)) return data;
  const cloud = dice.oneOf(dice.below(3) === 0 ? HARD_CLOUDS : Object.values(CLOUDS));
  const width = dice.oneOf([1, 2, 3, 9]);
  data.rows = cloud(dice, count, width);
  if (dice.below(5) === 0 && !setup.mix && setup.objective !== "log-det") {
    data.represent = cloud(dice, dice.oneOf([1, 4, 17]), width);
    data.representColumns = {
      people: data.represent.map(() => 1 + dice.below(9)),
      site: data.represent.map(() => "vwx"[dice.below(3)]),
    };
  }
  return data;
}

function isMatrix({ metric }: JobOptions): boolean {
  return metric === "precomputed" || metric === "distances";
}

function hasLoss({ objective, metric }: JobOptions): boolean {
  return ["facility-location", "k-center"].includes(objective) && metric !== "precomputed";
}

/** The options that change what a selection is worth, or which selections are allowed. */
function drawProblem(dice: Dice, setup: JobOptions, data: Data): JobOptions {
  const sometimes = (part, odds = 4) => dice.below(odds) === 0 && part;
  const { objective, metric } = setup;
  const onRows = !isMatrix(setup);
  const constraint = dice.oneOf([...Object.values(CONSTRAINTS), { k: 1 }, { k: 2 }, { k: 20 }]);
  const atLeast = dice.oneOf([
    { column: "kind", limit: 1 },
    { column: "site", value: data.columns.site[0], limit: 1 },
  ]);
  return {
    ...setup,
    ...constraint,
    ...(objective === "radius-coverage" && { radius: typicalDistance(dice, setup, data) }),
    ...sometimes({ initial: dice.some(1 + dice.below(2), data.rows.length) }),
    ...sometimes({ fill: true }),
    ...(onRows && WEIGHTED.includes(objective) && sometimes({ weights: "people" }, 3)),
    ...(onRows && GROUPED.includes(objective) && sometimes({ within: "site" })),
    ...(objective !== "k-center" &&
      sometimes({ scores: "merit", ...sometimes({ scoreWeight: 0.5 }, 2) }, 6)),
    ...(metric &&
      metric !== "precomputed" &&
      sometimes({ spacing: typicalDistance(dice, setup, data) }, 6)),
    ...(constraint.k > 2 && sometimes({ atLeast: [atLeast] }, 3)),
  };
}

/** A distance that some pairs are within and others are not. It lies clear of the pair's own. */
function typicalDistance(dice: Dice, options: JobOptions, data: Data): number {
  const [a, b] = [dice.below(data.rows.length), dice.below(data.rows.length)];
  const distance = distancesAmong(data, options)[a][b];
  // Between unit vectors, less than this is rounding.
  const isUnit = options.metric === "cosine" || options.normalize?.endsWith("unit");
  return isUnit ? Math.max(1e-3, 0.93 * distance) : 0.93 * distance;
}

function drawTarget(dice: Dice, problem: JobOptions, data: Data): JobOptions {
  if (problem.atLeast || dice.below(4) > 0) return {};
  const isCenter = problem.objective === "k-center";
  const byLoss = hasLoss(problem) && !problem.scores && (isCenter || dice.below(2) === 0);
  return {
    ...(byLoss
      ? { targetLoss: typicalDistance(dice, problem, data) / 2 }
      : { target: dice.oneOf([0.3, 0.9, 1]) }),
    ...(!isCenter && dice.below(2) === 0 && { cost: "price" }),
    // Half the targets are all that limits the picks.
    ...(dice.below(2) === 0 && { k: undefined, quotas: undefined, budgets: undefined }),
  };
}

function takesNeighbours(problem: JobOptions, data: Data): boolean {
  const { objective, metric, spacing } = problem;
  if (objective === "radius-coverage") return spacing === undefined;
  const isDense = !isMatrix(problem) && metric !== "jaccard" && data.rows[0].length < 10;
  return isDense && ["facility-location", "exemplar"].includes(objective);
}

export function drawJob(seed: number): DrawnJob {
  const dice = new Dice("job", seed);
  const sometimes = (part) => dice.below(4) === 0 && part;
  const setup = dice.oneOf([...SETUPS, ...MORE_SETUPS]);
  const data = drawData(dice, setup, seed);
  const problem = drawProblem(dice, setup, data);
  const isMonotone = !JSON.stringify(setup).includes("graph-cut");
  const isSubmodular = setup.objective !== "k-center";
  const anyAlgorithm = [
    {},
    { refine: true },
    {
      algorithm: "greedi",
      partition: dice.oneOf(["block", "round-robin", { column: "site" }]),
      refine: dice.oneOf([true, false]),
    },
    { reducerSample: dice.oneOf([data.represent ? 2 : 0, 1, 4]), ...sometimes({ refine: true }) },
  ];
  const submodularOnly = [
    { exact: true },
    problem.atLeast ? {} : { algorithm: "sample-prune", ...sometimes({ reducerSample: 2 }) },
    problem.k ? { optimizer: "stochastic", epsilon: 0.5 } : {},
    takesNeighbours(problem, data)
      ? { algorithm: "neighbours", ...sometimes({ refine: true }) }
      : {},
  ];
  const options = {
    ...problem,
    seed,
    shards: dice.oneOf([1, 2, 3, 5, 40]),
    certify: isMonotone && isSubmodular,
    ...dice.oneOf(isSubmodular ? [...anyAlgorithm, ...submodularOnly] : anyAlgorithm),
    ...(isMonotone && drawTarget(dice, problem, data)),
  };
  return { data, problem, options };
}
