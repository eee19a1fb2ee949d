import type { KeyCase } from "../data/key-case.js";
import type { ParsedInputs } from "./parsed-inputs.js";

/** How values are written as data. */
export interface WriteOptions {
  /** The case style of new keys, enum values and tags. */
  readonly keyCase?: KeyCase | undefined;
  /**
   * `keyCase` is only guessed from the file's keys, so it leaves values such as `eu-west-1` alone.
   */
  readonly guessed?: boolean;
  /** Keys are the fields' own names. */
  readonly byName?: boolean | undefined;
  /** The data is for `values()`, which also takes values as code writes them. */
  readonly input?: boolean;
  /** The data is for text, which is always parsed. */
  readonly text?: boolean;
  /** Secrets are written, not left out. */
  readonly reveal?: boolean;
  /** The parsed inputs of the values being written. */
  readonly knownInputs?: readonly (ParsedInputs | undefined)[];
  /** The keys of each table in the existing data, by their canonical form. It fills itself. */
  readonly keyIndexes?: Map<object, Map<string, string[]>>;
}

/** The text that a value is written in place of, or beside. */
export interface OldText {
  /** Empty if there is none. */
  readonly text: string;
  /** It is that of another setting of the same kind, which says less about this one. */
  readonly borrowed: boolean;
  /** The source has no types, only text. */
  readonly allText: boolean;
  /** The folder that the source's relative paths start from. */
  readonly directory: string | undefined;
  /** The new value as the program spelt it, if that was text. */
  readonly written: string | undefined;
}
