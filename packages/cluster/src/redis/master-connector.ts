// After a FAILOVER without Sentinel, the address that the user gave leads to a replica. A replica
// names its master, so a connection that is made anew goes on to that address. Every later
// connection starts from the user's address again, in case the roles or the DNS have changed.
import { connect as connectPlain, type Socket } from "node:net";
import { type ConnectionOptions, connect as connectSecure } from "node:tls";
import { AbstractConnector } from "ioredis";

interface Endpoint {
  host: string;
  port: number;
}

type Options = Endpoint & { tls?: ConnectionOptions; disconnectTimeout: number };

export class MasterConnector extends AbstractConnector {
  private readonly given: Endpoint;
  private readonly tls: ConnectionOptions | undefined;
  /** The master that a replica last named. */
  private named?: Endpoint;
  private triesNamed = false;
  private isFirst = true;

  constructor(options: unknown) {
    const { host, port, tls, disconnectTimeout } = options as Options;
    super(disconnectTimeout);
    this.given = { host, port };
    this.tls = tls;
  }

  /** The two addresses take turns, since either may be down. */
  async connect(): Promise<Socket> {
    const endpoint = (this.triesNamed && this.named) || this.given;
    this.triesNamed = !this.triesNamed;
    this.connecting = true;
    const socket = this.tls ? connectSecure({ ...endpoint, ...this.tls }) : connectPlain(endpoint);
    this.stream = socket.once("error", (error) => {
      this.firstError = error;
    });
    return socket;
  }

  /** The first connection stays with a replica, so that a wrong address can be refused. */
  override check(info: Record<string, string>): boolean {
    const isAccepted = this.isFirst || info.role !== "slave";
    this.isFirst = false;
    this.triesNamed = !isAccepted;
    if (!isAccepted) this.named = { host: info.master_host, port: Number(info.master_port) };
    return isAccepted;
  }
}
