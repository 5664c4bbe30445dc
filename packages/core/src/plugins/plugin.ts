/** The elements that one task holds, by position from 0 up to `count`. */
export interface PluginElements {
  readonly count: number;
  /** The element's index in the whole input. */
  index(position: number): number;
  /** Its features, after any normalization, in a new array. A set is a vector of zeros and ones. */
  vector(position: number): Float64Array;
  /** Its items' numbers, or the columns where its vector is not zero. Do not change the array. */
  items(position: number): Uint32Array;
  /**
   * Its value in one of the plugin's `columns`. Labels come as numbers: equal text, equal number,
   * in any column.
   */
  attribute(column: string, position: number): number;
}

interface PluginBase {
  /** How jobs and workers refer to it. Change it when the plugin's meaning changes. */
  name: string;
  /**
   * Columns of the input, or of the attributes table, that it reads. They are kept out of the
   * features.
   */
  columns?: Record<string, "label" | "number">;
}

/** A submodular function of the chosen elements, worth 0 when there are none. */
export interface ObjectivePlugin extends PluginBase {
  kind: "objective";
  /** Whether no gain is ever negative. */
  monotone: boolean;
  /** Starts from the empty set. */
  create(elements: PluginElements): {
    /** What adding the element would add to the value. It must never rise as the set grows. */
    gain(position: number): number;
    add(position: number): void;
  };
}

/** A hereditary constraint: every subset of an allowed set is allowed. */
export interface ConstraintPlugin extends PluginBase {
  kind: "constraint";
  /** 1 for a matroid, and p for a p-system. With it, results can state a guarantee. */
  p?: number;
  /** Starts from the empty set. */
  create(elements: PluginElements): {
    /** Whether the element may join the set. */
    allows(position: number): boolean;
    add(position: number): void;
  };
}

export type Plugin = ObjectivePlugin | ConstraintPlugin;

/** Types an objective, to be a module's default export. */
export function defineObjective(objective: Omit<ObjectivePlugin, "kind">): ObjectivePlugin {
  return { ...objective, kind: "objective" };
}

/** Types a constraint, to be a module's default export. */
export function defineConstraint(constraint: Omit<ConstraintPlugin, "kind">): ConstraintPlugin {
  return { ...constraint, kind: "constraint" };
}
