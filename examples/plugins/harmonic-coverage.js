// An objective: an item is worth 1 the first time it is covered, 1/2 the second, 1/3 the third, and so on.
import { defineObjective } from "greedi";

export default defineObjective({
  name: "harmonic-coverage",
  monotone: true,
  create(elements) {
    /** @type {Map<number, number>} */
    const timesCovered = new Map();
    return {
      gain(position) {
        let gain = 0;
        for (const item of elements.items(position))
          gain += 1 / (1 + (timesCovered.get(item) ?? 0));
        return gain;
      },
      add(position) {
        for (const item of elements.items(position))
          timesCovered.set(item, 1 + (timesCovered.get(item) ?? 0));
      },
    };
  },
});
