// The queue depth, for an autoscaler. Workers report it too, but each of them reports all of it,
// and a fleet that has scaled to zero reports nothing.
import type { Backlog } from "@greedi/cluster";
import { Hono } from "hono";
import { Gauge, Registry } from "prom-client";
import { promptly } from "./patience.ts";

interface Counts {
  waiting: number;
  active: number;
  total: number;
}

/** The tasks of each role, and of both together. */
export type QueueDepth = Counts & { mapper: Counts; reducer: Counts };

function countsOf(waiting: number, active: number): Counts {
  return { waiting, active, total: waiting + active };
}

export function queueDepth(backlog: Backlog): QueueDepth {
  const [mapper, reducer] = [backlog.mapper, backlog.reducer].map(({ waiting, active }) =>
    countsOf(waiting, active),
  );
  const both = countsOf(mapper.waiting + reducer.waiting, mapper.active + reducer.active);
  return { ...both, mapper, reducer };
}

export function depthRoutes(depth: () => Promise<QueueDepth>): Hono {
  const registry = new Registry();
  const tasks = new Gauge({
    name: "greedi_queue_tasks",
    help: "Tasks in the whole cluster that wait for a worker, or that a worker holds",
    labelNames: ["role", "state"],
    registers: [registry],
  });
  return (
    new Hono()
      .get("/queue-depth", async (context) => context.json(await promptly(depth())))
      .get("/metrics", async (context) => {
        const counts = await promptly(depth());
        for (const role of ["mapper", "reducer"] as const) {
          for (const state of ["waiting", "active"] as const)
            tasks.set({ role, state }, counts[role][state]);
        }
        const headers = { "Content-Type": registry.contentType };
        return context.body(await registry.metrics(), 200, headers);
      })
      // A depth of zero would make an autoscaler stop every worker.
      .onError((_, context) => context.text("The queue depth is unknown: Redis gave none.", 503))
  );
}
