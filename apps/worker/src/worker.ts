import { totalmem } from "node:os";
import { type RunningWorker, startWorker, type WorkerOptions } from "@greedi/cluster";
import { destination, type Logger, pino } from "pino";
import { untilSignalled } from "./signals.ts";

/** How long a worker that has stopped waits for what is still under way. */
const LINGER_MS = 2000;

export interface WorkerConfig extends Omit<WorkerOptions, "log" | "onTaskEnd" | "memory"> {
  /** Default: the container's limit, or else the machine's memory. */
  memory?: number;
  logLevel: string;
  /** Where to serve health and metrics. Without a port they are not served. */
  host: string;
  port?: number;
}

/**
 * A read from a dead mount never returns, and even `process.exit` waits for it. Only a signal ends
 * such a process, and by now no handler is left to catch it.
 */
function endIfLingering(signal: NodeJS.Signals, log: Logger): void {
  setTimeout(() => {
    log.warn("a read, a write or a connection still hangs; ending by the signal");
    process.kill(process.pid, signal);
  }, LINGER_MS).unref();
}

/** Serves the queues until SIGTERM or SIGINT, and logs to stderr. */
export async function runWorker({ logLevel, host, port, ...options }: WorkerConfig): Promise<void> {
  const log = pino({ level: logLevel }, destination({ dest: 2, sync: true }));
  const signalled = untilSignalled();
  const memory = options.memory ?? Math.min(totalmem(), process.constrainedMemory() || Infinity);
  let worker: RunningWorker | undefined;
  const monitor =
    port === undefined
      ? undefined
      : await (await import("./monitor.ts")).startMonitor(host, port, () => worker);
  try {
    worker = await startWorker({ ...options, memory, log, onTaskEnd: monitor?.onTaskEnd });
    if (monitor) log.info({ url: monitor.url }, "serving /health and /metrics");
    const signal = await signalled;
    log.info({ signal }, "stopping");
    await worker.stop();
    log.info("stopped");
    endIfLingering(signal, log);
  } finally {
    monitor?.close();
  }
}
