// What an operator uses: the list of jobs, their removal and the dashboard.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { connectCluster } from "@greedi/library";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { findChromium } from "../report/browser.ts";
import { runInProcess, submitInProcess } from "../support/in-process.ts";
import { canRunRedis, lendPrivateRedis, lendTenant, useScene } from "../support/scene.ts";
import type { Tenant } from "../support/tenant.ts";

const scene = useScene();
const run = ({ prefix }, ...args) => runInProcess(scene.url(), prefix, args);
const executablePath = findChromium();
const DAY_MS = 86_400_000;
const MARKUP = `"><img src=x onerror="window.hacked = 1">&amp;`;

/** Submits a job for each name, from a file of that name, and returns their ids. */
async function submitAll(tenant: Tenant, names: string[], firstId = "a"): Promise<string[]> {
  const cluster = await connectCluster({ redis: scene.url(), prefix: tenant.prefix });
  onTestFinished(() => cluster.close());
  const folder = join(scene.folder, tenant.prefix);
  mkdirSync(folder, { recursive: true });
  const ids = [];
  for (const name of names) {
    const quoted = `"${firstId.replaceAll('"', '""')}"`;
    writeFileSync(join(folder, name), `name,x,y\nb,0,0\n${quoted},1,0\nc,2,0\n`);
    ids.push(await cluster.submit(join(folder, name), { k: 1, idColumn: "name", shards: 2 }));
  }
  return ids;
}

const recordKey = (tenant: Tenant, id: string) => `{${tenant.prefix}}:job:${id}`;
const listed = async (tenant: Tenant, filter?) =>
  (await tenant.client.jobs(filter)).map(({ id }) => id);

async function startDashboard(tenant: Tenant) {
  const dashboard = tenant.start(["dashboard", "--port", "0"]);
  const [url] = await dashboard.says(/http:\/\/127\.0\.0\.1:\d+/);
  return { dashboard, url };
}

test("jobs are filtered and paged", async () => {
  const tenant = await scene.tenant();
  const [a, b, c, d] = await submitAll(tenant, ["may-1.csv", "june.csv", "may-2.csv", "may-3.csv"]);
  await tenant.client.cancel(c);
  expect(await listed(tenant)).toEqual([a, b, c, d]);
  expect(await listed(tenant, { states: ["cancelled", "failed"] })).toEqual([c]);
  expect(await listed(tenant, { input: "may-", offset: 1, limit: 1 })).toEqual([c]);
  expect(await listed(tenant, { newestFirst: true, limit: 3 })).toEqual([d, c, b]);
  await expect(listed(tenant, { states: ["done"] })).rejects.toThrow(/one of uploading/);
  await expect(listed(tenant, { limit: -1 })).rejects.toThrow(/whole number/);

  const flags = ["jobs", "--state", "queued", "--limit", "2"];
  const first = await run(tenant, ...flags, "--json");
  expect(JSON.parse(first.stdout)).toMatchObject({ jobs: [{ id: a }, { id: b }], nextPage: 2 });
  expect(first.stderr).toContain("--page 2");
  const second = await run(tenant, ...flags, "--page", "2");
  expect(second.stdout.match(/^[0-9a-f]{12}/gm)).toEqual([d]);
  expect(second.stderr).not.toContain("--page");
});

test("remove takes an age, which spares active jobs, or several ids", async () => {
  const tenant = await scene.tenant();
  const [old, recent, active] = await submitAll(tenant, ["a.csv", "b.csv", "c.csv"]);
  for (const id of [old, recent]) await tenant.client.cancel(id);
  await tenant.redis.hincrby(recordKey(tenant, old), "finishedAt", -8 * DAY_MS);
  await tenant.redis.hincrby(recordKey(tenant, recent), "finishedAt", -6 * DAY_MS);
  await tenant.redis.hincrby(recordKey(tenant, active), "createdAt", -9 * DAY_MS);

  const unclear = [[], ["--older-than", "7"], [old, "--older-than", "7d"], ["--state", "queued"]];
  for (const args of unclear)
    expect((await run(tenant, "remove", ...args)).error.message).toMatch(/name the jobs|Write it/);
  expect(await run(tenant, "remove", "--older-than", "7d")).toMatchObject({
    error: undefined,
    stderr: `greedi: job ${old} was removed\n`,
  });
  expect(await listed(tenant)).toEqual([active, recent]);

  const { error } = await run(tenant, "remove", recent, old, active);
  expect(error.message).toContain(`there is no job "${old}"`);
  expect(await tenant.strayKeys()).toEqual([]);
});

test.runIf(executablePath)("the dashboard follows jobs from the queue to their end", async () => {
  const tenant = await scene.tenant();
  const [broken, whole] = await submitAll(tenant, ["broken.csv", `${MARKUP}.csv`], MARKUP);
  await tenant.redis.del(await tenant.redis.keys(`${tenant.prefix}:blob:${broken}:*`));
  const { dashboard, url } = await startDashboard(tenant);
  const args = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
  const browser = await chromium.launch({ executablePath, args });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const cells = (id: string) => page.locator("tr", { hasText: id }).locator("td").allInnerTexts();

  await page.goto(url);
  expect(await page.innerText("main")).toMatch(/4 tasks waiting[\s\S]*no worker is connected/);
  expect((await cells(whole)).slice(1, 5).map((text) => text.trim())).toEqual([
    "queued",
    expect.stringContaining(`${MARKUP}.csv`),
    "map (round 1)",
    "0 of 2 tasks",
  ]);

  // The page is not loaded again from here on.
  await tenant.worker();
  await page.locator(".completed").waitFor();
  await page.locator(".failed").waitFor();
  expect(await page.innerText("main")).toContain("1 worker connected");
  expect(await cells(whole)).toContain("1 pick, loss 0.666667");
  expect(await cells(broken)).toContain((await tenant.client.status(broken)).error);
  expect(await page.locator("img").count()).toBe(0);

  await page.getByRole("link", { name: "completed" }).click();
  await page.waitForURL(/state=completed/);
  expect(await page.locator("tbody .id").allInnerTexts()).toEqual([whole]);
  await page.getByRole("link", { name: whole }).click();
  expect(await page.innerText(".picks td.text")).toBe(MARKUP);
  const saved = await page.getByRole("link", { name: "JSON" }).getAttribute("href");
  expect(await (await fetch(url + saved)).json()).toEqual(await tenant.client.result(whole));
  expect((await fetch(`${url}/jobs/000000000000`)).status).toBe(404);

  await page.getByRole("link", { name: "Queues" }).click();
  await page.getByRole("link", { name: "mappers" }).first().click();
  await page.waitForURL(/queues\/queue\/mappers/);
  expect(await dashboard.stop("SIGTERM")).toBe(0);
});

test.runIf(canRunRedis("the test of the queue depth"))(
  "the dashboard serves the queue depth with no worker, and none without Redis",
  async () => {
    const redis = await lendPrivateRedis();
    const tenant = await lendTenant(redis.url);
    const [{ url }] = await Promise.all([
      startDashboard(tenant),
      submitInProcess(redis.url, tenant.prefix, scene.job),
    ]);
    expect(await (await fetch(`${url}/queue-depth`)).json()).toMatchObject({
      total: 4,
      mapper: { waiting: 4, active: 0 },
      reducer: { total: 0 },
    });
    expect(await (await fetch(`${url}/metrics`)).text()).toContain(
      'greedi_queue_tasks{role="mapper",state="waiting"} 4',
    );
    await redis.kill();
    const answers = await Promise.all(
      ["", "/metrics", "/queue-depth"].map((path) => fetch(url + path)),
    );
    expect(answers.map(({ status }) => status)).toEqual([503, 503, 503]);
  },
);
