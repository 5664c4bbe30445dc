// A thread takes as long to boot as the rest of the program takes to load, so this is imported first.
import { bootSpare } from "@greedi/mapreduce/boot";

/** A wrong guess costs only time. */
const NEEDS_NO_THREAD = /^(--redis|--dry-run|--help|-h$)/;

const [command, ...rest] = process.argv.slice(2);
if (command === "select" && !process.env.GREEDI_REDIS_URL && !rest.some((word) => NEEDS_NO_THREAD.test(word))) {
  bootSpare();
}
