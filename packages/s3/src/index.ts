// The libraries that sign requests and read their answers are loaded only on first use.
import type { S3Client } from "./client.ts";

export type { S3Client, S3Object } from "./client.ts";
export { S3Error } from "./errors.ts";
export { isS3Url, parseS3Url, type S3Location } from "./url.ts";

/** A client for the store that the AWS variables name. It holds nothing that needs closing. */
export async function openS3(env: NodeJS.ProcessEnv = process.env): Promise<S3Client> {
  const { S3Client } = await import("./client.ts");
  return new S3Client(env);
}
