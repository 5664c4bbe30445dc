import { type RunningWorker, startWorker, type WorkerOptions } from "@greedi/cluster";
import { destination, pino } from "pino";
import { untilSignalled } from "./signals.ts";

export interface WorkerConfig extends Omit<WorkerOptions, "log" | "onTaskEnd"> {
  logLevel: string;
  /** Where to serve health and metrics. Without a port they are not served. */
  host: string;
  port?: number;
}

/** Serves the queues until SIGTERM or SIGINT, and logs to stderr. */
export async function runWorker({ logLevel, host, port, ...options }: WorkerConfig): Promise<void> {
  const log = pino({ level: logLevel }, destination({ dest: 2, sync: true }));
  const signalled = untilSignalled();
  let worker: RunningWorker | undefined;
  const monitor =
    port === undefined
      ? undefined
      : await (await import("./monitor.ts")).startMonitor(host, port, () => worker);
  try {
    worker = await startWorker({ ...options, log, onTaskEnd: monitor?.onTaskEnd });
    if (monitor) log.info({ url: monitor.url }, "serving /health and /metrics");
    log.info({ signal: await signalled }, "stopping");
    await worker.stop();
    log.info("stopped");
  } finally {
    monitor?.close();
  }
}
