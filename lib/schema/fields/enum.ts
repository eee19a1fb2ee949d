import { KEY_CASES, recase } from "../../data/key-case.js";
import { DeclarationError } from "../../issues/config-error.js";
import { closest, didYouMean } from "../../issues/suggest.js";
import { either } from "../../issues/wording.js";
import { define } from "../define.js";
import { Refusal } from "../definition.js";
import type { Built, FieldOptions, Given } from "../types.js";
import { matchChoice, spellChoice } from "../values.js";
import type { WriteOptions } from "../write-options.js";
import { digitsOf, mayBeThousands, parseNumber } from "./number.js";
import { textAt } from "./text.js";

/** The number among the choices that digits spell in another way, such as `+1` or `0x10`. */
function numberAmong(digits: string, choices: readonly unknown[]): number | undefined {
  const value = mayBeThousands(digits) ? undefined : parseNumber(digits);
  return choices.includes(value) ? value : undefined;
}

/** One of a list of values. A source may write it in any case style: `READ_ONLY` for `readOnly`. */
export function enumeration<
  const Choice extends string | number,
  Keys extends keyof FieldOptions = never,
>(
  values: readonly Choice[],
  options?: Given<FieldOptions<NoInfer<Choice>>, Keys>,
): Built<Choice, Choice, Keys> {
  if (!Array.isArray(values) || !values.length) {
    throw new DeclarationError('t.enum takes a list of values, such as ["on", "off"].');
  }
  const choices: readonly (string | number)[] = [...values];
  const spell = (choice: string | number, style: WriteOptions): string | number =>
    typeof choice === "string" ? spellChoice(choice, choices, style) : choice;

  return define(options, () => ({
    name: "enum",
    expects: either(choices.map((choice) => JSON.stringify(choice))),
    choices,
    holds: (raw) => choices.includes(raw as string),
    read(at) {
      if (choices.includes(at.raw as string)) return at.raw;
      const text = textAt(at);
      if (typeof text !== "string") return;
      const { exact, coerce, text: allText, conceal } = at.readOptions;
      const choice = exact
        ? undefined
        : (matchChoice(text, choices) ?? numberAmong(digitsOf(text), choices));
      if (typeof choice === "string" || (choice !== undefined && (coerce || allText)))
        return choice;
      return new Refusal(conceal ? "" : didYouMean(closest(text, choices.map(String))).trim());
    },
    write: spell,
    spell(choice: string | number, { text }) {
      const old = matchChoice(text, choices);
      if (typeof old !== "string" || typeof choice !== "string" || old === text) return;
      const keyCase = KEY_CASES.find((style) => recase(old, style) === text);
      return keyCase && spellChoice(choice, choices, { keyCase });
    },
    schema: (_of, style) => ({ enum: choices.map((choice) => spell(choice, style)) }),
  }));
}
