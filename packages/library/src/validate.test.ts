import { UsageError } from "@greedi/core";
import { expect, test } from "vitest";
import { describeJob } from "./job.ts";
import { validate, validateConnection, validateSelection } from "./validate.ts";

test.for([
  [{ k: 0 }, "k takes a whole number, 1 or more, or a share such as 10%, not 0"],
  [{ k: 2.5 }, "k takes a whole number, 1 or more, or a share such as 10%, not 2.5"],
  [{ k: "3" }, "k takes a whole number, 1 or more, or a share such as 10%, not '3'"],
  [{ k: null }, "k takes a whole number, 1 or more, or a share such as 10%, not null"],
  [{ seed: 2 ** 53 }, "seed takes a whole number, 0 or more"],
  [{ lambda: Number.NaN }, "lambda takes a number, 0 or more, not NaN"],
  [{ noise: Number.POSITIVE_INFINITY }, "noise takes a number above 0, not Infinity"],
  [{ epsilon: 1 }, "epsilon takes a number above 0 and below 1, not 1"],
  [{ target: 90 }, "target takes a number above 0 and at most 1, not 90"],
  [
    { metric: "l2" },
    "metric takes one of sqeuclidean, euclidean, cosine, haversine, jaccard, precomputed, distances, not 'l2'",
  ],
  [{ mix: {} }, "mix takes objectives with weights above 0"],
  [{ mix: { coverage: -1 } }, "not { coverage: -1 }"],
  [{ initial: [4, -1] }, "not -1"],
  [
    {
      quotas: [
        { column: "a", limit: 1 },
        { column: "b", limit: 0.5 },
      ],
    },
    "not { column: 'b', limit: 0.5 }",
  ],
  [{ budgets: { price: 3 } }, "budgets takes"],
  [{ partition: { column: "" } }, "partition takes"],
  [{ delimiter: ";;" }, "delimiter takes one character, tab or space"],
  [{ plugins: [{ kind: "objective" }] }, "plugins takes a list of paths to modules"],
  [{ signal: new AbortController() }, "signal takes an AbortSignal"],
  [{ shard: 3 }, "there is no option 'shard'"],
  [{ constructor: 1 }, "there is no option 'constructor'"],
  [10, "the options must be an object, not number"],
  [undefined, "the options must be an object, not undefined"],
])("%o is refused", ([options, message]) => {
  expect(() => validate(options)).toThrow(UsageError);
  expect(() => validate(options)).toThrow(message);
});

test("the ends of each range are allowed, and undefined is as good as absent", () => {
  const options = {
    k: 1,
    seed: 0,
    lambda: 0,
    target: 1,
    reducerSample: 0,
    initial: [],
    refine: false,
  };
  expect(validate({ ...options, metric: undefined })).toStrictEqual(options);
});

test("a selection may be a typed array", () => {
  expect(validateSelection(Uint32Array.of(3, 1), "selection")).toEqual([3, 1]);
  expect(() => validateSelection([{ index: 3 }], "selection")).toThrow("not { index: 3 }");
});

test("a refused connection keeps its password to itself", () => {
  const url = "redis://:hunter2@127.0.0.1";
  for (const options of [
    url,
    { redis: new URL(url) },
    { redis: { password: "hunter2" } },
    { url },
  ]) {
    expect(() => validateConnection(options)).toThrow(/^(?!.*hunter2)/);
  }
});

test.for([
  [42, {}, "the input takes a path, a list of paths, or elements in memory, not 42"],
  [["a.csv", 7], {}, "the input takes"],
  ["a.csv", { ids: ["x"] }, "for a file, use idColumn"],
  ["a.csv", { attributes: { price: [1] } }, "attributes and itemWeights are paths too"],
  [[[1]], { attributes: "a.csv" }, "objects, not paths"],
  [[[1]], { columns: ["x"] }, "columns is for files"],
])("the input %o with %o is refused", ([input, options, message]) => {
  expect(() => describeJob(input, options)).toThrow(message);
});
