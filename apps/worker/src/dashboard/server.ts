import { createBullBoard } from "@bull-board/api";
import { BullMQAdapter } from "@bull-board/api/bullMQAdapter";
import { HonoAdapter } from "@bull-board/hono";
import {
  type ClusterClient,
  type ClusterOptions,
  connectCluster,
  openQueues,
} from "@greedi/cluster";
import { serveStatic } from "@hono/node-server/serve-static";
import type { Queue } from "bullmq";
import { Hono, type MiddlewareHandler } from "hono";
import { listen } from "../listen.ts";
import { untilSignalled } from "../signals.ts";
import { depthRoutes, type QueueDepth, queueDepth } from "./depth.ts";
import { pageRoutes } from "./routes.ts";

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[?::1\]?)$/;
/** No page loads anything from another host, and none runs a script that is written into it. */
const CONTENT_POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:";

/** The dashboard has no login, so it can only look. */
function guard(host: string): MiddlewareHandler {
  return async (context, next) => {
    // A web page can point a name of its own at 127.0.0.1, and could then read the jobs.
    const isForeign = LOOPBACK.test(host) && !LOOPBACK.test(new URL(context.req.url).hostname);
    if (isForeign) return context.text("Open the dashboard as localhost.", 403);
    if (!["GET", "HEAD"].includes(context.req.method))
      return context.text("The dashboard is read-only.", 405);
    await next();
    context.header("Content-Security-Policy", CONTENT_POLICY);
  };
}

function bullBoard(queues: Queue[], path: string): Hono {
  const serverAdapter = new HonoAdapter(serveStatic).setBasePath(path);
  createBullBoard({
    queues: queues.map((queue) => new BullMQAdapter(queue, { readOnlyMode: true })),
    serverAdapter,
    options: { uiConfig: { boardTitle: "greedi" } },
  });
  return serverAdapter.registerPlugin();
}

/** Serves the jobs' pages, the queue depth and bull-board, until SIGTERM or SIGINT. */
export async function runDashboard(
  { host, port, ...options }: ClusterOptions & { host: string; port: number },
  onListening: (url: string) => void,
): Promise<void> {
  const signalled = untilSignalled();
  const { queues, backlog, close } = await openQueues(options);
  const depth = async (): Promise<QueueDepth> => queueDepth(await backlog());
  let client: ClusterClient | undefined;
  try {
    client = await connectCluster(options);
    const app = new Hono()
      .use(guard(host))
      .route("/", pageRoutes(client, depth))
      .route("/", depthRoutes(depth))
      .route("/queues", bullBoard(queues, "/queues"))
      // Links and scripts may use bull-board's routes at the root, where version 0.1 had them.
      .route("/", bullBoard(queues, "/"));
    const listener = await listen(app, host, port);
    onListening(listener.url);
    await signalled;
    listener.close();
  } finally {
    close();
    await client?.close();
  }
}
