// Workers read the input where it lies.
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { randomStream } from "@greedi/core";
import { openDataset } from "@greedi/formats";
import { canMapFiles } from "@greedi/kernels";
import { runEmbedded } from "@greedi/mapreduce";
import { openS3 } from "@greedi/s3";
import { expect, onTestFinished, test, vi } from "vitest";
import { answerOf } from "../support/jobs.ts";
import { npyBytes, randomRows } from "../support/matrices.ts";
import { startS3 } from "../support/s3.ts";
import { useScene } from "../support/scene.ts";
import { until } from "../support/until.ts";

const scene = useScene();
const shared = join(scene.folder, "shared");
mkdirSync(shared);
const rows = randomRows(randomStream(1, "in place"), 900, 6);
const csv = `id,a,b,c,d,e,f\n${rows.map((row, i) => `r${i},${row}\n`).join("")}`;

function written(name, content, folder = shared) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const jobOn = (path) => ({
  dataset: openDataset(path),
  options: { k: 8, shards: 4, reducerSample: 200 },
  rangeBytes: 8000,
});
const embedded = async (path) => answerOf(JSON.stringify(await runEmbedded(jobOn(path))));

async function submit(tenant, path) {
  const notices = [];
  const id = await tenant.client.submit(jobOn(path), { onNotice: (text) => notices.push(text) });
  return { id, notices: notices.join("\n") };
}

const reads = (workers, id) =>
  workers.flatMap((worker) => worker.logged("input read")).filter(({ job }) => job === id);

test("workers that can all read the input do, and give the embedded answer", async () => {
  const s3 = await startS3();
  onTestFinished(() => s3.stop());
  for (const [name, value] of Object.entries(s3.env)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  const client = await openS3();
  for (const url of ["s3://data/in/x.npy", "s3://data/inner/x.npy"])
    await client.write(url, npyBytes(rows));
  const tenant = await scene.tenant();
  const flags = ["--read-from", shared, "--read-from", "s3://data/in"];
  const workers = await Promise.all([tenant.worker(flags), tenant.worker(flags)]);
  const monitor = await tenant.redis.monitor();
  onTestFinished(() => monitor.disconnect());
  let commands = "";
  monitor.on("monitor", (_, args) => (commands += args.join(" ")));

  const ids = [];
  const expectRead = async (path, isInPlace) => {
    const { id, notices } = await submit(tenant, path);
    expect(await tenant.answer(id)).toEqual(await embedded(path));
    expect(reads(workers, id).some(({ task }) => task.startsWith("key"))).toBe(isInPlace);
    ids.push(id);
    return notices;
  };
  await expectRead(written("x.npy", npyBytes(rows)), true);
  await expectRead(written("x.csv", csv), true);
  await expectRead(written("late-comment.csv", `${csv}# the end\n`), true);
  await expectRead("s3://data/in/x.npy", true);
  await expectRead("s3://data/inner/x.npy", false);
  const outside = written("outside.npy", npyBytes(rows), scene.folder);
  await expectRead(`${shared}/../outside.npy`, false);
  symlinkSync(outside, join(shared, "link.npy"));
  expect(await expectRead(join(shared, "link.npy"), false)).toMatch(/uploading .* leads out/);

  await expect(submit(tenant, written("bad.csv", `${csv}r900,1,2,x,4,5,6\n`))).rejects.toThrow(
    /bad.csv, line 902, column "c": "x" is not a number/,
  );
  const uploaded = await tenant.submit([join(shared, "x.npy"), "-k", "3", "--upload"]);
  await tenant.answer(uploaded);
  expect(reads(workers, uploaded)).toEqual([]);

  expect(await tenant.strayKeys(...ids, uploaded)).toEqual([]);
  const seen = commands + workers.map(({ stderr }) => stderr).join("");
  expect(seen).toContain("s3://data/in/x.npy");
  for (const secret of [s3.env.AWS_ACCESS_KEY_ID, s3.env.AWS_SECRET_ACCESS_KEY])
    expect(seen).not.toContain(secret);
});

test("a worker that may not read the file declines, and a file that changes fails its job", async () => {
  const tenant = await scene.tenant();
  const mapper = await tenant.worker(["--read-from", shared, "--role", "mapper"]);
  const path = written("changing.npy", npyBytes(rows));
  const expected = await embedded(path);
  const { id, notices } = await submit(tenant, path);
  await tenant.reaches(id, ({ stage }) => stage === "reduce");
  const reducer = await tenant.worker(["--role", "reducer"]);
  if (!canMapFiles()) {
    // The workers have copied the rows, and need the file no more.
    expect(await tenant.answer(id)).toEqual(expected);
    return;
  }
  expect(notices).toMatch(/changing.npy in place/);
  const { cause } = await until("a decline", () => reducer.logged("job declined")[0]);
  expect(cause).toMatch(/changing.npy in place: .*--read-from/);
  await tenant.client.cancel(id);

  const other = await submit(tenant, written("other.npy", npyBytes(rows)));
  expect(reads([mapper], other.id)).toEqual([]);

  written("changing.npy", npyBytes(rows.toReversed()));
  await tenant.worker(["--read-from", shared, "--role", "reducer"]);
  await tenant.client.retry(id);
  expect(await tenant.failure(id)).toMatch(/changing.npy: the file changed while it was in use/);
  expect(await tenant.answer(other.id)).toEqual(expected);
});

test("a worker refuses a --read-from that is no folder", async () => {
  const tenant = await scene.tenant();
  const { code, stderr } = await tenant.run("worker", "--read-from", join(shared, "none"));
  expect([code, stderr]).toEqual([2, expect.stringMatching(/none: there is no such folder/)]);
});
