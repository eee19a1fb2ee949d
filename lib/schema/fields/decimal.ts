import { define } from "../define.js";
import { Refusal } from "../definition.js";
import { typedText } from "../raw-value.js";
import type { Builder } from "../types.js";
import { DECIMAL, digitsOf, refuseSeparators } from "./number.js";

/** A decimal number as text, with every digit kept: `19.90` stays `"19.90"`. */
export const decimal: Builder<string> = (options) =>
  define(options, () => ({
    name: "decimal",
    expects: "a decimal number, such as 19.90",
    read(at) {
      const { raw } = at;
      let text: string | undefined;
      if (typeof raw === "string" || typeof raw === "bigint") text = String(raw);
      else if (typeof raw === "number") {
        const certain = at.readOptions.input || Number.isSafeInteger(raw);
        text = typedText(at) ?? (certain ? String(raw) : undefined);
        if (text === undefined) return new Refusal("Put it in quotes, to keep every digit.");
      }
      const digits = digitsOf(text ?? "");
      return DECIMAL.test(digits) ? digits : refuseSeparators(digits, false);
    },
    schema: () => ({
      type: ["string", "number"],
      pattern: "^[+-]?([0-9]+(\\.[0-9]*)?|\\.[0-9]+)([eE][+-]?[0-9]+)?$",
    }),
  }));
