// An option is declared once, beside the code that it steers. Its flag, its help, its validation
// and its type in the library all come from that declaration.

/** The values that an option takes. */
export interface ValueType<Value> {
  /** Completes "k takes ..." in a refusal. */
  expected: string;
  /** The value's shape in JSON, for clients in other languages. */
  json: "integer" | "number" | "boolean" | "string" | "list" | "other";
  choices?: readonly string[];
  accepts(value: unknown): value is Value;
  /** For a list: whether one entry is valid, so that a refusal can quote just the bad one. */
  acceptsEntry?(entry: unknown): boolean;
  /**
   * Turns a flag's text into a value, which `accepts` then checks. `earlier` is the value so far
   * if the flag is repeated. Without this, the text is the value.
   */
  fromText?(text: string, earlier?: Value): unknown;
}

export interface Option<Value = unknown> {
  type: ValueType<Value>;
  /** What `--help` shows for the value, such as `<n>`. A switch has none. */
  placeholder?: string;
  /** Without help, the option belongs to the library alone and has no flag. */
  help?: string;
  /** The help of a switch's `--no-` form, if it has one. */
  helpWhenOff?: string;
  /** The flag's name, where that is not the option's own in kebab case. */
  flag?: string;
}

/** Options by their names in the library. */
export type OptionTable = Record<string, Option>;

export type ValueOf<Declared> = Declared extends { type: ValueType<infer Value> } ? Value : never;

/** The object that gives values to some of a table's options. */
export type OptionsOf<Table> = { -readonly [Name in keyof Table]?: ValueOf<Table[Name]> };

/** An option's flag as a user types it: `-k`, or `--max-rounds` for `maxRounds`. */
export function flagOf(name: string, { flag }: Pick<Option, "flag"> = {}): string {
  const spelled = flag ?? name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  return spelled.length === 1 ? `-${spelled}` : `--${spelled}`;
}
