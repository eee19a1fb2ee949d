import type { Format } from "../data/format.js";
import { DeclarationError } from "../issues/config-error.js";
import { BOOLEAN, checkOptions, type OptionRules } from "../issues/options.js";
import type { EmptyOptions } from "./blanks.js";
import type { TextOptions } from "./document.js";

/** The options of a document that is the app's own, and so may read its variables. */
export interface LocalTextOptions extends TextOptions, EmptyOptions {
  /**
   * Fills in `${NAME}`, `${NAME:-fallback}` and `$$` in string values, from `process.env` or from
   * `vars`. In a dotenv document, a name that is not among them may be that of an earlier line.
   */
  readonly expand?: boolean | { readonly vars?: object | undefined } | undefined;
}

export const LOCAL_OPTIONS: OptionRules = {
  empty: ["unset"],
  expand: [...BOOLEAN, "an object"],
};

/** Throws for the mistakes that `LOCAL_OPTIONS` cannot tell. The format may not be known yet. */
export function checkLocalOptions({ expand, empty }: LocalTextOptions, format?: Format): void {
  if (typeof expand === "object") checkOptions(expand, { vars: ["an object"] });
  if (empty && format && !format.variables) {
    throw new DeclarationError("empty is an option for dotenv, and not for other formats.");
  }
}

/** The options as a source may show them: printing it must not print the variables. */
export function shownOptions<Options extends LocalTextOptions>(options: Options): Options {
  return options.expand ? { ...options, expand: true } : options;
}
