export { decode as decodeBlob, encode as encodeBlob, isPieceOf } from "./blobs.ts";
export { type Assignments, assignRows, cannotAssign } from "./embedded/assign.ts";
export { type Evaluations, evaluateEmbedded } from "./embedded/evaluate.ts";
export { type EmbeddedHooks, runEmbedded } from "./embedded/runner.ts";
export { Fingerprint } from "./fingerprint.ts";
export type { JobHooks, JobInput } from "./job.ts";
export {
  type Algorithm,
  CONSTRAINT_OPTIONS,
  type JobOptions,
  OBJECTIVE_OPTIONS,
  RUN_OPTIONS,
  SEARCH_OPTIONS,
} from "./options.ts";
export { nextStep } from "./plans/job.ts";
export type { FinishedRound, Round } from "./plans/rounds.ts";
export { loadPlugins } from "./plugins.ts";
export { type Input, inputsOf } from "./pool/inputs.ts";
export { OutOfMemoryError } from "./pool/out-of-memory.ts";
export { TaskPool } from "./pool/pool.ts";
export { planJob, prepareJob } from "./prepare/prepare.ts";
export type { ReadingTask } from "./reading/run.ts";
export type { FindWorkers, ReadingRunner } from "./reading/runner.ts";
export type {
  Evaluation,
  JobPlan,
  Progress,
  Result,
  RoundReport,
  SelectedElement,
} from "./result.ts";
export { JOB_FORMAT_VERSION, type JobSpec } from "./spec.ts";
export type { BlobStore } from "./store.ts";
export { sizeText } from "./task-memory.ts";
export type { Task, TaskOutcome } from "./tasks/run.ts";
export { upgradeResult, upgradeSpec } from "./upgrade.ts";
export { refuseIfStrict } from "./warnings.ts";
