import { IDS_PER_BLOB, idsBlob } from "../blobs.ts";
import type { Answer } from "./tally.ts";
import type { Workspace } from "./workspace.ts";

/** The ids of an answer's picks. They are looked up last, so that they are never shuffled. */
export function identify(workspace: Workspace, work: { answer: string }): string[] {
  const { picks, elements } = workspace.read<Answer>(work.answer);
  const ids = new Map<number, string>();
  let loaded: { name: string; ids: string[] } | undefined;
  for (const index of elements.index) {
    const name = idsBlob(index);
    if (loaded?.name !== name) loaded = { name, ids: workspace.read(name) };
    ids.set(index, loaded.ids[index % IDS_PER_BLOB]);
  }
  return picks.map((index) => ids.get(index) as string);
}
