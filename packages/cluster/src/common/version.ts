import { TaskError } from "@greedi/core";

/** The version of job records, queue entries and blob manifests. Specs and results carry their own. */
export const FORMAT_VERSION = 2;

export function checkVersion(
  what: string,
  found: number,
  supported: number = FORMAT_VERSION,
): void {
  if (found > supported) {
    throw new TaskError(
      `${what} has format version ${found}, and this release of greedi reads up to version ${supported}: upgrade it`,
    );
  }
}
