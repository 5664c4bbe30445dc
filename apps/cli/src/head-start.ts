// A thread takes as long to boot as the rest of the program takes to load, so this is imported
// first.
import { bootSpare } from "@greedi/mapreduce/boot";
import { tuneCompilerForLongRuns } from "./compiler.ts";
import { isLocalJob } from "./local-job.ts";

tuneCompilerForLongRuns();
if (isLocalJob()) bootSpare();
