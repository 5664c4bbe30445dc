import { compare } from "@greedi/core";
import type { Tally } from "../tasks/tally.ts";

/** No selection beats the one of this tally by more than `slack`, in value. */
export interface ValueProof {
  tally: Tally;
  slack: number;
}

/** No picks reach the target at a lower price: see `priceOf`. */
export interface PriceProof {
  leastPrice: number;
}

export type Proof = ValueProof | PriceProof;

/** How much more one selection is worth than another, whatever lower quotas they meet. */
export function gainOver({ worth: a }: Tally, { worth: b }: Tally): number {
  return compare({ ...a, unmet: 0 }, { ...b, unmet: 0 });
}
