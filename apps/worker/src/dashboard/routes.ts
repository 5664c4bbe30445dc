import { type ClusterClient, JOB_STATES, JobError } from "@greedi/cluster";
import { GreediError, UsageError } from "@greedi/core";
import { Hono } from "hono";
import { SCRIPT } from "./assets.ts";
import type { QueueDepth } from "./depth.ts";
import { jobPage } from "./job-page.ts";
import { errorPage } from "./layout.ts";
import { JOBS_PER_PAGE, listPage } from "./list-page.ts";
import { Outcomes } from "./outcomes.ts";
import { promptly } from "./patience.ts";

/** The list of jobs, and a page for each of them. */
export function pageRoutes(client: ClusterClient, depth: () => Promise<QueueDepth>): Hono {
  const outcomes = new Outcomes(client);
  return new Hono()
    .get("/", async (context) => {
      const state = JOB_STATES.find((name) => name === context.req.query("state"));
      const page = Number(/^[1-9]\d{0,8}$/.exec(context.req.query("page") ?? "")?.[0] ?? 1);
      // One job more than the page holds tells whether there is another page.
      const range = { offset: (page - 1) * JOBS_PER_PAGE, limit: JOBS_PER_PAGE + 1 };
      const listed = client.jobs({ states: state && [state], newestFirst: true, ...range });
      const [found, tasks] = await promptly(Promise.all([listed, depth()]));
      const rows = await outcomes.of(found.slice(0, JOBS_PER_PAGE));
      const hasMore = found.length > JOBS_PER_PAGE;
      return context.html(listPage({ rows, tasks, state, page, hasMore }));
    })
    .get("/jobs/:id", async (context) => {
      const job = await promptly(client.status(context.req.param("id")));
      const result = job.state === "completed" ? await promptly(client.result(job.id)) : undefined;
      return context.html(jobPage(job, result));
    })
    .get("/jobs/:id/result.json", async (context) =>
      context.json(await promptly(client.result(context.req.param("id")))),
    )
    .get("/dashboard.js", (context) =>
      context.body(SCRIPT, 200, { "Content-Type": "text/javascript" }),
    )
    .onError((error, context) => {
      const isAbsent = error instanceof UsageError || error instanceof JobError;
      // Only greedi's own messages are known to hold no secret.
      const cause = error instanceof GreediError ? error.message : "Redis gave no answer";
      return context.html(errorPage(cause), isAbsent ? 404 : 503);
    });
}
