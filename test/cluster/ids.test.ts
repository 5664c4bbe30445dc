import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { greedi } from "../support/greedi.ts";
import { useScene } from "../support/scene.ts";

const scene = useScene();

/** Three points around each of these places, of which the middle one is the best pick. */
function pool(name: string, places: Record<string, number>): string {
  const rows = Object.entries(places).flatMap(([place, x]) =>
    [1, 2, 3].map((i) => `${place}${i},${x + i / 2}\n`),
  );
  return saved(name, `doc,x\n${rows.join("")}`);
}

function saved(name: string, content: string): string {
  writeFileSync(join(scene.folder, name), content);
  return join(scene.folder, name);
}

test("batches chain by id from one runner to the other, while the pool grows", async () => {
  const tenant = await scene.tenant();
  await tenant.worker();
  const second = pool("week2.csv", { b: 100, a: 0 });
  const first = saved("first.csv", "index,doc\n1,a2\n");
  const id = await tenant.submit([second, "-k", "1", "--initial", first]);
  const assignments = join(scene.folder, "nearest.csv");
  const { stdout } = await tenant.run(
    "result",
    id,
    second,
    "--wait",
    "--json",
    "--assignments",
    assignments,
  );
  expect(JSON.parse(stdout)).toMatchObject({
    idColumn: "doc",
    initial: [4],
    initialIds: ["a2"],
    selected: [{ id: "b2" }],
  });
  expect(readFileSync(assignments, "utf8")).toContain("\n3,a1,4,a2,0.25\n");

  const third = pool("week3.csv", { a: 0, c: 40, b: 100 });
  const next = await greedi([
    "select",
    third,
    "-k",
    "1",
    "--json",
    "--initial",
    saved("second.json", stdout),
  ]);
  expect(JSON.parse(next.stdout)).toMatchObject({
    initial: [1, 7],
    initialIds: ["a2", "b2"],
    selected: [{ id: "c2" }],
    warnings: [],
  });
});
