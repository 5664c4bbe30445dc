import { expect, test } from "vitest";
import { Dice, range } from "../../../test/reference/index.ts";
import { Arena, CandidateHeap } from "./index.ts";

test.each([3, 1000, 1e9])(
  "many candidates with %i distinct keys come out sorted, though keys fall",
  (distinct) => {
    const dice = new Dice(distinct);
    const count = 80_000;
    const heap = new CandidateHeap(new Arena(), Uint32Array.from(range(count)), count);
    const { keys } = heap;
    keys.set(range(count).map(() => dice.below(distinct)));
    const final = keys.map((key) =>
      dice.uniform() < 0.5 ? key : Math.floor(dice.uniform() * key),
    );
    heap.start(0);
    const order = [];
    while (!heap.isEmpty) {
      const { top } = heap;
      if (keys[top] === final[top]) order.push(heap.pop());
      else if (top % 2 === 0) {
        keys[top] = final[top];
        heap.settleTop();
      } else {
        keys[heap.pop()] = final[top];
        heap.push(top);
      }
    }
    const sorted = range(count).sort((a, b) => final[b] - final[a] || a - b);
    expect(sorted.findIndex((candidate, place) => candidate !== order[place])).toBe(-1);
    expect(order).toHaveLength(count);
  },
);
