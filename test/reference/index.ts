// Independent answers for the tests: the documented formulas in plain float64, sharing no code with
// the product.
export { isFeasible, meetsLowerQuotas } from "./constraints.ts";
export { expectAtMost, expectClose } from "./expect.ts";
export { distanceOf, normalized, squaredDistance } from "./geometry.ts";
export { distancesAmong, lossFunction, nearestDistances, valueFunction } from "./objectives.ts";
export { CLOUDS, CONSTRAINTS, Dice, MORE_SETUPS, SETUPS, sampleFor } from "./samples.ts";
export { allFeasible, bruteForce, plainGreedy } from "./search.ts";
export { type Data, mean, range, sum } from "./terms.ts";
