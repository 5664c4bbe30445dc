import { UsageError } from "@greedi/core";

/** Under `strict`, the first warning is a refusal. */
export function refuseIfStrict(strict: boolean | undefined, warnings: string[]): void {
  if (strict && warnings.length > 0) throw new UsageError(`${warnings[0]} (refused by --strict)`);
}

/** Gathers the warnings about a job's input, and passes each one on as it comes. */
export class Warnings {
  readonly all: string[] = [];
  readonly #strict?: boolean;
  readonly #onWarning?: (message: string) => void;

  constructor(strict?: boolean, onWarning?: (message: string) => void) {
    this.#strict = strict;
    this.#onWarning = onWarning;
  }

  readonly add = (message: string): void => {
    if (this.all.includes(message)) return;
    this.all.push(message);
    if (!this.#strict) this.#onWarning?.(message);
  };

  /** `add` never throws, since a reader might take that for a fault in its file. This does. */
  check(): void {
    refuseIfStrict(this.#strict, this.all);
  }
}
