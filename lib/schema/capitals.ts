import { recase } from "../data/key-case.js";
import { isRecord } from "../data/plain.js";
import type { RawValue } from "./raw-value.js";

/** Whether a raw value's keys come from the names of variables, or of files that are named like them. */
export function hasFlatKeys({ raw, readOptions }: RawValue): boolean {
  const { byName, text, channel, directory } = readOptions;
  return !!(byName && text && (channel === "env" || (!channel && directory))) && isRecord(raw);
}

/** The ways to write a key in capitals: `eu-west` is `EU_WEST`, and `euWest` that or `EUWEST`. */
function inCapitals(key: string): string[] {
  return [key, key.replace(/[-.]/g, "_"), recase(key, "snake")].map((form) => form.toUpperCase());
}

/** For each given key that is exactly one lower key in capitals, that key. */
export function lowerKeysOf(
  given: object,
  lower: Iterable<string>,
): Map<string, string | undefined> {
  const meant = new Map<string, string | undefined>();
  for (const key of lower) {
    for (const form of new Set(inCapitals(key))) {
      // A source that has both spellings means two keys.
      if (Object.hasOwn(given, form))
        meant.set(form, meant.has(form) || Object.hasOwn(given, key) ? undefined : key);
    }
  }
  return meant;
}

/** For each key of a merged value, how a raw value that went into it spells that key. */
export function spellingsIn(
  at: RawValue | undefined,
  keys: Iterable<string>,
): (key: string) => string {
  const meant = at && hasFlatKeys(at) ? lowerKeysOf(at.raw as object, keys) : [];
  const spellings = new Map([...meant].map(([spelling, key]) => [key, spelling]));
  return (key) => spellings.get(key) ?? key;
}
