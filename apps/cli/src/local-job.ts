const RUNS_NO_TASK_HERE = /^(--redis|--dry-run|--help|-h$)/;

/**
 * A guess, before the command line is parsed, at whether it runs a job in this process. A wrong one
 * costs only time.
 */
export function isLocalJob(): boolean {
  const [command, ...rest] = process.argv.slice(2);
  return (
    command === "select" &&
    !process.env.GREEDI_REDIS_URL &&
    !rest.some((word) => RUNS_NO_TASK_HERE.test(word))
  );
}
