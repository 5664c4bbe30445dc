import { parseNumber as numeric } from "@greedi/core";
import { OPTIONS } from "@greedi/library/internal";
import { expect, test } from "vitest";
import { indicesOrPath } from "./values.ts";

const [list, mix, partition, size] = ["columns", "mix", "partition", "memory"].map(
  (name) => OPTIONS[name].type.fromText,
);
const quota = (text) => OPTIONS.quotas.type.fromText(text)[0];
const budget = (text) => OPTIONS.budgets.type.fromText(text)[0];

test.for([
  [numeric, "1e3", 1000],
  [numeric, "-.5", -0.5],
  [numeric, "", ""],
  [numeric, "0x10", "0x10"],
  [numeric, "10k", "10k"],
  [list, "a, b", ["a", "b"]],
  [quota, "state=2", { column: "state", limit: 2 }],
  [quota, "slot:09:30=a=0", { column: "slot", value: "09:30=a", limit: 0 }],
  [quota, "state:=1", { column: "state", value: "", limit: 1 }],
  [budget, "cost:eur=12.5", { column: "cost:eur", limit: 12.5 }],
  [mix, "coverage=1, log-det=0.5", { coverage: 1, "log-det": 0.5 }],
  [partition, "column:site", { column: "site" }],
  [size, "512M", 2 ** 29],
  [size, "1.5 GiB", 3 * 2 ** 29],
  [size, "2gb", 2 ** 31],
  [size, "4096", 4096],
  [indicesOrPath, "7", [7]],
  [indicesOrPath, "3, 1,", [3, 1]],
  [indicesOrPath, "2024.json", "2024.json"],
])("case %#: the text becomes its value", ([parse, text, value]) => {
  expect(parse(text)).toEqual(value);
});

test.for([
  [quota, "state"],
  [quota, "=3"],
  [budget, "price=cheap"],
  [mix, "coverage"],
  [mix, "coverage=1,coverage=2"],
  [size, "lots"],
  [size, "-1G"],
])("case %#: malformed text is refused with the right form", ([parse, text]) => {
  expect(() => parse(text)).toThrow(/Write it as|once/);
});
