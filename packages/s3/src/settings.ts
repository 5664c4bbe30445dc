// The AWS variables are the only source of settings. No file is read, and no metadata service is
// asked for credentials, so requests go to the store and nowhere else.
import { UsageError } from "@greedi/core";
import { percentEncoded, type S3Location } from "./url.ts";

export interface Credentials {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
}

export interface Settings {
  /** Without it, the store is Amazon's. */
  endpoint?: URL;
  region: string;
  /** Without them, requests are anonymous, which is enough for a public bucket. */
  credentials?: Credentials;
  /** How often a request is tried while the store is unavailable. */
  attempts: number;
}

const DEFAULT_REGION = "us-east-1";
const DEFAULT_ATTEMPTS = 5;

export function isRegion(text: string): boolean {
  return /^[\w-]+$/.test(text);
}

/** No message repeats a variable's value. */
export function readSettings(env: NodeJS.ProcessEnv): Settings {
  const region = env.AWS_REGION || env.AWS_DEFAULT_REGION || DEFAULT_REGION;
  if (!isRegion(region)) throw new UsageError("AWS_REGION must be a name such as eu-west-1");
  const attempts = Number(env.AWS_MAX_ATTEMPTS || DEFAULT_ATTEMPTS);
  if (!Number.isInteger(attempts) || attempts < 1)
    throw new UsageError("AWS_MAX_ATTEMPTS must be a whole number, 1 or more");
  return { endpoint: readEndpoint(env), region, credentials: readCredentials(env), attempts };
}

function readEndpoint(env: NodeJS.ProcessEnv): URL | undefined {
  const name = env.AWS_ENDPOINT_URL_S3 ? "AWS_ENDPOINT_URL_S3" : "AWS_ENDPOINT_URL";
  const text = env[name];
  if (!text) return undefined;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password)
    throw new UsageError(`${name} must be http://HOST[:PORT] or https://HOST[:PORT]`);
  return url;
}

function readCredentials(env: NodeJS.ProcessEnv): Credentials | undefined {
  const read = (name: string): string | undefined => {
    // A secret that was mounted from a file often ends in a line break.
    const value = env[name]?.trim();
    if (value && /[^ -~]/.test(value))
      throw new UsageError(`${name} has a character that no credential has`);
    return value || undefined;
  };
  const accessKeyId = read("AWS_ACCESS_KEY_ID");
  const secretAccessKey = read("AWS_SECRET_ACCESS_KEY");
  if (accessKeyId && secretAccessKey)
    return { accessKeyId, secretAccessKey, sessionToken: read("AWS_SESSION_TOKEN") };
  if (accessKeyId || secretAccessKey)
    throw new UsageError("set both AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or neither");
  if (env.AWS_PROFILE) {
    throw new UsageError(
      "greedi does not read the profile in AWS_PROFILE: " +
        'first run eval "$(aws configure export-credentials --format env)"',
    );
  }
  return undefined;
}

/** Where HTTP finds an object. Other stores than Amazon's take the bucket in the path. */
export function httpUrl({ bucket, key }: S3Location, region: string, endpoint?: URL): URL {
  const path = key && `/${key.split("/").map(percentEncoded).join("/")}`;
  if (endpoint) {
    const base = endpoint.origin + endpoint.pathname.replace(/\/$/, "");
    return new URL(`${base}/${bucket}${path}`);
  }
  const host = `s3.${region}.amazonaws.com${region.startsWith("cn-") ? ".cn" : ""}`;
  // Amazon's certificates do not cover a host name with more dots.
  const fitsInHost = /^[a-z0-9-]+$/.test(bucket);
  return new URL(
    fitsInHost ? `https://${bucket}.${host}${path}` : `https://${host}/${bucket}${path}`,
  );
}
