/**
 * The `count` candidates of highest positive score, in no set order. Ties go to the lowest.
 * `among` is ascending, and by default holds every candidate.
 */
export function highest(scores: Float64Array, count: number, among?: ArrayLike<number>): number[] {
  if (count <= 0) return [];
  const kept: number[] = [];
  let threshold = 0;
  const trim = (): void => {
    sortByScore(kept, scores).length = count;
    threshold = scores[kept[count - 1]];
  };
  const size = (among ?? scores).length;
  for (let place = 0; place < size; place++) {
    const candidate = among ? among[place] : place;
    if (!(scores[candidate] > threshold)) continue;
    kept.push(candidate);
    if (kept.length > 2 * count) trim();
  }
  if (kept.length > count) trim();
  return kept;
}

/** Sorts in place by falling score, and among equal scores by position. */
export function sortByScore(candidates: number[], scores: Float64Array): number[] {
  return candidates.sort((a, b) => scores[b] - scores[a] || a - b);
}
