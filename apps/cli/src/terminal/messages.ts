// With GREEDI_MESSAGES=json, stderr is for another program to read: each message is one line of
// JSON, whose `greedi` field says what kind it is.
import type { Progress } from "@greedi/mapreduce";
import { formatJson } from "./text.ts";

export type TextMessage =
  | { greedi: "notice" | "warning"; message: string }
  | { greedi: "error"; name: string; message: string };

const PROGRESS_MS = 100;

export const wantsJsonMessages: boolean = process.env.GREEDI_MESSAGES === "json";

export function writeJsonMessage(message: TextMessage | ({ greedi: "progress" } & Progress)): void {
  process.stderr.write(formatJson(message));
}

/** It has the methods of the terminal's bars, though it has no line to clear. */
export class JsonProgress {
  #stage = "";
  #writtenAt = 0;

  update(progress: Progress): void {
    if (progress.stage === this.#stage && Date.now() - this.#writtenAt < PROGRESS_MS) return;
    this.#stage = progress.stage;
    this.#writtenAt = Date.now();
    writeJsonMessage({ greedi: "progress", ...progress });
  }

  clear(): void {}

  finish(): void {}
}
