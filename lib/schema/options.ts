import { BOOLEAN, type OptionRules } from "../issues/options.js";

/** The options of all fields and tables. */
export const FIELD_OPTIONS: OptionRules = {
  default: [],
  doc: ["a string"],
  examples: ["a list"],
  validate: ["a function"],
  onChange: ["a function", "a list", null],
  key: ["a string", "a list"],
  aliases: ["a list"],
  env: ["a string", "a list", false],
  flag: ["an object", false],
  file: BOOLEAN,
  combine: ["replace", "merge", "keep", "a function"],
  deprecated: ["a string", "an object"],
  coerce: BOOLEAN,
};

/** The options of the kinds that have a range. */
export const RANGED: OptionRules = { min: [], max: [] };
