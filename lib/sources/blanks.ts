import type { Problem } from "../issues/issue.js";
import type { OptionRules } from "../issues/options.js";
import type { Definition } from "../schema/definition.js";

/** The option of the sources in which a blank may be a placeholder. */
export interface EmptyOptions {
  /** With `"unset"`, a blank sets nothing. Otherwise it sets a string, and nothing else. */
  readonly empty?: "unset" | undefined;
}

export const EMPTY_OPTIONS: OptionRules = { empty: ["unset"] };

/** Whether a blank is a value for a field, rather than a placeholder. */
export function takesBlank({ kind }: Definition, { empty }: EmptyOptions): boolean {
  return !empty && kind.shape === "string";
}

/** Whether a field has to be given, so that a blank in its place hides that it was forgotten. */
export function isRequired({ kind, options }: Definition): boolean {
  return !kind.optional && options.default === undefined;
}

/** The warning for a blank that fills a required secret. */
export function blankSecret(about: Omit<Problem, "code" | "message">): Problem {
  const advice = 'Give it a value, or give the source empty: "unset".';
  return {
    ...about,
    code: "secret",
    message: `${about.path} is a required secret, but is blank. ${advice}`,
  };
}
