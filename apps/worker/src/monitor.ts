import type { RunningWorker, WorkerOptions } from "@greedi/cluster";
import { Hono } from "hono";
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import { type Listener, listen } from "./listen.ts";

export interface Monitor extends Listener {
  onTaskEnd: NonNullable<WorkerOptions["onTaskEnd"]>;
}

/** Serves `/health` and Prometheus' `/metrics`. `worker` gives undefined until it has started. */
export async function startMonitor(
  host: string,
  port: number,
  worker: () => RunningWorker | undefined,
): Promise<Monitor> {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });
  const tasks = new Counter({
    name: "greedi_tasks_total",
    help: "Tasks that ended on this worker",
    labelNames: ["role", "status"],
    registers,
  });
  const durations = new Histogram({
    name: "greedi_task_seconds",
    help: "How long completed tasks took",
    labelNames: ["role"],
    buckets: [0.01, 0.1, 1, 10, 60, 600, 3600],
    registers,
  });
  const active = new Gauge({
    name: "greedi_tasks_active",
    help: "Tasks running on this worker",
    registers,
  });
  const waiting = new Gauge({
    name: "greedi_tasks_waiting",
    help: "Tasks waiting for any worker",
    labelNames: ["role"],
    registers,
  });

  const app = new Hono()
    .get("/health", (context) => {
      const running = worker();
      const trouble = running ? running.trouble() : "not connected to Redis";
      return trouble ? context.json({ status: trouble }, 503) : context.json({ status: "ok" });
    })
    .get("/metrics", async (context) => {
      // While Redis is out of reach the backlog is unknown, and so is left out.
      const backlog = await worker()
        ?.backlog()
        .catch(() => undefined);
      waiting.reset();
      for (const [role, count] of Object.entries(backlog ?? {})) waiting.set({ role }, count);
      active.set(worker()?.activeTasks() ?? 0);
      return context.body(await registry.metrics(), 200, { "Content-Type": registry.contentType });
    });

  return {
    ...(await listen(app, host, port)),
    onTaskEnd(role, status, seconds) {
      tasks.inc({ role, status });
      if (status === "completed") durations.observe({ role }, seconds);
    },
  };
}
