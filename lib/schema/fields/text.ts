import { DeclarationError } from "../../issues/config-error.js";
import { isDate } from "../../issues/realms.js";
import { Refusal } from "../definition.js";
import { type RawValue, typedText } from "../raw-value.js";

/** The text at a raw value. An unquoted number, boolean or date gives what was typed, or nothing. */
export function textAt(at: RawValue): string | Refusal | undefined {
  const { raw, readOptions } = at;
  if (typeof raw === "string") return raw;
  const unquoted = isDate(raw) || ["number", "bigint", "boolean"].includes(typeof raw);
  if (!unquoted || readOptions.exact) return;
  if (readOptions.coerce) {
    const certain = typeof raw === "bigint" || (readOptions.input && Number.isSafeInteger(raw));
    const text = typedText(at) ?? (certain ? String(raw) : undefined);
    if (text !== undefined) return text;
  }
  return new Refusal("Put it in quotes.");
}

/** A `read` for values written as one word, around which a source's spaces mean nothing. */
export function fromWord(
  parse: (word: string, at: RawValue) => unknown,
): (at: RawValue) => unknown {
  return (at) => {
    const text = textAt(at);
    return typeof text === "string"
      ? parse(at.readOptions.exact ? text : text.trim(), at)
      : undefined;
  };
}

/** Words for a pair of bounds: "1 to 5", "at least 1", "at most 5", or nothing. */
export function range(min: unknown, max: unknown): string {
  if (typeof max === "number" && (min as number) > max) {
    throw new DeclarationError(`min (${min}) is above max (${max}).`);
  }
  if (min === undefined) return max === undefined ? "" : `at most ${max}`;
  return max === undefined ? `at least ${min}` : `${min} to ${max}`;
}

/** A remark in brackets, with its leading space, or nothing. */
export function aside(remark: string): string {
  return remark && ` (${remark})`;
}
