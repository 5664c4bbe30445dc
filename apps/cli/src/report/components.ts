import { randomStream, sum } from "@greedi/core";

const ITERATIONS = 25;

function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let j = 0; j < a.length; j++) total += a[j] * b[j];
  return total;
}

function addScaled(target: Float64Array, source: Float64Array, scale: number): void {
  for (let j = 0; j < target.length; j++) target[j] += scale * source[j];
}

export function toUnitLength(vector: Float64Array): Float64Array {
  const length = Math.sqrt(dot(vector, vector)) || 1;
  return vector.map((x) => x / length);
}

/** Each column less its mean and, if it is to be standardized, over its deviation. */
export function centered(vectors: Float64Array[], isStandardized: boolean): Float64Array[] {
  const mean = new Float64Array(vectors[0].length);
  for (const vector of vectors) addScaled(mean, vector, 1 / vectors.length);
  const deviation = mean.map((center, j) =>
    isStandardized
      ? Math.sqrt(sum(vectors.map((vector) => (vector[j] - center) ** 2)) / vectors.length) || 1
      : 1,
  );
  return vectors.map((vector) => vector.map((x, j) => (x - mean[j]) / deviation[j]));
}

export interface Component {
  /** Each vector's place along it. */
  scores: number[];
  /** Its share of the variance. */
  share: number;
}

/**
 * The two directions in which centred vectors vary most, by power iteration. The vectors are used
 * up.
 */
export function principalComponents(vectors: Float64Array[]): Component[] {
  const random = randomStream(0, "components");
  const variance = sum(vectors.map((vector) => dot(vector, vector))) || 1;
  return [0, 1].map(() => {
    let direction: Float64Array = vectors[0].map(() => random() - 0.5);
    for (let iteration = 0; iteration < ITERATIONS; iteration++) {
      const next = new Float64Array(direction.length);
      for (const vector of vectors) addScaled(next, vector, dot(vector, direction) / variance);
      direction = toUnitLength(next);
    }
    const scores = vectors.map((vector) => dot(vector, direction));
    for (const [row, vector] of vectors.entries()) addScaled(vector, direction, -scores[row]);
    return { scores, share: sum(scores.map((score) => score * score)) / variance };
  });
}
