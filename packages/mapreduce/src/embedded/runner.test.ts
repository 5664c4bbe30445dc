import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { randomStream } from "@greedi/core";
import { afterEach, describe, expect, test, vi } from "vitest";
import { assignRows, evaluateEmbedded, planJob, prepareJob, runEmbedded } from "../index.ts";

/** The same rows however they are batched and typed. */
function cloud(count, width, { batch = 1000, type = Float32Array } = {}) {
  return {
    name: "cloud",
    async *read() {
      const random = randomStream(1, "cloud");
      for (let start = 0; start < count; start += batch) {
        const rows = Math.min(batch, count - start);
        const values = new type(rows * width);
        for (let i = 0; i < values.length; i++) values[i] = Math.fround(random());
        const ids = Array.from({ length: rows }, (_, row) => `row ${start + row}`);
        yield { rows: { kind: "dense", count: rows, width, values }, columns: [], ids };
      }
    },
  };
}

const answerOf = ({ value, loss, selected, shards }) => ({ value, loss, selected, shards });
const run = async (dataset, options, hooks) =>
  answerOf(await runEmbedded({ dataset, options }, hooks));

afterEach(() => vi.unstubAllEnvs());

test("the answer depends on neither threads, batches nor the values' type", async () => {
  const options = { k: 30, shards: 5, reducerSample: 2500, normalize: "standardize" };
  const expected = await run(cloud(6000, 90), options, { threads: 1 });
  expect(await run(cloud(6000, 90), options, { threads: 3 })).toEqual(expected);
  expect(await run(cloud(6000, 90, { batch: 77, type: Float64Array }), options)).toEqual(expected);
  expect((await run(cloud(6000, 90), { ...options, seed: 1 })).selected).not.toEqual(
    expected.selected,
  );
});

test("ids follow their rows across blobs", async () => {
  const { selected } = await run(cloud(40_000, 2, { batch: 999 }), {
    k: 200,
    objective: "feature-based",
  });
  expect(Math.max(...selected.map(({ index }) => index))).toBeGreaterThan(32_768);
  expect(selected.map(({ id }) => id)).toEqual(selected.map(({ index }) => `row ${index}`));
});

test("assignments agree with the result's loss and cluster sizes", async () => {
  const job = { dataset: cloud(2500, 5), options: { k: 7, shards: 2, metric: "euclidean" } };
  const { selected, loss } = await runEmbedded(job);
  const nearest = [];
  let distance = 0;
  for await (const chunk of assignRows(
    job,
    selected.map(({ index }) => index),
  )) {
    expect(chunk.start).toBe(nearest.length);
    nearest.push(...chunk.nearest);
    distance = chunk.distance.reduce((total, each) => total + each, distance);
  }
  expect(distance / 2500).toBeCloseTo(loss, 12);
  for (const { index, clusterSize } of selected)
    expect(nearest.filter((pick) => pick === index)).toHaveLength(clusterSize);
});

describe("an input too large to keep in memory", () => {
  const large = cloud(30_000, 1000);
  const options = { k: 2, objective: "feature-based", certify: false };

  test("gives the answer of one machine, and leaves no file", async () => {
    const folder = mkdtempSync(join(tmpdir(), "spool-test-"));
    vi.stubEnv("TMPDIR", folder);
    const exact = await run(large, { ...options, exact: true });
    expect(exact.shards).toBeGreaterThan(1);
    expect(exact.selected).toEqual(
      (await run(large, { ...options, algorithm: "greedy" })).selected,
    );
    expect(readdirSync(folder)).toEqual([]);
    rmSync(folder, { recursive: true });
  });

  test.each(["dataset", "represent"])(
    "keeps every row of a %s whose buffers are used again and again",
    async (role) => {
      const [count, width, batch] = [24_000, 4096, 250];
      const heightOf = (row) => 0.5 + ((row * 7919) % count);
      const diagonal = (rows) => ({
        name: "diagonal",
        async *read() {
          for (let start = 0; start < rows; start += batch) {
            const values = new Float32Array(batch * width);
            for (let row = 0; row < batch; row++)
              values.fill(heightOf(start + row), row * width, (row + 1) * width);
            yield { rows: { kind: "dense", count: batch, width, values }, columns: [] };
          }
        },
      });
      const picks = [0, 2, 249];
      const job = { dataset: diagonal(batch), [role]: diagonal(count), options: {} };
      const [{ loss }] = (await evaluateEmbedded(job, [picks])).evaluations;
      let total = 0;
      for (let row = 0; row < count; row++)
        total += Math.min(...picks.map((p) => (heightOf(row) - heightOf(p)) ** 2));
      expect(loss / ((width * total) / count)).toBeCloseTo(1, 12);
    },
  );

  test("names the folder that it cannot spool to", async () => {
    vi.stubEnv("TMPDIR", "/no/such/folder");
    await expect(run(large, options)).rejects.toThrow(/cannot spool to \/no\/such\/folder.*TMPDIR/);
  });
});

describe("a job that cannot fit", () => {
  const dataset = cloud(4000, 100);
  const memory = 2 ** 21;

  test.each([
    [{ k: 5, algorithm: "greedy" }, /leave out --algorithm greedy/],
    [{ k: 5, shards: 2 }, /give --shards \d+/],
    [{ k: 900 }, /a reducer with 1800 candidates/],
    [{ k: 5, reducerSample: 3000 }, /lower --reducer-sample/],
    [{ objective: "log-det", target: 0.5 }, /give -k in place of --target/],
  ])(
    "is refused before anything is stored, with a size that mends it: %j",
    async (options, advice) => {
      const store = { get: vi.fn(), put: vi.fn() };
      const { message } = await prepareJob(
        { dataset, options: { ...options, memory } },
        store,
      ).catch((error) => error);
      expect(message).toMatch(advice);
      expect(store.put).not.toHaveBeenCalled();
      const enough = Number(message.match(/--memory (\d+)MiB/)[1]) * 2 ** 20;
      expect(
        (await planJob({ dataset, options: { ...options, memory: enough } })).taskBytes,
      ).toBeLessThanOrEqual(enough);
    },
  );

  test("gets more shards and a tree when it may", async () => {
    const job = { dataset, options: { k: 100, memory } };
    const plan = await planJob(job);
    const { shards, rounds, selected } = await runEmbedded(job);
    expect(shards).toBe(plan.shards);
    expect(plan.treeDepth).toBeGreaterThan(1);
    expect(rounds.filter(({ name }) => name === "combine")).toHaveLength(plan.treeDepth - 1);
    expect(selected).toHaveLength(100);
  });
});

test.each(["read", "key", "map", "score"])(
  "aborting during %s rejects with the reason",
  async (when) => {
    const controller = new AbortController();
    const reason = new Error("enough");
    const onProgress = ({ stage }) => stage === when && controller.abort(reason);
    await expect(
      run(cloud(5000, 20), { k: 10, shards: 4 }, { signal: controller.signal, onProgress }),
    ).rejects.toBe(reason);
  },
);

test("an independence oracle's own error comes back as it is", async () => {
  const error = new Error("no graph");
  const independent = () => {
    throw error;
  };
  await expect(run(cloud(50, 2), { independent })).rejects.toBe(error);
});
