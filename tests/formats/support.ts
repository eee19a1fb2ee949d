import { ConfigError } from "setpoint";
import { dotenv, ini, json, json5, toml, yaml } from "setpoint/formats";

export const formats = { toml, json, json5, yaml, ini, dotenv };

/** The rows of a table of texts by format, for `test.each`. */
export function rows(texts) {
  return Object.entries(texts).map(([name, text]) => [name, text, formats[name]]);
}

/** The one issue of the `ConfigError` that `action` throws. */
export function refusal(action) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof ConfigError) || "cause" in error || error.issues.length !== 1)
      throw error;
    return error.issues[0];
  }
  throw new Error("Expected a refusal.");
}

export function warningsOf(format, text) {
  const warnings = [];
  format.parse(text, { warn: (warning) => warnings.push(warning) });
  return warnings;
}

/** Edits from dotted paths. */
export function edits(values) {
  return Object.entries(values).map(([path, value]) => ({ path: path.split("."), value }));
}
