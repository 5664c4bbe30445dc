import { describe, expect, test } from "vitest";
import {
  CLOUDS,
  CONSTRAINTS,
  Dice,
  expectClose,
  plainGreedy,
  range,
  SETUPS,
  sampleFor,
  sum,
  valueFunction,
} from "../../../../test/reference/index.ts";
import { open } from "../../test/harness.ts";
import { lazyGreedy, restart, stochasticGreedy } from "../index.ts";

function run(problem, options = {}, optimizer = lazyGreedy) {
  const { arena, open, size } = problem;
  restart(problem);
  const { picks, gains } = optimizer(problem.oracle, problem.newConstraint(), {
    arena,
    among: open,
    size,
    ...options,
  });
  return { picks, gains };
}

/** Asks the same oracle for every gain at every step, so that it must agree to the last bit. */
function eagerGreedy(oracle, constraint, { among, divisors }) {
  const [picks, gains] = [[], []];
  for (;;) {
    let best = { rank: 0 };
    for (const pick of among.filter((pick) => !picks.includes(pick) && constraint.allows(pick))) {
      const gain = oracle.gain(pick);
      const rank = gain / (divisors?.[pick] ?? 1);
      if (rank > best.rank) best = { pick, gain, rank };
    }
    if (best.rank === 0) return { picks, gains };
    picks.push(best.pick);
    gains.push(best.gain);
    oracle.add(best.pick);
    constraint.add(best.pick);
  }
}

describe.for(SETUPS.map((setup) => [JSON.stringify(setup), setup]))("%s", ([, setup]) => {
  test("lazy Greedy is plain Greedy, under every constraint and ranking", async () => {
    for (const [seed, constraint] of [...Object.values(CONSTRAINTS), { k: 99 }].entries()) {
      const options = { ...setup, ...constraint, initial: seed % 2 ? [3, 17] : [] };
      const problem = await open(sampleFor(setup, 26, seed), options);
      for (const divisors of problem.rankings) {
        expect(run(problem, { divisors })).toEqual(run(problem, { divisors }, eagerGreedy));
      }
    }
  });

  test("elements that Greedy rejects one by one, it rejects together", async () => {
    const problem = await open(sampleFor(setup, 40, 0), {
      ...setup,
      k: 4,
      quotas: [{ column: "kind", limit: 2 }],
    });
    const greedy = (among) => run(problem, { among: Uint32Array.from(among) }).picks;
    const order = new Dice(setup).some(40, 40);
    const base = order.slice(0, 20);
    const rejected = order
      .slice(20)
      .filter((element) => !greedy([...base, element]).includes(element));
    expect(rejected.length).toBeGreaterThan(1);
    expect(greedy([...rejected, ...base])).toEqual(greedy(base));
  });
});

test("on coverage the picks are the reference's, ties and the early stop included", async () => {
  for (const seed of range(20)) {
    const options = { objective: "coverage", k: 25 };
    const data = sampleFor(options, 40, seed);
    const { picks } = run(await open(data, options, { sparse: true }));
    expect(picks).toEqual(plainGreedy(data, options));
    expect(picks.length).toBeLessThan(25);
  }
});

test.for(Object.keys(CLOUDS))("the screen's rounding changes no pick, on %s", async (name) => {
  for (const setup of [
    { objective: "exemplar" },
    { objective: "saturated-coverage" },
    { metric: "euclidean" },
    {},
  ]) {
    const options = { objective: "facility-location", k: 30, ...setup };
    const problem = await open({ rows: CLOUDS[name](new Dice(name), 60, 3) }, options);
    expect(run(problem)).toEqual(run(problem, {}, eagerGreedy));
  }
});

describe("little memory changes no pick and no gain", () => {
  test.for([
    { objective: "facility-location" },
    { objective: "facility-location", metric: "euclidean" },
    { objective: "exemplar", normalize: "center-unit" },
    { objective: "saturated-coverage", saturation: 0.02 },
    { mix: { "facility-location": 1, exemplar: 1, "log-det": 1 } },
  ])("%j", async (setup) => {
    const options = { ...setup, k: 45 };
    const data = { rows: CLOUDS.clustered(new Dice(setup), 700, 24) };
    const wanted = run(await open(data, options, { partSize: 50 }));
    expectClose(sum(wanted.gains), valueFunction(data, options)(wanted.picks));
    const terms = setup.mix ? 3 : 1;
    for (const [kilobytes, isResident] of [
      [1500, true],
      [700, true],
      [450, false],
      [330, false],
    ]) {
      const problem = await open(data, options, { partSize: 50, bytes: terms * kilobytes * 1000 });
      const loadsBefore = problem.loads();
      expect(problem.oracle.bounds.batch).toBeLessThan(700);
      // The second run starts from what the first left in the caches.
      for (const _ of range(2)) expect(run(problem)).toEqual(wanted);
      expect(problem.loads() === loadsBefore).toBe(isResident);
    }
  });
});

test("a floor of 0 goes on through zero gains, in order of position", async () => {
  const problem = await open(
    {
      rows: [
        [1, 0],
        [1, 1],
        [0, 1],
        [1, 1],
      ],
    },
    { objective: "coverage", k: 3 },
  );
  expect(run(problem)).toEqual({ picks: [1], gains: [2] });
  expect(run(problem, { floor: 0 })).toEqual({ picks: [1, 0, 2], gains: [2, 0, 0] });
});

test("stochastic Greedy makes k distinct picks, and is Greedy when it draws everything", async () => {
  const options = { objective: "exemplar", k: 10 };
  const data = sampleFor(options, 200, 0);
  const problem = await open(data, options);
  const greedy = run(problem);
  expect(run(problem, {}, stochasticGreedy(10, 1e-9, new Dice().uniform))).toEqual(greedy);
  const { picks, gains } = run(problem, {}, stochasticGreedy(10, 0.1, new Dice().uniform));
  expect(new Set(picks).size).toBe(10);
  expect(picks).not.toEqual(greedy.picks);
  expectClose(sum(gains), valueFunction(data, options)(picks));
  expect(sum(gains)).toBeGreaterThan(0.9 * sum(greedy.gains));
});
