// The registry: one line for each objective.
export { coverage } from "./coverage.ts";
export { exemplar } from "./exemplar.ts";
export { facilityLocation } from "./facility-location.ts";
export { featureBased } from "./feature-based.ts";
export { graphCut } from "./graph-cut.ts";
export { kCenter } from "./k-center.ts";
export { logDet } from "./log-det.ts";
export { probabilisticCoverage } from "./probabilistic-coverage.ts";
export { radiusCoverage } from "./radius-coverage.ts";
export { saturatedCoverage } from "./saturated-coverage.ts";
