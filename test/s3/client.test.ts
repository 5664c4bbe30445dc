import { once } from "node:events";
import { createServer } from "node:http";
import { inspect } from "node:util";
import { openS3, parseS3Url } from "@greedi/s3";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { httpUrl, readSettings } from "../../packages/s3/src/settings.ts";
import { freePort } from "../support/redis.ts";
import { startS3, type TestS3 } from "../support/s3.ts";

let server: TestS3;
beforeAll(async () => {
  server = await startS3();
});
afterAll(() => server?.stop());

const clientWith = (env = {}) => openS3({ ...server.env, ...env });

/** A client of a loopback server that answers as the test says, for what s3rver never does. */
async function clientOfMock(answer, env = {}) {
  const mock = createServer(answer).listen(0, "127.0.0.1");
  await once(mock, "listening");
  onTestFinished(() => void mock.close().closeAllConnections());
  return clientWith({ AWS_ENDPOINT_URL_S3: `http://127.0.0.1:${mock.address().port}`, ...env });
}

test.for(["plain.bin", "a b/ü+=%20?#(1).bin", "007"])("keeps the key %s", async (key) => {
  const client = await clientWith();
  const url = `s3://data/keys/${key}`;
  await client.write(url, Buffer.from("0123456789"));
  const object = await client.stat(url);
  expect(object).toEqual({ url, size: 10, etag: "781e5e245d69b566979b86e28d23f2c7" });
  expect(await client.list("s3://data/keys/")).toEqual([object]);
  expect(String(await client.read(url, 2, 3, object.etag))).toBe("234");
  expect(String(await client.read(url, 8, 100))).toBe("89");
  await client.delete(url);
  expect(await client.stat(url)).toBeUndefined();
  await expect(client.read(url, 0, 1)).rejects.toMatchObject({ failure: "missing" });
});

test("lists more objects than a page holds", async () => {
  const client = await clientWith();
  const urls = [..."abcde"].map((key) => `s3://other/${key}`);
  await Promise.all(urls.map((url) => client.write(url, Buffer.of(1))));
  expect((await client.list("s3://other", 2)).map(({ url }) => url)).toEqual(urls);
});

test.for([
  [{ AWS_SECRET_ACCESS_KEY: "hidden" }, "refuses the secret in AWS_SECRET_ACCESS_KEY"],
  [{ AWS_ACCESS_KEY_ID: "hidden" }, "does not know the key in AWS_ACCESS_KEY_ID"],
  [{ AWS_SESSION_TOKEN: "hidden\ntoken" }, "AWS_SESSION_TOKEN has a character"],
  [{ AWS_ACCESS_KEY_ID: "" }, "set both"],
  [{ AWS_ENDPOINT_URL_S3: "http://me:hidden@127.0.0.1:1" }, "AWS_ENDPOINT_URL_S3 must be"],
  [{ AWS_ACCESS_KEY_ID: "", AWS_SECRET_ACCESS_KEY: "", AWS_PROFILE: "work" }, "export-credentials"],
])("refuses %j without repeating a credential", async ([env, cause]) => {
  const error = await clientWith(env)
    .then((client) => client.list("s3://data"))
    .catch((error) => error);
  expect(error.message).toContain(cause);
  expect(inspect(error)).not.toMatch(/hidden|MADEUPKEY|made-up-secret/);
});

test("names a missing bucket, and an endpoint that does not answer", async () => {
  await expect((await clientWith()).list("s3://absent")).rejects.toThrow(
    "s3://absent: there is no such bucket",
  );
  const endpoint = `http://127.0.0.1:${await freePort()}`;
  const client = await clientWith({ AWS_ENDPOINT_URL_S3: endpoint });
  await expect(client.stat("s3://data/a")).rejects.toThrow(
    `s3://data/a: cannot reach ${endpoint} (ECONNREFUSED)`,
  );
});

test("with no credentials, it asks the store at once and anonymously", async () => {
  const seen = [];
  const client = await clientOfMock(
    (request, response) => {
      seen.push(request.headers.authorization);
      response.writeHead(403).end();
    },
    { AWS_ACCESS_KEY_ID: "", AWS_SECRET_ACCESS_KEY: "" },
  );
  await expect(client.stat("s3://data/a")).rejects.toThrow("denied: set AWS_ACCESS_KEY_ID");
  expect(seen).toEqual([undefined]);
});

test("outlasts a busy store and a cut answer, and finds the bucket's region", async () => {
  const answers = [
    (response) => response.writeHead(503).end(),
    (response) => response.writeHead(301, { "x-amz-bucket-region": "eu-west-3" }).end(),
    (response) =>
      response.writeHead(206, { "content-length": 4 }).write("ab", () => response.destroy()),
    (response) => response.writeHead(206).end("abcd"),
  ];
  const seen = [];
  const client = await clientOfMock(
    ({ headers }, response) => {
      seen.push(`${headers.authorization.split("/")[2]} ${headers["x-amz-security-token"]}`);
      answers.shift()(response);
    },
    { AWS_MAX_ATTEMPTS: "3", AWS_SESSION_TOKEN: "token\n" },
  );
  expect(String(await client.read("s3://data/a", 0, 4))).toBe("abcd");
  expect(seen).toEqual([
    "us-east-1 token",
    "us-east-1 token",
    "eu-west-3 token",
    "eu-west-3 token",
  ]);
});

// s3rver escapes these characters twice.
test("reads a listed key that has XML's own characters", async () => {
  const object = "<Key>a&amp;amp;&lt;&#x27; </Key><Size>1</Size><ETag>&quot;e&quot;</ETag>";
  const client = await clientOfMock((_, response) =>
    response.end(`<ListBucketResult><Contents>${object}</Contents></ListBucketResult>`),
  );
  expect(await client.list("s3://data")).toEqual([
    { url: "s3://data/a&amp;<' ", size: 1, etag: "e" },
  ]);
});

test("builds Amazon's addresses when no endpoint is set", () => {
  const { region, endpoint } = readSettings({ AWS_DEFAULT_REGION: "eu-west-1" });
  const href = (url) => httpUrl(parseS3Url(url), region, endpoint).href;
  expect(href("s3://maps/a b+.csv")).toBe("https://maps.s3.eu-west-1.amazonaws.com/a%20b%2B.csv");
  expect(href("s3://my.maps/a")).toBe("https://s3.eu-west-1.amazonaws.com/my.maps/a");
});

test.for(["s3://", "s3://key:hidden@data/a", "s3://data/a/../../other/b"])("refuses %s", (url) => {
  expect(() => parseS3Url(url)).toThrow(/^(?!.*hidden).*(must be s3:|cannot have)/);
});
