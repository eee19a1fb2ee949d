import { isRecord } from "../../data/plain.js";
import { ConfigError } from "../../issues/config-error.js";
import { cannotSave } from "../editing/editor.js";
import { checkWellFormed } from "../editing/values.js";
import { writeJson } from "../json/write.js";
import type { LineSyntax } from "./syntax.js";

/** A value as the text that stands for it: a list or table is JSON. */
export function asText(value: unknown, format: string): string {
  if (value === null) {
    cannotSave(`${format} has no null. Remove the key instead, or use another format.`);
  }
  const text = Array.isArray(value) || isRecord(value) ? quotableJson(value) : String(value);
  checkWellFormed(text, format);
  return text;
}

/** JSON that single quotes can go around, if it needs them so as not to be cut at a comment. */
function quotableJson(value: unknown): string {
  const text = writeJson(value);
  return /\s[;#]/.test(text) ? text.replaceAll("'", "\\u0027") : text;
}

/** The first spelling of a value that the format's reader turns back into that value. */
export function firstThatReads(
  spellings: (string | false)[],
  value: string,
  scan: (text: string) => LineSyntax,
): string | undefined {
  return spellings.find((spelling): spelling is string => {
    try {
      return spelling !== false && scan(`k=${spelling}\n`).members?.get("k")?.value === value;
    } catch (error) {
      if (error instanceof ConfigError) return false;
      throw error;
    }
  });
}

/** A value between quotes, if it does not hold that quote itself. */
export function quoted(value: string, quote: string | undefined): string | false {
  return /^["'`]$/.test(quote ?? "") && !value.includes(quote as string) && quote + value + quote;
}

/** A new value's text, with a space after it if a comment would otherwise touch it. */
export function beforeComment(text: string, node: LineSyntax, written: string): string {
  return /[#;]/.test(text[node.end] ?? "") ? `${written} ` : written;
}
