import { randomBytes } from "node:crypto";
import { hostname } from "node:os";
import type { JobStatus, Role } from "../common/types.ts";
import { TenantState } from "./tenant-state.ts";

/** A worker that has not said so for this long is no longer counted as connected. */
const PRESENCE_MS = 10_000;

export interface Member {
  name: string;
  role: Role;
  threads: number;
  /** The folders and `s3://` prefixes under which it may read input. */
  readFrom: string[];
}

/** The host and the process id. Containers can share both, so a random part follows. */
export function newWorkerName(): string {
  const host = hostname().replaceAll(/[^\w.-]/g, "-");
  return `${host}/${process.pid}/${randomBytes(2).toString("hex")}`;
}

function textOf({ role, name, threads, readFrom }: Member): string {
  return [role, name, threads, ...readFrom.map(encodeURIComponent)].join(":");
}

export function serving(members: Member[], role: Role): Member[] {
  return members.filter((member) => member.role === role || member.role === "all");
}

/** Who is connected. It needs no `CLIENT LIST`, which hosted servers and ACLs often forbid. */
export class Presence extends TenantState {
  async announce(member: Member): Promise<void> {
    await this.scripts.onWorkers("heartbeat", [textOf(member), PRESENCE_MS]);
  }

  async leave(member: Member): Promise<void> {
    await this.redis.zrem(this.keys.workers, textOf(member));
  }

  async members(): Promise<Member[]> {
    return (await this.scripts.onWorkers<string[]>("living")).map((text) => {
      const [role, name, threads = 1, ...roots] = text.split(":");
      const readFrom = roots.map(decodeURIComponent);
      return { role: role as Role, name, threads: Number(threads), readFrom };
    });
  }

  /** Redis' clock, in milliseconds since 1970. */
  async now(): Promise<number> {
    return Number(await this.scripts.onWorkers("now"));
  }

  async count(): Promise<JobStatus["workers"]> {
    const members = await this.members();
    return {
      total: members.length,
      mappers: serving(members, "mapper").length,
      reducers: serving(members, "reducer").length,
    };
  }
}
