// Checks an objective and a constraint of one's own, and then uses them. Jobs take plugins by path.
import { fileURLToPath } from "node:url";
import { checkPlugin, select } from "greedi";
import harmonicCoverage from "./plugins/harmonic-coverage.js";
import spacing from "./plugins/spacing.js";

const pathOf = (name) => fileURLToPath(new URL(`plugins/${name}.js`, import.meta.url));

const sets = [[0, 1, 2], [0, 1, 2], [3], [2]];
checkPlugin(harmonicCoverage, { sets });
const twice = await select(
  { sets },
  { k: 2, objective: "harmonic-coverage", plugins: [pathOf("harmonic-coverage")] },
);
console.log(
  "harmonic coverage:",
  twice.selected.map(({ index }) => index),
  twice.value,
);

const vectors = [[0], [0.1], [0.2], [5]];
checkPlugin(spacing, { vectors });
const apart = await select(vectors, { k: 4, plugins: [pathOf("spacing")] });
console.log("picks at least 1 apart:", apart.selected.length);
