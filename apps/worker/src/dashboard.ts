import { createBullBoard } from "@bull-board/api";
import { BullMQAdapter } from "@bull-board/api/bullMQAdapter";
import { HonoAdapter } from "@bull-board/hono";
import { type ClusterOptions, openQueues } from "@greedi/cluster";
import { serveStatic } from "@hono/node-server/serve-static";
import { Hono } from "hono";
import { listen } from "./listen.ts";
import { untilSignalled } from "./signals.ts";

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[?::1\]?)$/;

/** Serves bull-board until SIGTERM or SIGINT. It has no login, so it can only look. */
export async function runDashboard(
  { host, port, ...options }: ClusterOptions & { host: string; port: number },
  onListening: (url: string) => void,
): Promise<void> {
  const signalled = untilSignalled();
  const { queues, close } = await openQueues(options);
  try {
    const serverAdapter = new HonoAdapter(serveStatic);
    createBullBoard({
      queues: queues.map((queue) => new BullMQAdapter(queue, { readOnlyMode: true })),
      serverAdapter,
      options: { uiConfig: { boardTitle: "greedi" } },
    });
    const app = new Hono()
      .use(async (context, next) => {
        // A web page can point a name of its own at 127.0.0.1, and would then be able to read the queues.
        const isForeign = LOOPBACK.test(host) && !LOOPBACK.test(new URL(context.req.url).hostname);
        if (isForeign) return context.text("Open the dashboard as localhost.", 403);
        return ["GET", "HEAD"].includes(context.req.method)
          ? next()
          : context.text("The dashboard is read-only.", 405);
      })
      .route("/", serverAdapter.registerPlugin());
    const listener = await listen(app, host, port);
    onListening(listener.url);
    await signalled;
    listener.close();
  } finally {
    close();
  }
}
