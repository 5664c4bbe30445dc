import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { listed, printable, refusal } from "../base/messages.ts";

/**
 * The Arrow files of a folder that Hugging Face's `save_to_disk` wrote, or undefined for any other
 * folder. Its state file lists them, which tells them from the cache files that may lie there too.
 */
export async function savedDatasetParts(folder: string): Promise<string[] | undefined> {
  const splits = await listIn(join(folder, "dataset_dict.json"), "splits");
  if (splits?.length === 1) return savedDatasetParts(join(folder, String(splits[0])));
  if (splits && splits.length > 1) {
    const folders = printable(listed(splits.map((split) => join(folder, String(split)))));
    throw refusal(folder, `this data set has several splits; name those to read: ${folders}`);
  }
  const files = await listIn(join(folder, "state.json"), "_data_files");
  return files?.map((file) => join(folder, String((file as { filename?: string })?.filename)));
}

async function listIn(path: string, key: string): Promise<unknown[] | undefined> {
  try {
    const list = JSON.parse(await readFile(path, "utf8"))[key];
    return Array.isArray(list) ? list : undefined;
  } catch {
    // Most folders have no such file, and one of that name may be anyone's.
    return undefined;
  }
}
