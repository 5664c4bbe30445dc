import { type ClusterClient, type ClusterOptions, connectCluster } from "@greedi/cluster";
import { type Command, Option } from "commander";

export const MOUNT_HELP =
  "where this machine has the shared folder, if not where the submitter had it";

interface ConnectionHelp {
  redis?: string;
  /** Without it, the command has no `--store`. */
  store?: string;
}

/** Adds the flags that are named as in `ClusterOptions`. */
export function addClusterFlags(command: Command, help: ConnectionHelp = {}): Command {
  const { redis = "the cluster's Redis (default: redis://127.0.0.1:6379)", store } = help;
  command
    .optionsGroup("Cluster:")
    .addOption(new Option("--redis <url>", redis).env("GREEDI_REDIS_URL"))
    .addOption(
      new Option("--prefix <name>", "keeps tenants apart (default: greedi)").env("GREEDI_PREFIX"),
    );
  if (store) command.addOption(new Option("--store <dir|url>", store).env("GREEDI_STORE"));
  return command.optionsGroup("Options:");
}

export async function withCluster<T>(
  flags: ClusterOptions,
  use: (client: ClusterClient) => Promise<T>,
): Promise<T> {
  const client = await connectCluster(flags);
  try {
    return await use(client);
  } finally {
    await client.close();
  }
}
