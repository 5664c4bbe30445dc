import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

export interface Link {
  /** How long the server's bytes take to reach the client. */
  lagMs?: number;
  /** The most that all clients together can send. */
  bytesPerSecond?: number;
  /** Sees what a client sends. It may cut the connection before or after the server gets it. */
  cut?: (text: string) => "before" | "after" | undefined;
  /** Changes what the server sends, as Latin-1 text. */
  rewrite?: (text: string) => string;
}

/** A bad network between clients and a server, both on the loopback. */
export class Relay {
  private readonly server = createServer((client) => this.join(client));
  private readonly sockets = new Set<Socket>();
  private readonly target: number;
  private readonly link: Link;
  /** What the server has sent while the link was stalled. */
  private stalled?: (() => void)[];
  private busyUntil = 0;

  static async start(port: number, link: Link = {}): Promise<Relay> {
    const relay = new Relay(port, link);
    await once(relay.server.listen(0, "127.0.0.1"), "listening");
    return relay;
  }

  private constructor(port: number, link: Link) {
    this.target = port;
    this.link = link;
  }

  get port(): number {
    return (this.server.address() as AddressInfo).port;
  }

  get url(): string {
    return `redis://127.0.0.1:${this.port}`;
  }

  /** Holds back what the server sends, until `resume`. */
  stall(): void {
    this.stalled ??= [];
  }

  resume(): void {
    for (const deliver of this.stalled ?? []) deliver();
    this.stalled = undefined;
  }

  /** What is still on its way is lost. */
  stop(): void {
    this.server.close();
    for (const socket of this.sockets) socket.destroy();
  }

  private join(client: Socket): void {
    const server = connect(this.target, "127.0.0.1");
    for (const socket of [client, server]) {
      this.sockets.add(socket.setNoDelay().on("error", () => {}));
      socket.on("close", () => this.sockets.delete(socket));
    }
    server.on("close", () => client.destroy());
    server.on("data", (bytes) => this.toClient(client, bytes));
    this.toServer(client, server)
      .catch(() => {})
      .finally(() => server.end());
  }

  private toClient(client: Socket, bytes: Buffer): void {
    const { lagMs, rewrite } = this.link;
    const sent = rewrite ? Buffer.from(rewrite(bytes.toString("latin1")), "latin1") : bytes;
    const deliver = (): void => void client.write(sent);
    const arrive = (): unknown => (this.stalled ? this.stalled.push(deliver) : deliver());
    if (lagMs) setTimeout(arrive, lagMs);
    else arrive();
  }

  /** Leaving the loop destroys the client's socket. */
  private async toServer(client: Socket, server: Socket): Promise<void> {
    const { bytesPerSecond, cut } = this.link;
    for await (const bytes of client) {
      if (bytesPerSecond) {
        const sendingMs = (1000 * bytes.length) / bytesPerSecond;
        this.busyUntil = Math.max(this.busyUntil, performance.now()) + sendingMs;
        await sleep(this.busyUntil - performance.now());
      }
      const when = cut?.(bytes.toString("latin1"));
      if (when !== "before") server.write(bytes);
      if (when) return;
    }
  }
}
