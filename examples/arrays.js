// Vectors and sets in memory, and the score of a selection made by hand.
import { evaluate, select } from "greedi";

const points = [
  [0, 0],
  [0, 1],
  [0, -1],
  [10, 10],
  [10, 11],
  [10, 9],
];
const centres = await select(points, { k: 2 });
const corners = await evaluate(points, [1, 5]);
console.log("centres:", centres.selected.map(({ index }) => index).sort());
console.log(
  `loss: ${centres.loss?.toFixed(2)}, against ${corners.loss?.toFixed(2)} for rows 1 and 5`,
);

const skills = {
  backend: ["sql", "go", "redis"],
  frontend: ["css", "typescript"],
  generalist: ["sql", "css", "go", "typescript", "redis"],
  operations: ["linux", "redis"],
};
const team = await select(Object.values(skills), {
  ids: Object.keys(skills),
  attributes: { salary: [3, 2, 9, 2] },
  budgets: [{ column: "salary", limit: 8 }],
});
console.log("team:", team.selected.map(({ id }) => id).sort(), `with ${team.value} skills`);
