// The rows of picks that were chosen without them: by their sets, or by their near pairs.
import { type Elements, positions, take, union } from "@greedi/core";
import { Fingerprint } from "../fingerprint.ts";
import type { Workspace } from "./workspace.ts";

/** The picks of each shard in turn, as they are stored. */
function* storedPicks(workspace: Workspace, picks: number[]): Generator<Elements> {
  const { input, n } = workspace.spec;
  const isPicked = new Uint8Array(n);
  for (const index of picks) isPicked[index] = 1;
  for (const shard of input.sizes.keys()) {
    const stored = workspace.storedPart(input, shard);
    const { index } = stored;
    yield take(
      stored,
      positions(index.length).filter((row) => isPicked[index[row]]),
    );
  }
}

export function pickedElements(workspace: Workspace, picks: number[]): Elements {
  return workspace.withRows(workspace.spec.input, union([...storedPicks(workspace, picks)]));
}

export function fingerprintPicks(workspace: Workspace, { picks }: { picks: number[] }): string {
  const fingerprint = new Fingerprint();
  for (const stored of storedPicks(workspace, picks)) {
    workspace.borrowing(() => {
      const { rows, index } = workspace.withRows(workspace.spec.input, stored);
      for (let row = 0; row < rows.count; row++) fingerprint.add(rows, row, index[row]);
    });
  }
  return fingerprint.toString();
}
