/**
 * A hereditary constraint over a fixed list of candidates, and the set chosen so far. What it
 * refuses stays refused.
 */
export interface Constraint {
  allows(candidate: number): boolean;
  add(candidate: number): void;
  /** A shortcut: true only if nothing more is allowed. */
  isFull?(): boolean;
  /** For a lower limit: how many more picks it wants, and whether this candidate would count. */
  unmet?(): number;
  wants?(candidate: number): boolean;
}

/** Starts from the empty set on every call. */
export type NewConstraint = () => Constraint;

export function intersection(parts: Constraint[]): Constraint {
  if (parts.length === 1) return parts[0];
  return {
    allows: (candidate) => parts.every((part) => part.allows(candidate)),
    add(candidate) {
      for (const part of parts) part.add(candidate);
    },
    isFull: () => parts.some((part) => part.isFull?.()),
    unmet: () => parts.reduce((total, part) => total + (part.unmet?.() ?? 0), 0),
    wants: (candidate) => parts.some((part) => part.wants?.(candidate)),
  };
}

/** The constraint after these picks. */
export function after(newConstraint: NewConstraint, picks: Iterable<number>): Constraint {
  const constraint = newConstraint();
  for (const pick of picks) constraint.add(pick);
  return constraint;
}

export function isFeasible(newConstraint: NewConstraint, picks: Iterable<number>): boolean {
  const constraint = newConstraint();
  for (const pick of picks) {
    if (!constraint.allows(pick)) return false;
    constraint.add(pick);
  }
  return true;
}
