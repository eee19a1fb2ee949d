import { DeclarationError } from "../issues/config-error.js";
import { BOOLEAN, checkChoice, checkOptions, type OptionRules } from "../issues/options.js";
import type { UnknownKeys } from "../schema/raw-value.js";
import type { Source } from "./source.js";

/** The options that decide how a table is loaded. */
export interface LoadOptions {
  /** From the lowest to the highest. Defaults lie below them all, and the program's writes above. */
  readonly sources?: readonly Source[] | undefined;
  /** `false` requires the exact type in typed formats, and only `true` and `false` from text. */
  readonly coerce?: boolean | undefined;
  /** What to do about a key that is not a setting. `"error"` by default. */
  readonly unknownKeys?: UnknownKeys | undefined;
  /** What to do when a source sets a deprecated field. `"warn"` by default. */
  readonly deprecated?: "warn" | "error" | undefined;
}

const SOURCE_OPTIONS: OptionRules = {
  name: ["a string"],
  optional: BOOLEAN,
  allowSecrets: BOOLEAN,
  coerce: BOOLEAN,
  unknownKeys: ["error", "warn", "ignore"],
  mountAt: ["a string"],
};

/** The options of a source that reads a document, besides those of every source. */
export const DOCUMENT_OPTIONS: OptionRules = { section: ["a string", "a list"] };

/** Throws for a mistake in the options of a built-in source, which has `more` than the common ones. */
export function checkSourceOptions(options: object | undefined, ...more: OptionRules[]): void {
  checkOptions(options, SOURCE_OPTIONS, ...more);
}

/** Throws for a mistake in the options of a load, or in the common ones of its sources. */
export function checkLoadOptions(options: LoadOptions): void {
  checkChoice("sources", options.sources, ["a list"]);
  checkChoice("deprecated", options.deprecated, ["warn", "error"]);
  const sources = options.sources ?? [];
  const wrong = sources.findIndex(
    (source) => typeof source?.load !== "function" || typeof source.name !== "string",
  );
  if (wrong >= 0) {
    throw new DeclarationError(
      `sources[${wrong}] must be an object with a name and a load function.`,
    );
  }
  for (const given of [options, ...sources] as Partial<Source>[]) {
    for (const option in SOURCE_OPTIONS) {
      checkChoice(option, given[option as keyof Source], SOURCE_OPTIONS[option] ?? []);
    }
  }
}
