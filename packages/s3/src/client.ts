import { setTimeout as sleep } from "node:timers/promises";
import { AwsV4Signer } from "aws4fetch";
import { XMLParser } from "fast-xml-parser";
import { changed, failureOf, S3Error } from "./errors.ts";
import { exchange, type Reply } from "./http.ts";
import { httpUrl, isRegion, readSettings, type Settings } from "./settings.ts";
import { parseS3Url, percentEncoded } from "./url.ts";

/** The pause after a first failure is at most this long. It doubles with each further one. */
const FIRST_PAUSE_MS = 200;
const LONGEST_PAUSE_MS = 20_000;

export interface S3Object {
  url: string;
  size: number;
  /** It changes whenever the object's bytes do. It has no quotes. */
  etag: string;
}

interface Request {
  method: "GET" | "HEAD" | "PUT" | "DELETE";
  /** What the request is about, and what its errors name. */
  url: string;
  /** With these, the request goes to the bucket, not to an object. */
  query?: Record<string, string>;
  headers?: Record<string, string>;
  body?: Uint8Array;
}

interface ListedPage {
  Contents?: { Key: string; Size: string; ETag?: string }[];
  NextContinuationToken?: string;
}

const xml = new XMLParser({
  parseTagValue: false,
  trimValues: false,
  htmlEntities: true,
  isArray: (name) => name === "Contents",
});

function parseXml(body: Buffer): { Error?: { Code?: string }; ListBucketResult?: ListedPage } {
  try {
    return xml.parse(body);
  } catch {
    return {};
  }
}

function unquoted(etag = ""): string {
  return etag.replace(/^W\/|"/g, "");
}

/** The few S3 operations that greedi needs. Each takes an `s3://` URL, or fails with `S3Error`. */
export class S3Client {
  readonly #settings: Settings;
  /** The buckets that turned out to be in another region than the settings say. */
  readonly #regions = new Map<string, string>();
  readonly #signingKeys = new Map<string, ArrayBuffer>();

  constructor(env: NodeJS.ProcessEnv) {
    this.#settings = readSettings(env);
  }

  /** Undefined if there is no such object. */
  async stat(url: string): Promise<S3Object | undefined> {
    try {
      const { headers } = await this.#send({ method: "HEAD", url });
      return { url, size: Number(headers["content-length"]), etag: unquoted(headers.etag) };
    } catch (error) {
      if (error instanceof S3Error && error.failure === "missing") return undefined;
      throw error;
    }
  }

  /** Every object whose URL starts with this one. */
  async list(url: string, pageSize = 1000): Promise<S3Object[]> {
    const { bucket, key } = parseS3Url(url);
    const objects: S3Object[] = [];
    let token: string | undefined;
    do {
      const query = {
        "list-type": "2",
        "max-keys": String(pageSize),
        prefix: key,
        ...(token && { "continuation-token": token }),
      };
      const page = parseXml(
        (await this.#send({ method: "GET", url, query })).body,
      ).ListBucketResult;
      if (page === undefined) throw new S3Error(url, "refused", "the endpoint is not an S3 store");
      for (const { Key, Size, ETag } of page.Contents ?? [])
        objects.push({ url: `s3://${bucket}/${Key}`, size: Number(Size), etag: unquoted(ETag) });
      token = page.NextContinuationToken;
    } while (token);
    return objects;
  }

  /** `length` bytes, or fewer at the object's end. With `etag`, the object must still have it. */
  async read(url: string, offset: number, length: number, etag?: string): Promise<Buffer> {
    if (length === 0) return Buffer.alloc(0);
    const range = `bytes=${offset}-${offset + length - 1}`;
    const headers = { range, ...(etag && { "if-match": `"${etag}"` }) };
    const reply = await this.#send({ method: "GET", url, headers });
    // Not every store heeds If-Match, or Range.
    if (etag && unquoted(reply.headers.etag) !== etag) throw changed(url);
    const isPartial = reply.status === 206;
    return isPartial ? reply.body : reply.body.subarray(offset, offset + length);
  }

  /** The object appears whole or not at all. */
  async write(url: string, body: Uint8Array): Promise<void> {
    await this.#send({ method: "PUT", url, body });
  }

  /** It is no error if there is no such object. */
  async delete(url: string): Promise<void> {
    try {
      await this.#send({ method: "DELETE", url });
    } catch (error) {
      if (!(error instanceof S3Error && error.failure === "missing")) throw error;
    }
  }

  /** Every request is safe to repeat. */
  async #send(request: Request): Promise<Reply> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.#attempt(request);
      } catch (error) {
        const isTemporary = error instanceof S3Error && error.failure === "unavailable";
        if (!isTemporary || attempt >= this.#settings.attempts) throw error;
        const longest = Math.min(LONGEST_PAUSE_MS, FIRST_PAUSE_MS * 2 ** (attempt - 1));
        await sleep(longest * (0.5 + Math.random() / 2));
      }
    }
  }

  async #attempt(request: Request): Promise<Reply> {
    const { bucket } = parseS3Url(request.url);
    const region = this.#regions.get(bucket) ?? this.#settings.region;
    let reply = await this.#exchange(request, region);
    const actual = reply.headers["x-amz-bucket-region"]?.toString();
    if (reply.status >= 300 && actual && actual !== region && isRegion(actual)) {
      this.#regions.set(bucket, actual);
      reply = await this.#exchange(request, actual);
    }
    if (reply.status < 300) return reply;
    const code = String(parseXml(reply.body).Error?.Code ?? "");
    throw failureOf(request.url, reply.status, code, this.#settings.credentials !== undefined);
  }

  async #exchange(
    { method, url, query, headers = {}, body }: Request,
    region: string,
  ): Promise<Reply> {
    const { endpoint, credentials } = this.#settings;
    const { bucket, key } = parseS3Url(url);
    const target = httpUrl({ bucket, key: query ? "" : key }, region, endpoint);
    target.search = Object.entries(query ?? {})
      .map(([name, value]) => `${name}=${percentEncoded(value)}`)
      .join("&");
    let sent = headers;
    if (credentials) {
      const signing = { ...credentials, service: "s3", region, cache: this.#signingKeys };
      const signed = await new AwsV4Signer({
        ...signing,
        method,
        url: target.href,
        headers,
      }).sign();
      sent = Object.fromEntries(signed.headers);
    }
    return exchange(method, target, sent, body).catch((error: NodeJS.ErrnoException) => {
      const cause = `cannot reach ${target.origin} (${error.code ?? error.message})`;
      throw new S3Error(url, "unavailable", cause);
    });
  }
}
