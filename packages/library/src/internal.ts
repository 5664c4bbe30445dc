// What the CLI shares with the library. The package does not export it.
export { evaluateJob } from "./evaluate.ts";
export { describeJob, type SourcedJob } from "./job.ts";
export { OPTION_GROUPS, OPTIONS } from "./options.ts";
export { disagreement, isSavedResult, withDefaultsFrom } from "./saved-result.ts";
export { validate, validateSelection } from "./validate.ts";
