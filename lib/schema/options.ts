import { BOOLEAN, type OptionRules } from "../issues/options.js";

const FUNCTION = ["a function"];

/** The options of fields and tables, those that only some kinds take included. */
export const FIELD_OPTIONS: OptionRules = {
  default: [],
  doc: ["a string"],
  examples: ["a list"],
  validate: FUNCTION,
  onChange: ["a function", "a list", null],
  key: ["a string", "a list"],
  aliases: ["a list"],
  env: ["a string", false],
  flag: ["an object", false],
  file: BOOLEAN,
  combine: ["replace", "merge", "keep", "a function"],
  deprecated: ["a string", "an object"],
  coerce: BOOLEAN,
  min: [],
  max: [],
  pattern: ["an object"],
  protocols: ["a list"],
  from: [],
  parse: FUNCTION,
  format: FUNCTION,
  equals: FUNCTION,
};
