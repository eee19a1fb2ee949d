import type { Problem } from "../issues/issue.js";
import type { Edit } from "./edits.js";

/** Where a key stands in its source. */
export interface Place {
  /** The key as the source spells it, if that is not just its path: `APP_DB_POOL`, `--db-pool`. */
  readonly key?: string;
  /** Counted from 1. */
  readonly line?: number;
  /** Counted from 1. */
  readonly column?: number;
  /**
   * An unquoted scalar as it was typed: `2.50`, `007`, `True`, or `""` for a value left out.
   * It is how a string field keeps its text and a big number its digits.
   */
  readonly text?: string;
}

/** Finds a key by its path in the parsed data. A list item's key is its index. */
export type Locate = (path: readonly string[]) => Place | undefined;

/** What a format is given besides the text. */
export interface ParseContext {
  /** Reports something doubtful that does not stop the load. */
  warn(problem: Problem): void;
  /** The source's size limit, for a format whose data can outgrow its text. */
  readonly maxBytes?: number;
  /** Whether a variable is another program's, so that nothing doubtful in its line matters. */
  isForeign?(name: string): boolean;
  /** Whether the keys lead to a list field, for a format in which a repeated key can be a list. */
  isList?(path: readonly string[]): boolean;
  /** Whether the source fills in references, if the app has said so either way. */
  readonly expand?: boolean | undefined;
}

/** One `NAME=value` of a document of variables. */
export interface Line {
  readonly name: string;
  readonly value: string;
  /** Its quotes keep references as they are typed. */
  readonly literal: boolean;
}

/** A file format. Only `parse` is needed; the rest adds lines to errors, and saving. */
export interface Format {
  /** For messages, such as `"TOML"`. */
  readonly name?: string;
  /**
   * Turns text into plain data, which may hold a `bigint` or a `Date`. To refuse the text, throw
   * a `ConfigError` that quotes none of it: it may hold secrets.
   */
  parse(text: string, context?: ParseContext): unknown;
  /** Indexes text that `parse` accepted. Called only when a position is needed. */
  locate?(text: string): Locate;
  /** Returns the text with the edits made and every other byte kept, or throws a `ConfigError`. */
  edit?(text: string, edits: readonly Edit[], context?: Pick<ParseContext, "isList">): string;
  /** Every scalar is text, as in INI, so the field's type decides how it is read. */
  readonly text?: boolean;
  /** The keys are environment variables, as in a dotenv file. */
  readonly variables?: boolean;
  /** With `variables`: each line of text that `parse` accepted, for references to earlier ones. */
  lines?(text: string): readonly Line[];
}

/** For text that a load has already judged. */
export const REREAD: ParseContext = { warn() {}, isForeign: () => true };
