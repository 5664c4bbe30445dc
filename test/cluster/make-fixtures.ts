// Dumps a finished and a half-done job of the current format version into fixtures/.
//   npm run build && npx tsx test/cluster/make-fixtures.ts
// Run it when a format version is released. It overwrites nothing: released fixtures stand for
// users' stored jobs.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { FORMAT_VERSION } from "../../packages/cluster/src/common/version.ts";
import { dump } from "../support/dump.ts";
import { embeddedAnswer, writePoints } from "../support/jobs.ts";
import { startRedis } from "../support/redis.ts";
import { Tenant } from "../support/tenant.ts";

const FIXTURES = new URL("fixtures/", import.meta.url);

async function finish(tenant: Tenant, id: string): Promise<void> {
  const worker = await tenant.worker();
  await tenant.answer(id);
  await tenant.strayKeys(id);
  await worker.stop("SIGTERM");
}

/** Stops at the mappers' second round: each role's worker goes as far as it can alone. */
async function halfFinish(tenant: Tenant, id: string): Promise<void> {
  for (const [place, role] of ["mapper", "reducer"].entries()) {
    const worker = await tenant.worker(["--role", role]);
    await tenant.reaches(id, ({ round }) => round > place + 1);
    await worker.stop("SIGTERM");
  }
}

mkdirSync(FIXTURES, { recursive: true });
const folder = mkdtempSync(join(tmpdir(), "greedi-fixtures-"));
// A relative name keeps this machine's paths out of the dump.
process.chdir(folder);
const job = [
  basename(writePoints(folder, 90, 3)),
  "-k",
  "4",
  "--shards",
  "3",
  "--exact",
  "--certify",
];

for (const [name, advance] of Object.entries({ finished: finish, "half-done": halfFinish })) {
  const prefix = `v${FORMAT_VERSION}-${name}`;
  const redis = await startRedis();
  const tenant = await Tenant.open(redis.url, prefix);
  try {
    const id = await tenant.submit(job);
    await advance(tenant, id);
    const { workers: _, ...status } = await tenant.client.status(id);
    const fixture = {
      prefix,
      id,
      status,
      answer: await embeddedAnswer(job),
      keys: await dump(tenant.redis),
    };
    writeFileSync(new URL(`${prefix}.json`, FIXTURES), `${JSON.stringify(fixture, null, 1)}\n`, {
      flag: "wx",
    });
  } finally {
    await tenant.close();
    await redis.stop();
  }
}
rmSync(folder, { recursive: true });
