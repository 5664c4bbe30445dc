// The entry of a compute thread.
import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { GreediError } from "@greedi/core";
import { Arena, assist } from "@greedi/kernels";
import { firstLine, loadPlugins, type Plugins } from "../plugins.ts";
import { runTask } from "../tasks/run.ts";
import {
  type FromThread,
  HAS_REPLY,
  IS_WANTED,
  type Question,
  type Reply,
  type ThreadData,
  type ToThread,
} from "./messages.ts";

const port = parentPort as MessagePort;
const { module, flags, replies, plugins: paths }: ThreadData = workerData;
const arena = new Arena(module);

function send(message: FromThread, transfer?: ArrayBuffer[]): void {
  port.postMessage(message, transfer);
}

function ask<T>(question: Question): T {
  Atomics.store(flags, HAS_REPLY, 0);
  send(question);
  while (Atomics.load(flags, HAS_REPLY) === 0) Atomics.wait(flags, HAS_REPLY, 0);
  const { answer }: Reply = receiveMessageOnPort(replies)?.message ?? {};
  if (answer === undefined) throw new Error("the task was given up");
  return answer as T;
}

arena.recruit = (work) => send({ kind: "recruit", work });

function serve(message: ToThread, plugins: Plugins): void {
  if (message.kind === "exit") port.close();
  else if (message.kind === "assist") assist(module, message.work, () => Atomics.load(flags, IS_WANTED) === 1);
  else run(message, plugins);
}

function run(message: Extract<ToThread, { kind: "run" }>, plugins: Plugins): void {
  Atomics.store(flags, IS_WANTED, 0);
  try {
    const output = runTask(message.spec, message.task, {
      arena,
      plugins,
      get: (names) => ask({ kind: "get", names }),
      isIndependent: (indices) => ask({ kind: "independent", indices }),
    });
    send(
      { kind: "done", output },
      output.blobs.map(([, bytes]) => bytes.buffer as ArrayBuffer),
    );
  } catch (error) {
    const isPermanent = error instanceof GreediError;
    const cause = firstLine(error);
    send({ kind: "failed", message: isPermanent ? cause : `task ${message.task.id} failed: ${cause}`, isPermanent });
  }
}

void loadPlugins(paths).then((plugins) => port.on("message", (message: ToThread) => serve(message, plugins)));
