import { DeclarationError } from "./config-error.js";
import { closest, didYouMean } from "./suggest.js";
import { either, show } from "./wording.js";

/** For each option, what it may be: a value, or a type in the words of `typeOf`. None means any. */
export type OptionRules = Readonly<Record<string, readonly unknown[]>>;

export const BOOLEAN: readonly unknown[] = [true, false];

function typeOf(value: unknown): string {
  if (Array.isArray(value)) return "a list";
  return typeof value === "object" && value ? "an object" : `a ${typeof value}`;
}

/** Throws unless an option is left out, or is one of its choices. */
export function checkChoice(option: string, value: unknown, choices: readonly unknown[]): void {
  if (value === undefined || choices.includes(value) || choices.includes(typeOf(value))) return;
  const words = choices.map((choice) => (/^an? /.test(`${choice}`) ? `${choice}` : show(choice)));
  throw new DeclarationError(`${option} must be ${either(words)}, not ${show(value)}.`);
}

/** Throws for the mistakes in options that otherwise only TypeScript would catch. */
export function checkOptions(options: object | undefined, ...rules: OptionRules[]): void {
  // Each of a large table's fields comes through here at start-up, so this allocates little.
  if (typeOf(options) !== "an object") checkChoice("The options", options, ["an object"]);
  for (const option of Object.keys(options ?? {})) {
    let choices: readonly unknown[] | undefined;
    for (let index = rules.length - 1; index >= 0 && !choices; index--) {
      choices = Object.hasOwn(rules[index] as OptionRules, option)
        ? rules[index]?.[option]
        : undefined;
    }
    if (!choices) {
      const advice = didYouMean(closest(option, rules.flatMap(Object.keys)));
      throw new DeclarationError(`${option} is not an option here.${advice}`);
    }
    if (choices.length) checkChoice(option, options?.[option as never], choices);
  }
}
