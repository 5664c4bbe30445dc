import { UsageError } from "@greedi/core";

export interface S3Location {
  bucket: string;
  /** An object's key, or the start of several. It is empty for the whole bucket. */
  key: string;
}

export function isS3Url(path: string): boolean {
  return /^s3:\/\//i.test(path);
}

/** As in the AWS tools, the key is taken as it is written: `%` and `?` mean nothing special. */
export function parseS3Url(url: string): S3Location {
  const [bucket, ...folders] = url.slice("s3://".length).split("/");
  if (!/^[a-z0-9][\w.-]*$/i.test(bucket)) {
    // The URL is not repeated, since what is wrong with it may be a secret before the bucket.
    throw new UsageError(
      "an S3 URL must be s3://BUCKET/KEY, with any credentials and endpoint in the AWS variables",
    );
  }
  // HTTP would resolve these, and so reach another key or bucket than the one that was named.
  if (folders.some((folder) => folder === "." || folder === ".."))
    throw new UsageError(`${url}: a key cannot have "." or ".." between its slashes`);
  return { bucket, key: folders.join("/") };
}

/** Escapes all but the characters that a signature leaves alone. */
export function percentEncoded(text: string): string {
  return encodeURIComponent(text).replace(
    /[!'()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}
