import { once } from "node:events";
import { request as httpRequest, type IncomingHttpHeaders } from "node:http";
import { request as httpsRequest } from "node:https";

/** A transfer may take any time while bytes flow, which `fetch` has no setting for. */
const SILENCE_MS = 30_000;

export interface Reply {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

/** One request and its whole answer. Redirects are not followed. */
export async function exchange(
  method: string,
  url: URL,
  headers: Record<string, string>,
  body?: Uint8Array,
): Promise<Reply> {
  const send = url.protocol === "https:" ? httpsRequest : httpRequest;
  const request = send(url, { method, headers, timeout: SILENCE_MS });
  request.on("timeout", () => request.destroy(new Error(`silent for ${SILENCE_MS / 1000} s`)));
  // Once the answer has begun, an error also ends the reading of its body, and is reported there.
  request.on("error", () => {});
  const [response] = await once(request.end(body), "response");
  const chunks: Buffer[] = await response.toArray();
  return { status: response.statusCode, headers: response.headers, body: Buffer.concat(chunks) };
}
