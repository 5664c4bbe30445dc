import { once } from "node:events";
import { createServer } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import { GreediError } from "@greedi/core";
import { getRequestListener } from "@hono/node-server";
import type { Hono } from "hono";

export interface Listener {
  url: string;
  close(): void;
}

/** Port 0 takes any free port. */
export async function listen(app: Hono, host: string, port: number): Promise<Listener> {
  const server = createServer(getRequestListener(app.fetch)).listen(port, host);
  await once(server, "listening").catch((error: NodeJS.ErrnoException) => {
    const cause =
      error.code === "EADDRINUSE" ? "it is in use; choose another with --port" : error.message;
    throw new GreediError(`cannot listen on port ${port} of ${host}: ${cause}`);
  });
  return {
    url: `http://${isIPv6(host) ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    close: () => server.close().closeAllConnections(),
  };
}
