// A plan is a generator that yields rounds of tasks and is sent their outcomes. It is pure, so any
// process can find a job's next round by replaying the plan over the outcomes so far.
import type { Derived } from "../derived.ts";
import type { RoundReport } from "../result.ts";
import type { SummaryOf, Task, TaskKind, TaskOutcome, WorkOf } from "../tasks/run.ts";

export interface Round {
  name: string;
  tasks: Task[];
}

export interface FinishedRound {
  /** In the order of the round's tasks. */
  outcomes: TaskOutcome[];
  /** In milliseconds since 1970. */
  startedAt: number;
  finishedAt: number;
}

type Request = {
  name: string;
  role: Task["role"];
  kind: TaskKind;
  works: unknown[];
  derived?: Derived;
};

/** A finished task: its summary, and the name of what it stored. */
export interface Done<Summary> {
  blob: string;
  summary: Summary;
}

export type Plan<T> = Generator<Request, T, Done<unknown>[]>;

export function* round<K extends TaskKind>(
  name: string,
  role: Task["role"],
  kind: K,
  works: WorkOf<K>[],
): Plan<Done<SummaryOf<K>>[]> {
  return (yield { name, role, kind, works }) as Done<SummaryOf<K>>[];
}

/** A round of one reducer. */
export function* single<K extends TaskKind>(
  name: string,
  kind: K,
  work: WorkOf<K>,
): Plan<Done<SummaryOf<K>>> {
  return (yield* round(name, "reducer", kind, [work]))[0];
}

export function replay<T>(
  plan: Plan<T>,
  history: FinishedRound[],
): { round: Round } | { value: T; rounds: RoundReport[] } {
  const idOf = (roundNumber: number, position: number): string => `r${roundNumber + 1}-${position}`;
  const rounds: RoundReport[] = [];
  let step = plan.next();
  while (!step.done && rounds.length < history.length) {
    const { outcomes, startedAt, finishedAt } = history[rounds.length];
    const done = outcomes.map(({ summary }, position) => ({
      blob: idOf(rounds.length, position),
      summary,
    }));
    rounds.push({
      name: step.value.name,
      tasks: outcomes.length,
      startedAt,
      seconds: (finishedAt - startedAt) / 1000,
      bytesRead: outcomes.reduce((total, { bytesRead }) => total + bytesRead, 0),
      bytesWritten: outcomes.reduce((total, { bytesWritten }) => total + bytesWritten, 0),
    });
    step = plan.next(done);
  }
  if (step.done) return { value: step.value, rounds };
  const { name, role, kind, works, derived } = step.value;
  const tasks = works.map((work, position) => {
    const { shard, parts } = (work ?? {}) as { shard?: number; parts?: number[] };
    return {
      id: idOf(rounds.length, position),
      role,
      shard: shard ?? parts?.[0],
      kind,
      work,
      derived,
    };
  });
  return { round: { name, tasks } };
}
