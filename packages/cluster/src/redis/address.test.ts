import { expect, test } from "vitest";
import { parseAddress } from "./address.ts";

test.each([
  ["redis://cache", { host: "cache", port: 6379, db: 0, tls: undefined, password: undefined }],
  ["redis://[::1]:7000/2", { host: "::1", port: 7000, db: 2 }],
  ["redis://:p%40ss@cache/", { username: undefined, password: "p@ss", db: 0 }],
  ["redis://team:p@s/s:#?@cache", { host: "cache", username: "team", password: "p@s/s:#?" }],
  ["rediss://cache", { tls: { servername: "cache" } }],
  ["rediss://10.0.0.1", { tls: { servername: undefined } }],
  [
    "rediss+sentinel://:one@a,b:5000/main/1?sentinelPassword=two",
    {
      sentinels: [
        { host: "a", port: 26379 },
        { host: "b", port: 5000 },
      ],
      name: "main",
      db: 1,
      password: "one",
      sentinelPassword: "two",
      enableTLSForSentinelMode: true,
    },
  ],
])("%s", (url, options) => {
  expect(parseAddress(url).options).toMatchObject(options);
});

test("the URL's password comes before the fallback", () => {
  expect(parseAddress("redis://:own@cache", "other").options.password).toBe("own");
  expect(parseAddress("redis://team@cache", "other").options).toMatchObject({
    username: "team",
    password: "other",
  });
});

test("the label holds no credentials", () => {
  expect(parseAddress("redis://team:s3@cret@cache:1/2").label).toBe("redis://cache:1/2");
  expect(parseAddress("redis+sentinel://a/main?sentinelPassword=s3cret").label).toBe(
    "redis+sentinel://a/main",
  );
});

test.each([
  "",
  "cache:6379",
  "http://:s3cret@cache",
  "redis://team:s3cret",
  "redis://:s3cret%@cache",
  "redis://:s3cret@cache:99999",
  "redis://cache/s3cret",
  "redis://cache?password=s3cret",
  "redis+sentinel://:s3cret@a",
  "redis+sentinel://a/main?password=s3cret",
  "redis+sentinel://a/main?sentinelPassword=x@s3cret",
])("%j is refused, and not quoted", (url) => {
  expect(() => parseAddress(url)).toThrow(/^the Redis URL is not valid(?!.*s3cret)/);
});
