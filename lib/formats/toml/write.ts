import { type Data, isRecord } from "../../data/plain.js";
import { isDate } from "../../issues/realms.js";
import { cannotSave } from "../editing/editor.js";
import { checkWellFormed, doubleQuoted, numberText, UNPRINTABLE } from "../editing/values.js";

const TIME = /^(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?$/;
const LONGEST_INLINE_LIST = 80;

/** A value on the right of `=`, in the style of the `old` text that it replaces where it can be. */
export function writeValue(value: unknown, old = ""): string {
  if (typeof value === "string") return writeString(value, old);
  if (typeof value === "number") return writeNumber(value, old);
  if (isDate(value)) return writeDate(value, old);
  if (value === null)
    cannotSave(
      "TOML has no null, to store or to take away what a default or a lower source gives. Change that value, or use another format.",
    );
  if (Array.isArray(value)) return `[${value.map((item) => writeValue(item)).join(", ")}]`;
  if (!isRecord(value)) return String(value);
  const pairs = Object.entries(value).map(([key, member]) => writePair([key], member));
  return pairs.length ? `{ ${pairs.join(", ")} }` : "{}";
}

function writePair(keys: string[], value: unknown): string {
  return `${writeKeys(keys)} = ${writeValue(value)}`;
}

/** A pair on lines of its own. A long list gets a line for each item. */
export function writeLine(keys: string[], value: unknown, indent = ""): string {
  const line = `${indent}${writePair(keys, value)}\n`;
  if (!Array.isArray(value) || !value.length || line.length <= LONGEST_INLINE_LIST) return line;
  const items = value.map((item) => `${indent}  ${writeValue(item)},\n`);
  return `${indent}${writeKeys(keys)} = [\n${items.join("")}${indent}]\n`;
}

/** Whether a value is best written under headers: a table, or a list of them. */
export function isSectioned(value: unknown): value is Data | Data[] {
  return isRecord(value) || (Array.isArray(value) && value.length > 0 && value.every(isRecord));
}

/** The sections for a table or a list of tables, and for all the tables inside. */
export function writeSections(keys: string[], value: Data | Data[], listed = false): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => writeSections(keys, item, true));
  const entries = Object.entries(value);
  const lines = entries.map(([key, member]) =>
    isSectioned(member) ? "" : writeLine([key], member),
  );
  const inner = entries.flatMap(([key, member]) =>
    isSectioned(member) ? writeSections([...keys, key], member) : [],
  );
  const body = lines.join("");
  if (!listed && !body && inner.length) return inner;
  return [`${listed ? `[[${writeKeys(keys)}]]` : `[${writeKeys(keys)}]`}\n${body}`, ...inner];
}

export function writeKeys(keys: string[]): string {
  return keys.map((key) => (/^[\w-]+$/.test(key) ? key : writeString(key, ""))).join(".");
}

function writeString(value: string, old: string): string {
  checkWellFormed(value, "TOML");
  if (/^\d\d:/.test(old) && TIME.test(value)) return value;
  const literal = old[0] === "'" && !UNPRINTABLE.test(value.replaceAll("\n", ""));
  if (/^("""|''')/.test(old) && value.includes("\n")) {
    if (literal && !value.includes("'''")) return `'''\n${value}'''`;
    const lines = value.split("\n").map((line) => doubleQuoted(line).slice(1, -1));
    return `"""\n${lines.join("\n")}"""`;
  }
  return literal && !/['\n]/.test(value) ? `'${value}'` : doubleQuoted(value);
}

function writeNumber(value: number, old: string): string {
  if (Number.isNaN(value)) return "nan";
  if (!Number.isFinite(value)) return value < 0 ? "-inf" : "inf";
  // Other readers of the file tell a float from an integer.
  const staysFloat = Number.isSafeInteger(value) && /^[+-]?[\d_]+[.e]/i.test(old);
  return staysFloat ? `${value}.0` : numberText(value);
}

function writeDate(value: Date, old: string): string {
  const text = value.toISOString().replace(".000Z", "Z");
  if (!/^\d/.test(text)) cannotSave("TOML holds only dates from year 0 to 9999.");
  if (/^\d{4}-\d\d-\d\d$/.test(old) && text.endsWith("T00:00:00Z")) return text.slice(0, 10);
  return /^\d{4}-\d\d-\d\d.[\d:.]+$/.test(old) ? text.slice(0, -1) : text;
}
