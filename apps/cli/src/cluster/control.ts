import { type ClusterClient, type ClusterOptions, staffingNotice } from "@greedi/cluster";
import type { Command } from "commander";
import { say } from "../terminal/exit.ts";
import { examples } from "../terminal/help.ts";
import { addClusterFlags, withCluster } from "./connect.ts";

interface Control {
  description: string;
  act(client: ClusterClient, id: string): Promise<void>;
}

const CONTROLS: Record<string, Control> = {
  cancel: {
    description: "stop a job's computing, and keep its data for a retry",
    async act(client, id) {
      say((await client.cancel(id)) ? `job ${id} was cancelled` : `job ${id} had ended already`);
    },
  },
  retry: {
    description: "resume a failed or cancelled job, keeping its finished tasks",
    async act(client, id) {
      await client.retry(id);
      say(`job ${id} is queued again`);
      const notice = staffingNotice(await client.status(id));
      if (notice) say(notice);
    },
  },
};

export function registerControls(program: Command): void {
  for (const [name, { description, act }] of Object.entries(CONTROLS)) {
    addClusterFlags(
      program.command(name).description(description).argument("<job>", "the job's id"),
    )
      .addHelpText("after", examples(`greedi ${name} 3f9a1c07be52`))
      .action((id: string, flags: ClusterOptions) =>
        withCluster(flags, (client) => act(client, id)),
      );
  }
}
