// The entry of a compute thread.
import { type MessagePort, parentPort, receiveMessageOnPort } from "node:worker_threads";
import { firstLine, GreediError } from "@greedi/core";
import { Arena, assist } from "@greedi/kernels";
import { loadPlugins } from "../plugins.ts";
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

const port = parentPort as MessagePort;

function send(message: FromThread, transfer?: ArrayBuffer[]): void {
  port.postMessage(message, transfer);
}

function ask<T>({ flags, replies }: ThreadData, question: Question): T {
  Atomics.store(flags, HAS_REPLY, 0);
  send(question);
  while (Atomics.load(flags, HAS_REPLY) === 0) Atomics.wait(flags, HAS_REPLY, 0);
  const { answer }: Reply = receiveMessageOnPort(replies)?.message ?? {};
  if (answer === undefined) throw new Error("the task was given up");
  return answer as T;
}

function run({ spec, task }: Extract<ToThread, { kind: "run" }>, host: Host): void {
  try {
    const output = runTask(spec, task, host);
    send(
      { kind: "done", output },
      output.blobs.map(([, bytes]) => bytes.buffer as ArrayBuffer),
    );
  } catch (error) {
    // The thread ends, which frees all that it holds.
    if (isOutOfMemory(error)) throw error;
    const isPermanent = error instanceof GreediError;
    const cause = firstLine(error);
    send({
      kind: "failed",
      message: isPermanent ? cause : `task ${task.id} failed: ${cause}`,
      isPermanent,
    });
  }
}

async function serve(data: ThreadData): Promise<void> {
  const { module, flags } = data;
  const host: Host = {
    arena: new Arena(module),
    plugins: await loadPlugins(data.plugins),
    get: (names) => ask(data, { kind: "get", names }),
    isIndependent: (indices) => ask(data, { kind: "independent", indices }),
  };
  host.arena.recruit = (work) => send({ kind: "recruit", work });
  port.on("message", (message: ToThread) => {
    if (message.kind === "exit") return port.close();
    if (message.kind === "assist")
      return assist(module, message.work, () => Atomics.load(flags, IS_WANTED) === 1);
    Atomics.store(flags, IS_WANTED, 0);
    run(message, host);
  });
}

port.once("message", serve);
