import { knownPlaces } from "../../data/match-items.js";
import { type Data, isRecord, MAX_DEPTH, put } from "../../data/plain.js";
import { isDate } from "../../issues/realms.js";
import { cannotSave } from "./editor.js";

/** A value as it will load back: a small `bigint` is a number, and a date may be text. */
export function storable(value: unknown, hasDates: boolean, depth: number): unknown {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (isDate(value)) {
    if (Number.isNaN(+value)) cannotSave("An invalid date cannot be saved.");
    return hasDates ? value : value.toISOString();
  }
  if (value === null || /string|number|boolean/.test(typeof value)) return value;
  if (depth > MAX_DEPTH) cannotSave(`A value cannot nest more than ${MAX_DEPTH} levels deep.`);
  if (Array.isArray(value)) {
    const items = Array.from(value, (item) => storable(item, hasDates, depth + 1));
    const places = knownPlaces.get(value);
    if (places) knownPlaces.set(items, places);
    return items;
  }
  if (!isRecord(value)) return cannotSave("Only plain data can be saved.");
  const record: Data = {};
  for (const [key, member] of Object.entries(value)) {
    if (member !== undefined) put(record, key, storable(member, hasDates, depth + 1));
  }
  return record;
}

/** Whether a value is a table or list with something in it. */
export function hasMembers(value: unknown): value is Data | unknown[] {
  return (Array.isArray(value) || isRecord(value)) && Object.keys(value).length > 0;
}

/** A finite number. A big one gets an exponent, as its digits alone would load as a `bigint`. */
export function numberText(value: number): string {
  return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
}

/** Characters that a file should not hold raw: controls, unusual line ends, half a surrogate pair. */
export const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\ufeff\ufffe\uffff]/u;

/** A string in double quotes, with only the escapes that JSON, TOML and YAML share. */
export function doubleQuoted(value: string): string {
  return JSON.stringify(value).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Refuses text that UTF-8 cannot encode, in a format that has no escape for it. */
export function checkWellFormed(value: string, format: string): void {
  if (/\p{Cs}/u.test(value)) cannotSave(`${format} cannot hold half of a surrogate pair.`);
}
