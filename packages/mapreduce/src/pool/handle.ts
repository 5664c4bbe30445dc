import { setTimeout } from "node:timers/promises";
import { MessageChannel, type MessagePort, type Worker } from "node:worker_threads";
import { firstLine, GreediError, TaskError } from "@greedi/core";
import { UnreachableError } from "@greedi/formats/ranges";
import { kernelModule, type SharedWork } from "@greedi/kernels";
import { type BlobStore, putAll } from "../store.ts";
import { takeThread } from "./boot.ts";
import {
  type FromThread,
  HAS_REPLY,
  IS_WANTED,
  type Order,
  type Question,
  type ThreadData,
  type ToThread,
} from "./messages.ts";
import { isOutOfMemory, OutOfMemoryError } from "./out-of-memory.ts";

const FAILURES = { permanent: TaskError, passing: GreediError, unreachable: UnreachableError };

export interface Assignment {
  order: Order;
  store: BlobStore;
  independent?: (indices: number[]) => boolean;
}

interface Running extends Assignment {
  resolve(output: unknown): void;
  reject(error: unknown): void;
  /** Why a question went unanswered. It matters more than how the task then fails. */
  cause?: unknown;
}

/** Bytes that are part of a buffer are copied, since the rest of it may be in use. */
function whole(bytes: Uint8Array): Uint8Array {
  return bytes.byteLength === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes);
}

/** The main thread's end of one compute thread. */
export class Thread {
  /** Whether it can still be given work. */
  isAlive = true;
  /** What its task last asked for help with. */
  sharedWork?: SharedWork;
  readonly exited: Promise<void>;
  readonly #worker: Worker = takeThread();
  readonly #flags = new Int32Array(new SharedArrayBuffer(8));
  readonly #replies: MessagePort;
  #running?: Running;

  constructor(
    setup: Pick<ThreadData, "plugins" | "access">,
    onRecruit: (work: SharedWork) => void,
  ) {
    const { port1, port2 } = new MessageChannel();
    this.#replies = port1;
    const data: ThreadData = {
      module: kernelModule(),
      ...setup,
      flags: this.#flags,
      replies: port2,
    };
    this.#worker.postMessage(data, [port2]);
    this.#worker.on("message", (message: FromThread) => {
      const running = this.#running;
      if (!running) return;
      if (message.kind === "done") running.resolve(message.output);
      else if (message.kind === "failed") {
        running.reject(running.cause ?? new FAILURES[message.failure](message.message));
      } else if (message.kind === "recruit") {
        this.sharedWork = message.work;
        onRecruit(message.work);
      } else void this.#answer(running, message);
    });
    this.#worker.on("error", (error) => {
      const id = this.#running?.order.task.id;
      if (isOutOfMemory(error)) this.#end(new OutOfMemoryError(id));
      else this.#end(new TaskError(`task ${id} failed: ${firstLine(error)}`));
    });
    this.exited = new Promise((resolve) => {
      this.#worker.on("exit", () => {
        this.#end(new GreediError(`task ${this.#running?.order.task.id} failed: its thread ended`));
        port1.close();
        resolve();
      });
    });
  }

  run(assignment: Assignment): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.#running = { ...assignment, resolve, reject };
      Atomics.store(this.#flags, IS_WANTED, 1);
      this.#post(assignment.order);
    }).finally(() => {
      this.#running = undefined;
      this.sharedWork = undefined;
    });
  }

  assist(work: SharedWork): void {
    this.#post({ kind: "assist", work });
  }

  /** Ends an idle thread, once it has done what it took on for others. */
  retire(): void {
    this.isAlive = false;
    this.#post({ kind: "exit" });
  }

  /**
   * Stops its task. Until that has started, the thread may hold part of another's, whose owner
   * would wait for ever.
   */
  async interrupt(reason: unknown): Promise<void> {
    this.#end(reason);
    while (Atomics.load(this.#flags, IS_WANTED) === 1 && this.#worker.threadId >= 0)
      await setTimeout(1);
    await this.kill(reason);
  }

  async kill(reason: unknown): Promise<void> {
    this.#end(reason);
    await this.#worker.terminate();
  }

  #end(reason: unknown): void {
    this.isAlive = false;
    this.#running?.reject(reason);
  }

  #post(message: ToThread): void {
    this.#worker.postMessage(message);
  }

  async #answer(running: Running, question: Question): Promise<void> {
    try {
      if (question.kind === "get") {
        const answer = (
          await Promise.all(question.names.map((name) => running.store.get(name)))
        ).map(whole);
        this.#replies.postMessage(
          { answer },
          answer.map(({ buffer }) => buffer).filter((buffer) => buffer instanceof ArrayBuffer),
        );
      } else if (question.kind === "put") {
        await putAll(running.store, question.blobs);
        this.#replies.postMessage({ answer: question.buffers }, question.buffers);
      } else
        this.#replies.postMessage({ answer: Boolean(running.independent?.(question.indices)) });
    } catch (error) {
      running.cause = error;
      this.#replies.postMessage({});
    }
    Atomics.store(this.#flags, HAS_REPLY, 1);
    Atomics.notify(this.#flags, HAS_REPLY);
  }
}
