// A constraint: no two picks are closer than 1 to each other.
import { defineConstraint } from "greedi";

const LEAST_DISTANCE = 1;

export default defineConstraint({
  name: "spacing",
  create(elements) {
    /** @type {Float64Array[]} */
    const picked = [];
    return {
      allows(position) {
        const vector = elements.vector(position);
        return picked.every(
          (other) => Math.hypot(...vector.map((x, j) => x - other[j])) >= LEAST_DISTANCE,
        );
      },
      add(position) {
        picked.push(elements.vector(position));
      },
    };
  },
});
