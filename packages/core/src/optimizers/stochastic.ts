import { boundGains } from "../oracle.ts";
import { type Optimizer, type Picks, POSITIVE, stopOf } from "./greedy.ts";
import { without } from "./problem.ts";

/**
 * Stochastic Greedy (Mirzasoleiman et al., 2015): each pick is the best of (n/k)·ln(1/ε) candidates
 * drawn afresh.
 */
export function stochasticGreedy(k: number, epsilon: number, random: () => number): Optimizer {
  return (oracle, constraint, { among, size, divisors, floor = POSITIVE }) => {
    const left = among.slice();
    const draws = Math.ceil((left.length / k) * Math.log(1 / epsilon));
    const gains = new Float64Array(size);
    const rankOf = (candidate: number): number => gains[candidate] / (divisors?.[candidate] ?? 1);

    /**
     * Bounds rule out most of the draw. Lazy Greedy would do the same, but sets up for all the
     * candidates.
     */
    function bestOf(drawn: Uint32Array): number | undefined {
      boundGains(oracle, drawn, gains);
      let leader: number | undefined;
      for (const candidate of drawn.sort((a, b) => rankOf(b) - rankOf(a))) {
        const bar = leader === undefined ? floor : rankOf(leader);
        if (rankOf(candidate) < bar) break;
        if (oracle.bounds) gains[candidate] = oracle.gain(candidate);
        const rank = rankOf(candidate);
        if (rank > bar || (rank === bar && candidate < (leader ?? size))) leader = candidate;
      }
      return leader;
    }

    const chosen: Picks = { picks: [], gains: [] };
    let count = left.length;
    while (count > 0 && !constraint.isFull?.()) {
      const first = Math.max(0, count - draws);
      for (let place = count - 1; place >= first; place--) {
        const other = Math.floor(random() * (place + 1));
        [left[place], left[other]] = [left[other], left[place]];
      }
      const drawn = left.subarray(first, count);
      const pick = bestOf(drawn.filter((candidate) => constraint.allows(candidate)));
      // A draw with nothing to offer never will have.
      if (pick === undefined) count = first;
      else {
        left[first + drawn.indexOf(pick)] = left[--count];
        oracle.add(pick);
        constraint.add(pick);
        chosen.picks.push(pick);
        chosen.gains.push(gains[pick]);
      }
    }
    const others = without(among, chosen.picks);
    const hasRefused = !constraint.isFull?.() && others.some((each) => !constraint.allows(each));
    return { ...chosen, stop: stopOf(constraint, hasRefused, others.length) };
  };
}
