import { GreediError } from "@greedi/core";
import { ClusterError } from "../common/errors.ts";
import type { Address } from "./address.ts";

const LOST_CONNECTION =
  /^(Command timed out|Connection is closed|Command aborted|Too many Cluster redirections)/;
/** What a server answers while it starts, fails over or lacks its replicas. */
const NOT_SERVING = /\b(READONLY|LOADING|MASTERDOWN|NOREPLICAS|CLUSTERDOWN|TRYAGAIN|BUSY)\b/;

/** Whether Redis was away, which is no fault of the job at hand. */
export function isOutage(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return (
    LOST_CONNECTION.test(error.message) ||
    (error.name === "ReplyError" && NOT_SERVING.test(error.message))
  );
}

export function isOutOfMemory(error: unknown): boolean {
  const { message, previousErrors = [] } = error as Error & { previousErrors?: Error[] };
  return /\bOOM command not allowed/.test(message) || previousErrors.some(isOutOfMemory);
}

function describe(error: Error, label: string): string | undefined {
  const { message } = error;
  if (isOutOfMemory(error)) {
    const remedy = "raise its maxmemory, remove old jobs, or submit with --store DIR";
    return `Redis at ${label} is out of memory: ${remedy}`;
  }
  if (/WRONGPASS|invalid password/.test(message))
    return `Redis at ${label} refused the user name or password`;
  if (/NOAUTH/.test(message)) {
    return `Redis at ${label} needs a password: put it in the URL or in GREEDI_REDIS_PASSWORD`;
  }
  if (LOST_CONNECTION.test(message)) {
    return `lost the connection to Redis at ${label}`;
  }
  return error.name === "ReplyError"
    ? `Redis at ${label} refused a command: ${message}`
    : undefined;
}

/** Turns Redis' errors into ours, with no `cause`: a Redis error holds its command's arguments. */
export function explain(error: unknown, address: Address): unknown {
  const message =
    error instanceof Error && !(error instanceof GreediError) && describe(error, address.label);
  return message ? new ClusterError(message) : error;
}
