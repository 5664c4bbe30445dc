// The entry of a compute thread.
import { type MessagePort, parentPort, receiveMessageOnPort } from "node:worker_threads";
import { firstLine, GreediError } from "@greedi/core";
import { UnreachableError } from "@greedi/formats/ranges";
import { Arena, assist, MAX_ARENA_BYTES } from "@greedi/kernels";
import { decode, encode } from "../blobs.ts";
import { loadPlugins } from "../plugins.ts";
import type { ReadingHost } from "../reading/host.ts";
import { RowGatherer } from "../reading/in-place.ts";
import { ReusedMemory } from "../reading/reused-memory.ts";
import { type ReadingTask, runReadingTask } from "../reading/run.ts";
import type { NamedBlob } from "../store.ts";
import { runTask } from "../tasks/run.ts";
import type { Host } from "../tasks/workspace.ts";
import {
  type FromThread,
  HAS_REPLY,
  IS_WANTED,
  type Question,
  type Reply,
  type ThreadData,
  type ToThread,
} from "./messages.ts";
import { isOutOfMemory } from "./out-of-memory.ts";

/** It holds the rows of a block of wide embeddings. Only what a task fills takes any memory. */
const STAGING_BYTES = 128 * 2 ** 20;

const port = parentPort as MessagePort;

function send(message: FromThread, transfer?: ArrayBuffer[]): void {
  port.postMessage(message, transfer);
}

function ask<T>({ flags, replies }: ThreadData, question: Question): T {
  Atomics.store(flags, HAS_REPLY, 0);
  send(question, question.kind === "put" ? question.buffers : []);
  while (Atomics.load(flags, HAS_REPLY) === 0) Atomics.wait(flags, HAS_REPLY, 0);
  const { answer }: Reply = receiveMessageOnPort(replies)?.message ?? {};
  if (answer === undefined) throw new Error("the task was given up");
  return answer as T;
}

function fail(error: unknown, id: string): void {
  // The thread ends, which frees all that it holds.
  if (isOutOfMemory(error)) throw error;
  const cause = firstLine(error);
  if (error instanceof GreediError) {
    const failure = error instanceof UnreachableError ? "unreachable" : "permanent";
    send({ kind: "failed", message: cause, failure });
  } else send({ kind: "failed", message: `task ${id} failed: ${cause}`, failure: "passing" });
}

function run({ spec, task }: Extract<ToThread, { kind: "run" }>, host: Host): void {
  try {
    host.gatherer.nextTask();
    const output = runTask(spec, task, host);
    send(
      { kind: "done", output },
      output.blobs.map(([, bytes]) => bytes.buffer as ArrayBuffer),
    );
  } catch (error) {
    fail(error, task.id);
  }
}

async function read(task: ReadingTask, host: ReadingHost): Promise<void> {
  try {
    host.arena.limit = MAX_ARENA_BYTES;
    send({ kind: "done", output: await runReadingTask(host, task) });
  } catch (error) {
    fail(error, task.id);
  }
}

/** Its blobs are built in reused memory, which goes to the main thread and back with no copy. */
function readingHost(data: ThreadData, { arena, get }: Host): ReadingHost {
  const memory = new ReusedMemory();
  const allocate = (length: number): Uint8Array => memory.take(length).fill(0);
  async function put(blobs: NamedBlob[]): Promise<void> {
    const { buffers } = memory;
    // If the answer is to give up, the buffers do not come back.
    memory.buffers = [];
    memory.reset();
    memory.buffers = ask(data, { kind: "put", blobs, buffers });
  }
  return {
    arena,
    access: data.access,
    memory,
    allocate,
    put,
    read: async (name) => decode(get([name])[0]),
    write: (name, value) => put([[name, encode(value, allocate)]]),
  };
}

async function serve(data: ThreadData): Promise<void> {
  const { module, flags } = data;
  const arena = new Arena(module, STAGING_BYTES);
  const host: Host = {
    arena,
    plugins: await loadPlugins(data.plugins),
    gatherer: new RowGatherer(data.access, arena.staging),
    get: (names) => ask(data, { kind: "get", names }),
    isIndependent: (indices) => ask(data, { kind: "independent", indices }),
  };
  arena.recruit = (work) => send({ kind: "recruit", work });
  let reading: ReadingHost | undefined;
  port.on("message", (message: ToThread) => {
    if (message.kind === "exit") return port.close();
    if (message.kind === "assist")
      return assist(module, message.work, () => Atomics.load(flags, IS_WANTED) === 1);
    Atomics.store(flags, IS_WANTED, 0);
    // What was kept for reading is let go once other tasks come.
    reading = message.kind === "read" ? (reading ?? readingHost(data, host)) : undefined;
    if (message.kind === "run") run(message, host);
    else void read(message.task, reading as ReadingHost);
  });
}

port.once("message", serve);
