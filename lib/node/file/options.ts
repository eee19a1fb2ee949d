import type { Format } from "../../data/format.js";
import { KEY_CASES, type KeyCase } from "../../data/key-case.js";
import { DeclarationError } from "../../issues/config-error.js";
import { BOOLEAN, type OptionRules } from "../../issues/options.js";
import type { Migration } from "../../load/migrations.js";
import { checkFormat, checkTextOptions } from "../../sources/document.js";
import { LOCAL_OPTIONS, type LocalTextOptions } from "../../sources/local-options.js";

/** The value of an entry, as the other sources and the defaults give it. */
export interface FromEntry {
  /** The entry's dotted path. */
  readonly from: string;
}

/** The options of `file`. */
export interface FileOptions extends LocalTextOptions {
  /** By default, the format that the file's name stands for. */
  readonly format?: Format | undefined;
  /** The encoding of a file that is not UTF-8 or UTF-16, such as `"windows-1252"`. */
  readonly encoding?: string | undefined;
  /** `"up"` also looks in the parent folders, and takes the nearest file. */
  readonly search?: "up" | undefined;
  /** Lays the section `profiles.<name>` over the top level. Saves go there. */
  readonly profile?: string | FromEntry | undefined;
  /** Saves may go to this file. It need not exist yet. */
  readonly writable?: boolean | undefined;
  /** An invalid value or unknown key is skipped with a warning. A syntax error is still an error. */
  readonly forgiving?: boolean | undefined;
  /** The case style of keys, enum values and tags that a save adds. By default, the file's habit. */
  readonly keyCase?: KeyCase | undefined;
  /** The functions that bring old data up to date. The first takes version 0 to version 1. */
  readonly migrations?: readonly Migration[] | undefined;
}

/** Whether a path or a profile is to be taken from an entry. */
export function isFromEntry(given: unknown): given is FromEntry {
  return typeof (given as FromEntry | undefined)?.from === "string";
}

const FILE_OPTIONS: OptionRules = {
  ...LOCAL_OPTIONS,
  format: [],
  encoding: [],
  search: ["up"],
  profile: [],
  writable: BOOLEAN,
  forgiving: BOOLEAN,
  keyCase: KEY_CASES,
  migrations: [],
};

/** Throws for the mistakes that types catch only in TypeScript. */
export function checkFileOptions(options: FileOptions): void {
  checkTextOptions(options, FILE_OPTIONS);
  const { format, profile, migrations = [] } = options;
  if (format !== undefined) checkFormat(format);
  if (profile !== undefined && typeof profile !== "string" && !isFromEntry(profile)) {
    throw new DeclarationError('profile must be a name, or { from: "entry" }.');
  }
  if (!Array.isArray(migrations) || migrations.some((step) => typeof step !== "function")) {
    throw new DeclarationError("migrations must be a list of functions.");
  }
}
