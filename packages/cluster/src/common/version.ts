import { TaskError } from "@greedi/core";

/** The version of job records, queue entries and manifests. Specs and results carry their own. */
export const FORMAT_VERSION = 2;

export function checkVersion(
  what: string,
  found: number,
  supported: number = FORMAT_VERSION,
): void {
  if (found > supported) {
    const limit = `this release of greedi reads up to version ${supported}`;
    throw new TaskError(`${what} has format version ${found}, and ${limit}: upgrade it`);
  }
}
