/** An input that has been read, in which listed elements can be looked up. */
export interface SearchedInput {
  name: string;
  count: number;
  hasIds: boolean;
  /** The column that its ids come from, where they come from a file. */
  idColumn?: string;
  /** The elements whose ids pass the test, in order. */
  find(test: (id: string) => boolean): Promise<{ index: number; id: string }[]>;
  notice(message: string): void;
  warn(message: string): void;
}

/**
 * Elements that a user lists, such as the initial ones. They may be named by id, so their indices
 * are known only once the input has been read.
 */
export type ElementList = (input: SearchedInput) => Promise<number[]>;
