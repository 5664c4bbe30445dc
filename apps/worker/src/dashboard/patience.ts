import { ClusterError } from "@greedi/cluster";

const PATIENCE_MS = 3000;

/** A client waits for a minute while Redis is away, which no browser or autoscaler would. */
export async function promptly<T>(answer: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const silence = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new ClusterError("Redis does not answer")), PATIENCE_MS);
  });
  try {
    return await Promise.race([answer, silence]);
  } finally {
    clearTimeout(timer);
  }
}
