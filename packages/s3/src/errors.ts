import { GreediError } from "@greedi/core";

export type S3Failure = "missing" | "changed" | "refused" | "unavailable";

/** A request failed. The message starts with the `s3://` URL, and never holds a credential. */
export class S3Error extends GreediError {
  override name = "S3Error";
  /** Only `unavailable` may mend itself. `missing` is for an object, not for its bucket. */
  readonly failure: S3Failure;

  constructor(url: string, failure: S3Failure, cause: string) {
    super(`${url}: ${cause}`);
    this.failure = failure;
  }
}

export function changed(url: string): S3Error {
  return new S3Error(url, "changed", "the file changed while it was in use");
}

const KEYS = "AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY";

const REFUSALS = new Map([
  ["NoSuchBucket", "there is no such bucket"],
  ["InvalidAccessKeyId", "the store does not know the key in AWS_ACCESS_KEY_ID"],
  ["SignatureDoesNotMatch", "the store refuses the secret in AWS_SECRET_ACCESS_KEY"],
  ["ExpiredToken", "AWS_SESSION_TOKEN has expired"],
  ["InvalidToken", "the store refuses AWS_SESSION_TOKEN"],
  ["RequestTimeTooSkewed", "this machine's clock is too far from the store's"],
  ["AuthorizationHeaderMalformed", "the bucket is in another region: set AWS_REGION"],
  ["PermanentRedirect", "the bucket is in another region: set AWS_REGION"],
]);

/** Says it in greedi's words, since the text of a store's answer may repeat the key or token. */
export function failureOf(url: string, status: number, code: string, isSigned: boolean): S3Error {
  const refusal = REFUSALS.get(code);
  if (refusal) return new S3Error(url, "refused", refusal);
  if (status === 404) return new S3Error(url, "missing", "there is no such object");
  if (status === 412 || status === 416) return changed(url);
  if (status === 401 || status === 403) {
    const cause = isSigned ? `access is denied to ${KEYS}` : `access is denied: set ${KEYS}`;
    return new S3Error(url, "refused", cause);
  }
  const isTemporary = status >= 500 || status === 429 || code === "RequestTimeout";
  const answer = /^[A-Za-z]{1,64}$/.test(code) ? `${status} ${code}` : status;
  return new S3Error(url, isTemporary ? "unavailable" : "refused", `the store answered ${answer}`);
}
