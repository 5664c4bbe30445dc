import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { until } from "./until.ts";

// The server checks signatures against the keys that it is given here.
const SERVER = `
const [library, directory, accessKeyId, secretAccessKey] = process.argv.slice(1);
const { dirname, join } = require("node:path");
require(join(dirname(library), "models/account.js")).DUMMY_ACCOUNT.createKeyPair(accessKeyId, secretAccessKey);
const S3rver = require(library);
const options = { address: "127.0.0.1", port: 0, silent: true, vhostBuckets: false };
new S3rver({ ...options, directory, configureBuckets: [{ name: "data" }, { name: "other" }] })
  .run()
  .then(({ port }) => console.log(port));
`;

export interface TestS3 {
  /** Every AWS variable that greedi reads, so that none of the user's own applies. */
  env: Record<string, string>;
  stop(): Promise<void>;
}

/** An S3 server process on the loopback, with made-up keys and the buckets `data` and `other`. */
export async function startS3(): Promise<TestS3> {
  const folder = mkdtempSync(join(tmpdir(), "greedi-s3-"));
  const library = createRequire(import.meta.url).resolve("@20minutes/s3rver");
  const [key, secret] = ["MADEUPKEY", "made-up-secret"];
  // The server's tokens for paged lists use DES, which only the legacy provider has.
  const args = ["--openssl-legacy-provider", "--eval", SERVER, library, folder, key, secret];
  const server = spawn(process.execPath, args);
  let output = "";
  for (const stream of [server.stdout, server.stderr])
    stream.on("data", (text) => (output += text));
  const [port] = await until("the S3 server to start", () => {
    if (server.exitCode !== null) throw new Error(`the S3 server did not start:\n${output}`);
    return /^\d+$/m.exec(output);
  });
  const endpoint = `http://127.0.0.1:${port}`;
  return {
    env: {
      AWS_ENDPOINT_URL: endpoint,
      AWS_ENDPOINT_URL_S3: endpoint,
      AWS_ACCESS_KEY_ID: key,
      AWS_SECRET_ACCESS_KEY: secret,
      AWS_SESSION_TOKEN: "",
      AWS_PROFILE: "",
      AWS_REGION: "us-east-1",
      AWS_MAX_ATTEMPTS: "2",
    },
    async stop() {
      if (server.kill("SIGKILL")) await once(server, "exit");
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}
