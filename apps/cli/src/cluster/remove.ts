import type { ClusterClient, ClusterOptions } from "@greedi/cluster";
import { GreediError, UsageError } from "@greedi/core";
import type { Command } from "commander";
import { say, warn } from "../terminal/exit.ts";
import { examples } from "../terminal/help.ts";
import { addClusterFlags, MOUNT_HELP, withCluster } from "./connect.ts";
import { addFilterFlags, type FilterFlags, filterOf } from "./jobs.ts";

function describeLeftOver(id: string, location: string): string {
  return (
    `job ${id} is gone, but its data in ${location} could not be deleted from this machine: ` +
    "a worker that has that store will delete it, " +
    `as will \`greedi remove ${id}\` where it is mounted`
  );
}

/** One job's failure does not spare the others. The last failure gives the exit code. */
async function removeAll(client: ClusterClient, ids: string[]): Promise<void> {
  let failure: GreediError | undefined;
  for (const id of new Set(ids)) {
    try {
      const leftIn = await client.remove(id);
      if (leftIn === undefined) say(`job ${id} was removed`);
      else warn(describeLeftOver(id, leftIn));
    } catch (error) {
      if (!(error instanceof GreediError)) throw error;
      if (failure) say(failure.message);
      failure = error;
    }
  }
  if (failure) throw failure;
}

async function remove(ids: string[], flags: ClusterOptions & FilterFlags): Promise<void> {
  const filter = filterOf(flags);
  if (ids.length > 0 && Object.values(filter).some((value) => value !== undefined))
    throw new UsageError("name the jobs by their ids or by --older-than, not both");
  if (ids.length === 0 && flags.olderThan === undefined)
    throw new UsageError("name the jobs to remove: give their ids, or --older-than AGE");
  await withCluster(flags, async (client) => {
    const chosen = ids.length > 0 ? ids : (await client.jobs(filter)).map(({ id }) => id);
    if (chosen.length === 0) say("there are no such jobs");
    await removeAll(client, chosen);
  });
}

export function registerRemove(program: Command): void {
  const command = program
    .command("remove")
    .description("stop jobs, and delete their data and their results")
    .argument("[job...]", "the jobs' ids");
  addClusterFlags(addFilterFlags(command), { store: MOUNT_HELP })
    .addHelpText(
      "after",
      examples(
        "greedi remove 3f9a1c07be52 88d04e6a1f37",
        "greedi remove --older-than 7d --state completed",
      ),
    )
    .action(remove);
}
