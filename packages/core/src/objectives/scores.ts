// f(S) = W Σ_{a∈S} score(a). `--scores` adds this term to any objective.
import { NOT_NEGATIVE } from "../options/value-types.ts";
import type { Objective } from "./objective.ts";
import type { ParameterTable } from "./parameters.ts";

export const SCORE_PARAMETERS = {
  /**
   * What a unit of score adds to the value. By default the highest score is worth as much more than
   * the lowest as a typical pick gains.
   */
  scoreWeight: {
    type: NOT_NEGATIVE,
    placeholder: "<w>",
    help: "what a unit of score is worth (default: comparable to a pick's gain)",
    measuredDefault: (statistics) => statistics.scoreWeight as number,
  },
} satisfies ParameterTable;

export const scores: Objective<typeof SCORE_PARAMETERS> = {
  name: "--scores",
  parameters: SCORE_PARAMETERS,
  monotone: true,
  isLinear: true,
  isAddition: true,
  create({ attributes }, { settings, parameters }) {
    const column = attributes[settings.scores?.attribute as number];
    return {
      gain: (candidate) => parameters.scoreWeight * column[candidate],
      add() {},
      reset() {},
      save: () => () => {},
    };
  },
};

/** A pick whose score is negative can lower the value. */
export const signedScores: Objective<typeof SCORE_PARAMETERS> = {
  ...scores,
  name: "--scores below 0",
  monotone: false,
};
