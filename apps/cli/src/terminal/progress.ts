import { formatNumber } from "@greedi/core";
import type { Progress } from "@greedi/mapreduce";
import { SingleBar } from "cli-progress";
import { formatSeconds, printable } from "./text.ts";

const BAR_WIDTH = 24;

function line({ stage, done, total }: Progress, startedAt: number): string {
  const label = printable(stage).padEnd(11);
  const seconds = formatSeconds((Date.now() - startedAt) / 1000);
  if (!total) return `${label} ${formatNumber(done).padStart(BAR_WIDTH + 5)}  ${seconds}`;
  const fraction = Math.min(done / total, 1);
  const bar = "█".repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
  return `${label} ${bar} ${String(Math.floor(fraction * 100)).padStart(3)}%  ${seconds}`;
}

/**
 * A bar for the stage in hand, on stderr. A stage leaves its line behind once, however often it
 * comes round.
 */
export class StageBars {
  readonly #finished = new Set<string>();
  #latest: Progress = { stage: "", done: 0 };
  #startedAt = 0;
  readonly #bar = new SingleBar({
    format: () => line(this.#latest, this.#startedAt),
    clearOnComplete: true,
    // This cuts long lines, where the default would leave wrapping off in the terminal after a
    // kill.
    linewrap: true,
  });

  update(progress: Progress): void {
    if (progress.stage !== this.#latest.stage) {
      this.finish();
      this.#startedAt = Date.now();
    }
    this.#latest = progress;
    if (this.#bar.isActive) this.#bar.update(progress.done);
    else this.#bar.start(1, 0);
  }

  /** Frees the line for other text, until the next update. */
  clear(): void {
    this.#bar.stop();
  }

  finish(): void {
    if (!this.#bar.isActive) return;
    this.clear();
    const { stage } = this.#latest;
    if (!this.#finished.has(stage))
      process.stderr.write(`${line({ stage, done: 1, total: 1 }, this.#startedAt)}\n`);
    this.#finished.add(stage);
  }
}
