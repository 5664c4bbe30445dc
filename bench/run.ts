// Prints the tables of docs/performance.md.
// Usage: npm run bench -- [SECTION...] [--vectors FILE.npy] [--sets FILE.dat] [--optima FOLDER]

import { availableParallelism, cpus } from "node:os";
import { parseArgs } from "node:util";
import { inPlace, largeK, paper, rounds, uploaded } from "./sections/cluster.ts";
import { kMeans } from "./sections/k-means.ts";
import { kernels } from "./sections/kernels.ts";
import { nearPairsGrowth, nearPairsOnWorkers } from "./sections/near-pairs.ts";
import { optima, refinePlaces, refineVectors } from "./sections/optima.ts";
import { peers } from "./sections/peers.ts";
import { growth, limits, optimizersOnFeatures, optimizersOnPairs } from "./sections/scale.ts";

const { values: files, positionals } = parseArgs({
  options: { vectors: { type: "string" }, sets: { type: "string" }, optima: { type: "string" } },
  allowPositionals: true,
});
const sections: Record<string, () => Promise<void>> = {
  kernels,
  peers: () => peers(files),
  "k-means": () => kMeans(files),
  optima: () => optima(files.optima),
  "refine-vectors": () => refineVectors(files.vectors),
  "refine-places": refinePlaces,
  growth,
  limits,
  "stochastic-pairs": optimizersOnPairs,
  "stochastic-features": optimizersOnFeatures,
  uploaded,
  "in-place": inPlace,
  rounds,
  paper,
  "large-k": largeK,
  "near-pairs-growth": () => nearPairsGrowth(files),
  "near-pairs-workers": () => nearPairsOnWorkers(files),
};

const unknown = positionals.find((name) => !Object.hasOwn(sections, name));
if (unknown) {
  console.error(`unknown section "${unknown}": choose from ${Object.keys(sections).join(", ")}`);
  process.exit(2);
}
console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}`);
for (const name of positionals.length > 0 ? positionals : Object.keys(sections))
  await sections[name]();
