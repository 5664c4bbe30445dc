// A constraint that allows everything, and misbehaves while a file named in TRAP exists.
// The file says how, and may name an element: then only the tasks that hold it are affected.
import { appendFileSync, existsSync, readFileSync } from "node:fs";

const ACTIONS = {
  hold(file) {
    while (existsSync(file)) {
      appendFileSync(`${file}.${process.pid}`, ".");
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    }
  },
  dawdle() {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
  },
  // As when the system refuses the thread more memory.
  overdraw() {
    return new ArrayBuffer(2 ** 52);
  },
  throw() {
    throw new Error("the trap was sprung");
  },
  exhaust() {
    const hoard = [];
    for (;;) hoard.push(new Array(100_000).fill(0.5));
  },
  // As the kernel does to a process that has run the machine out of memory.
  die() {
    process.kill(process.pid, "SIGKILL");
  },
};

export default {
  kind: "constraint",
  name: "trap",
  create(elements) {
    for (const file of process.env.TRAP?.split(",").filter(existsSync) ?? []) {
      const { action, element } = JSON.parse(readFileSync(file, "utf8"));
      const indices = Array.from({ length: elements.count }, (_, i) => elements.index(i));
      if (element === undefined || indices.includes(element)) ACTIONS[action](file);
    }
    return { allows: () => true, add() {} };
  },
};
