import { expect, test } from "vitest";
import { Workspace } from "./workspace.ts";

const work = new Workspace();
work.write("points.csv", "x,y,people\n0,1,5\n1,3,1\n4,2,2\n9,9,7\n8,5,1\n3,7,3\n");

test.for([
  "--objective graph-cut --initial 0",
  "--objective log-det --noise 0.2",
  "--mix saturated-coverage=2,exemplar=1 --saturation 0.4",
  "--metric euclidean --scores people",
])("evaluate scores a result of %s as select did", async (flags) => {
  await work.run(`greedi select points.csv --columns x,y -k 4 ${flags} --json > saved.json`);
  const { value, parameters } = JSON.parse(work.read("saved.json"));
  const again = await work.json("greedi evaluate points.csv --columns x,y --selection saved.json");
  expect(again).toMatchObject({ value: expect.closeTo(value, 9), parameters, warnings: [] });
});

test("a result that is scored on other features gets a warning, which --strict makes a refusal", async () => {
  await work.run("greedi select points.csv --columns x,y -k 2 --json > plain.json");
  const command = "greedi evaluate points.csv --columns x --selection plain.json --quiet";
  expect(await work.sh(command)).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/^greedi: warning: the picks have a loss of .*--columns/),
  });
  expect(await work.sh(`${command} --strict`)).toMatchObject({ code: 2, stdout: "" });
});
