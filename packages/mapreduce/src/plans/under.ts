import { type Derived, specWith } from "../derived.ts";
import type { JobSpec } from "../spec.ts";
import type { Plan } from "./rounds.ts";

/** Runs a plan, and its tasks, under the spec that names what was derived. */
export function* under<T>(
  spec: JobSpec,
  derived: Derived,
  planOf: (spec: JobSpec) => Plan<T>,
): Plan<T> {
  const plan = planOf(specWith(spec, derived));
  let step = plan.next();
  while (!step.done) step = plan.next(yield { ...step.value, derived });
  return step.value;
}
