// Each server's libraries load only when it runs.
import type * as Dashboard from "./dashboard/server.ts";
import type * as Worker from "./worker.ts";

export const runWorker: typeof Worker.runWorker = async (config) =>
  (await import("./worker.ts")).runWorker(config);

export const runDashboard: typeof Dashboard.runDashboard = async (options, onListening) =>
  (await import("./dashboard/server.ts")).runDashboard(options, onListening);
