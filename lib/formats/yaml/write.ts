import { type Data, isRecord } from "../../data/plain.js";
import { doubleQuoted, hasMembers, numberText, UNPRINTABLE } from "../editing/values.js";

/** Text that starts like a word or a path, and an amount with a unit such as `1h30m`. */
const WORDS = /^(?:[\p{L}_/]|\.\.?\/)[\p{L}\p{N}_ ./@+:-]*$/u;
const AMOUNT = /^(?!0[box])\d[\d.]* ?[a-df-z][a-z\d.]*$/i;
/** What YAML 1.2, or the 1.1 of many other parsers, would read as something else. */
const AMBIGUOUS = /^(?:y|n|yes|no|on|off|true|false|null|e[+-]?\d+)$|: |[: ]$/i;
const DAY = /^\d{4}-\d\d-\d\d(?:T[\d:.]+Z)?$/;

/** A value on one line, in the quotes of the `old` text that it replaces where it can be. */
export function writeInline(value: unknown, flow: boolean, old = ""): string {
  if (typeof value === "string") return writeString(value, flow, old);
  if (typeof value === "number") return writeNumber(value);
  if (Array.isArray(value)) return `[${value.map((item) => writeInline(item, true)).join(", ")}]`;
  if (!isRecord(value)) return String(value);
  const pairs = Object.entries(value).map(([key, member]) => writeFlowPair(key, member));
  return pairs.length ? `{ ${pairs.join(", ")} }` : "{}";
}

export function writeFlowPair(key: string, value: unknown): string {
  return `${writeInline(key, true)}: ${writeInline(value, true)}`;
}

/** The members of a table or list, each starting a line but the first. */
export function writeBlock(value: Data | unknown[], indent: string, unit: string): string {
  return Object.entries(value)
    .map(([key, member]) =>
      writeEntry(Array.isArray(value) ? undefined : key, member, indent, unit),
    )
    .join(`\n${indent}`);
}

/** `key: value`, or `- value` if there is no key, for a place that is at `indent` already. */
export function writeEntry(
  key: string | undefined,
  value: unknown,
  indent: string,
  unit: string,
): string {
  const lead = key === undefined ? "-" : `${writeInline(key, false)}:`;
  if (!hasMembers(value)) return `${lead} ${writeInline(value, false)}`;
  return key === undefined
    ? `- ${writeBlock(value, `${indent}  `, unit)}`
    : `${lead}\n${indent}${unit}${writeBlock(value, indent + unit, unit)}`;
}

/** Text in place of the block scalar `old`: again a block if it can be, with the same comment. */
export function writeOverBlock(value: unknown, old: string): string {
  const comment = /^\S+([ \t]+#.*)/.exec(old)?.[1] ?? "";
  const indent = /\n( +)\S/.exec(old)?.[1];
  const fits =
    typeof value === "string" &&
    /^\S.*\n/.test(value) &&
    /\S\n?$/.test(value) &&
    !UNPRINTABLE.test(value.replaceAll("\n", ""));
  if (!fits || !indent || /^\S*\d/.test(old)) return writeInline(value, false) + comment;
  const body = value.replace(/\n$/, "").replace(/^(?=.)/gm, indent);
  return `${value.endsWith("\n") ? "|" : "|-"}${comment}\n${body}`;
}

function writeString(value: string, flow: boolean, old: string): string {
  if (old[0] === '"' || UNPRINTABLE.test(value)) return doubleQuoted(value);
  if (old[0] === "'") return `'${value.replaceAll("'", "''")}'`;
  const plain = WORDS.test(value) || AMOUNT.test(value) || (DAY.test(old) && DAY.test(value));
  return plain && !AMBIGUOUS.test(value) && !(flow && value.includes(":"))
    ? value
    : doubleQuoted(value);
}

function writeNumber(value: number): string {
  if (Number.isNaN(value)) return ".nan";
  if (!Number.isFinite(value)) return value < 0 ? "-.inf" : ".inf";
  // YAML 1.1 reads an exponent only after a decimal point.
  return numberText(value).replace(/^(-?\d)e/, "$1.0e");
}
