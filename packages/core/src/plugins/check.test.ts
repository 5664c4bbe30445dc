import { expect, test } from "vitest";
import { range, sum } from "../../../../test/reference/index.ts";
import { checkPlugin, defineConstraint, defineObjective, UsageError } from "../index.ts";

const SAMPLE = {
  vectors: range(10).map((i) => [i + 1, 0]),
  attributes: { team: [..."aabbccddee"] },
};

/** From a function of the chosen elements' first features, in the order they were added. */
const objective = (f, monotone = true) =>
  defineObjective({
    name: "mine",
    monotone,
    create(elements) {
      const chosen = [];
      return {
        gain: (position) => f([...chosen, elements.vector(position)[0]]) - f(chosen),
        add: (position) => chosen.push(elements.vector(position)[0]),
      };
    },
  });

const constraint = (isAllowed) =>
  defineConstraint({
    name: "mine",
    create(elements) {
      const chosen = [];
      return {
        allows: (position) => isAllowed([...chosen, position], elements),
        add: (position) => chosen.push(position),
      };
    },
  });

const hump = (xs) => sum(xs) * (40 - sum(xs));
const onePerTeam = (picks, elements) =>
  new Set(picks.map((p) => elements.attribute("team", p))).size === picks.length;

test("sound plugins pass", () => {
  const sound = [
    objective((xs) => Math.sqrt(sum(xs))),
    objective(sum),
    objective(hump, false),
    constraint(onePerTeam),
  ];
  for (const plugin of sound) expect(() => checkPlugin(plugin, SAMPLE)).not.toThrow();
});

function forgetful() {
  let asked = 0;
  return { gain: () => 1 / ++asked, add() {} };
}

test.for([
  ["rising gains", objective((xs) => sum(xs) ** 2), /not submodular/],
  [
    "one complementary pair",
    objective((xs) => xs.length + Number(xs.includes(3) && xs.includes(8))),
    /not submodular/,
  ],
  ["a false claim of monotony", objective(hump), /not monotone/],
  [
    "a value that depends on the order",
    objective((xs) => sum(xs.map((x, i) => x / (i + 1)))),
    /not consistent/,
  ],
  ["a gain that changes the state", { ...objective(sum), create: forgetful }, /not consistent/],
  ["an infinite gain", objective((xs) => Math.log(sum(xs))), /finite/],
  ["no gain returned", { ...objective(sum), create: () => ({ gain() {}, add() {} }) }, /finite/],
  [
    "a prerequisite",
    constraint((picks) => !picks.includes(4) || picks.includes(2)),
    /not hereditary/,
  ],
  [
    "a size that is skipped to",
    constraint((picks) => picks.length < 3 || picks.includes(0)),
    /not hereditary/,
  ],
  ["no kind", { name: "mine" }, /defineObjective/],
  ["no name", { ...objective(sum), name: "" }, /needs a name/],
  ["no create", { ...objective(sum), create: undefined }, /create/],
  ["no monotone", { ...objective(sum), monotone: undefined }, /monotone must be/],
  ["a p of 0", { ...constraint(onePerTeam), p: 0 }, /p must be/],
  ["an unknown column type", { ...objective(sum), columns: { team: "text" } }, /column/],
  [
    "a column not in the sample",
    constraint((_, elements) => elements.attribute("age", 0) > 0),
    /no attribute "age"/,
  ],
])("%s is caught", ([, plugin, message]) => {
  expect(() => checkPlugin(plugin, SAMPLE)).toThrow(UsageError);
  expect(() => checkPlugin(plugin, SAMPLE)).toThrow(message);
});

test("a sample of sets serves as items and as vectors, and one element is too few", () => {
  const seen = [];
  const plugin = constraint((_, elements) =>
    seen.push([[...elements.items(1)], [...elements.vector(1)]]),
  );
  checkPlugin(plugin, { sets: [[3], [2, 0]] });
  expect(seen[0]).toEqual([
    [0, 2],
    [1, 0, 1, 0],
  ]);
  expect(() => checkPlugin(plugin, { sets: [[1]] })).toThrow(/at least 2/);
});
