import type { Format } from "../../data/format.js";
import { KEY_CASES, type KeyCase } from "../../data/key-case.js";
import { DeclarationError } from "../../issues/config-error.js";
import { BOOLEAN, checkChoice } from "../../issues/options.js";
import type { Migration } from "../../layers/migrations.js";
import { checkFormat, checkMaxBytes, type TextOptions } from "../../sources/document.js";

/** The value of an entry, as the other sources and the defaults give it. */
export interface FromEntry {
  /** The entry's dotted path. */
  readonly from: string;
}

/** The options of `file`. */
export interface FileOptions extends TextOptions {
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
  /** The case style of keys, enum values and tags that a save adds. By default, the file's habit. */
  readonly keyCase?: KeyCase | undefined;
  /** The functions that bring old data up to date. The first takes version 0 to version 1. */
  readonly migrations?: readonly Migration[] | undefined;
}

/** Whether a path or a profile is to be taken from an entry. */
export function isFromEntry(given: unknown): given is FromEntry {
  return typeof (given as FromEntry | undefined)?.from === "string";
}

/** Throws for the mistakes that types catch only in TypeScript. */
export function checkFileOptions(options: FileOptions): void {
  const { format, profile, migrations = [], maxBytes = 1, section = [], prefix = "" } = options;
  if (format !== undefined) checkFormat(format);
  checkChoice("search", options.search, ["up"]);
  checkChoice("writable", options.writable, BOOLEAN);
  checkChoice("keyCase", options.keyCase, KEY_CASES);
  if (profile !== undefined && typeof profile !== "string" && !isFromEntry(profile)) {
    throw new DeclarationError('profile must be a name, or { from: "entry" }.');
  }
  if ([section].flat().some((key) => typeof key !== "string")) {
    throw new DeclarationError('section must be a path such as "tool.myapp", or a list of keys.');
  }
  if (typeof prefix !== "string") throw new DeclarationError('prefix must be text, such as "APP".');
  if (!Array.isArray(migrations) || migrations.some((step) => typeof step !== "function")) {
    throw new DeclarationError("migrations must be a list of functions.");
  }
  checkMaxBytes(maxBytes);
}
