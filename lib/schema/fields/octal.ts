import type { FieldChecker } from "../definition.js";
import { pathOf, type RawValue, typedText } from "../raw-value.js";

/** Whether a number may be a file mode, such as 0644, that YAML has read as decimal. */
export function mayBeMode(raw: unknown): boolean {
  return (raw as number) >= 400 && (raw as number) <= 777;
}

/** Warns of a leading zero, as in 0700, which other programs take to mean octal. */
export function warnOfOctal(at: RawValue, checker: FieldChecker): void {
  const { raw, readOptions } = at;
  // To see how a number was typed takes a second parse of its file, which only a mode is worth.
  const isMode = typeof raw === "number" && mayBeMode(raw) && /mode|perm|mask/i.test(pathOf(at));
  const text = isMode ? typedText(at) : typeof raw === "string" && raw;
  const [, digits] = (text && /^\s*\+?0+([1-7][0-7]{1,20})\s*$/.exec(text)) || [];
  if (!digits) return;
  const advice = readOptions.conceal
    ? "is read as decimal. For octal, start it with 0o"
    : `is read as ${digits}. For octal, write 0o${digits}`;
  const message = `${pathOf(at)} has a leading zero, and ${advice}; otherwise drop the zero.`;
  checker.note("syntax", at, message, true);
}
